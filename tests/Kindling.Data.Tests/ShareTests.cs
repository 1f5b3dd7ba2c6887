using System.Net;
using Kindling.Distributed;

namespace Kindling.Data.Tests;

/// <summary>Workers' shares, in rank order, are the table that one process reads.</summary>
public sealed class ShareTests : FileTest
{
    private const int Workers = 3;
    private const int Rows = 720;

    [Theory]
    [InlineData(1, null)]
    [InlineData(2, null)]
    [InlineData(12, null)]
    [InlineData(1, "query")]
    [InlineData(12, "query")]
    public async Task SharesAreEvenAndHaveTheTypesOfTheWhole(int files, string? group)
    {
        // Only the last rows show that the sizes have decimal commas, and only later ones that the codes are text.
        IEnumerable<string> rows = Enumerable.Range(0, Rows).Select(row =>
            $"{(row < 700 ? "1.234" : "2,5")};{(row < 300 ? "007" : "x")};\"n\n{row}\";{row / 7}\n");
        foreach ((int file, string[] part) in rows.Chunk(Rows / files).Index())
        {
            Write($"{file}.csv", "size;code;note;query\n" + string.Concat(part));
        }

        Options = Options with { ChunkBytes = 500 };
        DataFile table = DataFile.Open(Folder, Options);
        ColumnRequest[] columns =
            [.. table.ColumnNames.Select(
                name => new ColumnRequest(name, name == "query" ? ColumnType.Text : ColumnType.Inferred))];
        FileTable whole = table.Read(columns);

        FileTable[] shares = await OnWorkers(worker => table.Read(columns, worker, group, default));

        Assert.Equal([1234.0, 2.5], Values(whole, "size").Distinct());
        Assert.All(table.ColumnNames, name =>
            Assert.Equal(Values(whole, name), shares.SelectMany(share => Values(share, name))));
        Assert.All(shares, share => Assert.InRange(share.RowCount, Rows / Workers / 2, Rows / 2));
        Assert.All(shares, share => Assert.Equal(["007", "x"], share["code"].Categories));
        Assert.Equal(
            group is not null,
            shares.Sum(share => Values(share, "query").Distinct().Count()) == whole["query"].Categories!.Count);
    }

    [Fact]
    public async Task EveryWorkerLeavesOutTheSameTotals()
    {
        DataFile table = Open("size\n" + string.Concat(Enumerable.Repeat("2\n", Rows)) + $"{2 * Rows}\n");

        FileTable[] shares = await OnWorkers(worker => table.Read([new("size")], worker, null, default));

        Assert.Equal(Enumerable.Repeat<object?>(2.0, Rows), shares.SelectMany(share => Values(share, "size")));
    }

    private static async Task<T[]> OnWorkers<T>(Func<Worker, T> work)
    {
        using var rendezvous = Rendezvous.Start(Workers, new IPEndPoint(IPAddress.Loopback, 0));
        return await Task.WhenAll(Enumerable.Range(0, Workers).Select(rank => Task.Factory.StartNew(
            () =>
            {
                using Worker worker = Worker.Join(
                    new() { Host = "127.0.0.1", Port = rendezvous.Port, Secret = rendezvous.Secret, Rank = rank });
                return work(worker);
            },
            TaskCreationOptions.LongRunning)));
    }
}
