using System.Text;
using Kindling.Data.Inference;
using Kindling.Distributed;

namespace Kindling.Data.Table;

/// <summary>Divides a table among workers: in rank order, about equally, and never inside a query group.</summary>
internal static class Shares
{
    // With this many files each, whole files are even enough, and nobody need open those of another.
    private const int FilesPerWorker = 4;

    public static RowRange Of(
        Worker worker, DataFile table, ColumnRequest[] requests, string? group, CancellationToken cancellationToken)
    {
        long[] sizes = [.. table.Sources.Select(source => source.Length)];
        Agree(worker, $"{Phrases.Count(sizes.Sum(), "byte")} in {Phrases.Count(sizes.Length, "file")}", "the data");
        Agree(worker, Phrases.Number(requests.Length), "the number of columns to read");
        Agree(worker, group ?? "none", "the column of queries");
        Copies.Compare(worker, table.Sources, cancellationToken);

        Func<int, Place> start = group is not null ? ByQueries(table, requests, group, worker.Count, cancellationToken)
            : sizes.Length >= FilesPerWorker * worker.Count ? ByFiles(sizes, worker.Count)
            : ByLines(table, worker);
        return new RowRange(
            start(worker.Rank), worker.Rank + 1 < worker.Count ? start(worker.Rank + 1) : RowRange.All.To);
    }

    private static void Agree(Worker worker, string own, string subject)
    {
        string[] all = Array.ConvertAll(worker.Allgather(Encoding.UTF8.GetBytes(own)), Encoding.UTF8.GetString);
        if (Array.FindIndex(all, value => value != all[0]) is > 0 and int other)
        {
            throw new ArgumentException(
                $"The workers disagree on {subject}: worker 0 has {all[0]}, but worker {other} has {all[other]}.");
        }
    }

    private static Func<int, Place> ByFiles(long[] sizes, int workers) =>
        rank => Locate(sizes, sizes.Sum() * rank / workers) with { Line = 0 };

    /// <summary>Each file's lines are counted by one worker.</summary>
    private static Func<int, Place> ByLines(DataFile table, Worker worker)
    {
        int files = table.Sources.Count;
        int FirstFile(int rank) => files * rank / worker.Count;
        byte[] own =
        [
            .. Enumerable.Range(FirstFile(worker.Rank), FirstFile(worker.Rank + 1) - FirstFile(worker.Rank))
                .SelectMany(file => BitConverter.GetBytes(table.Part(file).CountLines())),
        ];
        IEnumerable<byte[]> counts = worker.Allgather(own).SelectMany(bytes => bytes.Chunk(sizeof(long)));
        long[] lines = [.. counts.Select(bytes => BitConverter.ToInt64(bytes))];
        return rank => Locate(lines, lines.Sum() * rank / worker.Count);
    }

    /// <summary>Reads the queries of all rows, and the labels too if those decide which rows there are.</summary>
    private static Func<int, Place> ByQueries(
        DataFile table, ColumnRequest[] requests, string group, int workers, CancellationToken cancellationToken)
    {
        ColumnPlan[] columns =
        [
            .. requests.Where(request => request.Name == group || (request.IsLabel && table.Options.SkipUnlabelled))
                .OrderBy(request => request.Name != group)
                .Select(request => new ColumnPlan(request, table.Options)),
        ];
        using PieceStore store = new Pass(table, columns, RowRange.All, cancellationToken).Store;

        // Codes go by first appearance, so a query that comes back has a lower one than the row before.
        List<long> starts = [];
        long row = 0;
        foreach (double query in store.ReadColumn(0))
        {
            if (query == starts.Count)
            {
                starts.Add(row);
            }
            else if (query < starts.Count - 1)
            {
                Place place = store.PlaceOf(row);
                throw table.Sources[place.File].Error(
                    place.Line,
                    group,
                    "this query has appeared before, but a query's rows must be adjacent; sort by it.");
            }

            row++;
        }

        return rank => rank == 0 ? RowRange.All.From
            : starts.FindIndex(start => start >= row * rank / workers) is >= 0 and int query
                ? store.PlaceOf(starts[query])
            : RowRange.All.To;
    }

    /// <summary>The place that comes after so much of files of these sizes.</summary>
    private static Place Locate(long[] sizes, long before)
    {
        int file = 0;
        for (; file < sizes.Length - 1 && before >= sizes[file]; file++)
        {
            before -= sizes[file];
        }

        return new Place(file, before + 1);
    }
}
