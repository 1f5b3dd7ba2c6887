using System.Runtime.InteropServices;
using Kindling.Data.Inference;
using Kindling.Distributed;

namespace Kindling.Data.Table;

internal enum TotalsKind
{
    Last,

    /// <summary>The last row, where those above add up to twice as much, so that some are sums too.</summary>
    BelowSubtotals,

    /// <summary>The first row, or the last but one, as above a row of averages.</summary>
    NotLast,
}

/// <summary>
/// A row at either end of a file that holds the sums of the others. Its numbers show that, whatever it is called.
/// </summary>
internal sealed record TotalsRow(Place Place, TotalsKind Kind)
{
    // Among thousands of columns, one may add up by chance.
    private const int MostColumnsPerExactSum = 20;

    /// <summary>Those of all files, the same on every worker.</summary>
    /// <param name="table">The files.</param>
    /// <param name="pass">This worker's rows.</param>
    /// <param name="numbers">The columns of the pass that hold numbers.</param>
    /// <param name="share">Where those rows are.</param>
    /// <param name="worker">Null in a single process.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static TotalsRow[] Find(
        DataFile table, Pass pass, int[] numbers, RowRange share, Worker? worker, CancellationToken cancellationToken)
    {
        TotalsRow? InFile(int file)
        {
            if (share.In(file) is { From: <= 1, To: long.MaxValue })
            {
                return Check(pass.Store, file, numbers);
            }

            using PieceStore whole = new Pass(table, pass.Columns, RowRange.OfFile(file), cancellationToken).Store;
            return Check(whole, file, numbers);
        }

        TotalsRow[] own =
        [
            .. pass.Store.Entries.GroupBy(entry => entry.File)
                .Where(pieces => pieces.Take(1).Union(pieces.TakeLast(1))
                    .Any(piece => HasExtremeAtEnd(pass.Store, piece, numbers)))
                .Select(pieces => InFile(pieces.Key))
                .OfType<TotalsRow>(),
        ];
        TotalsRow[][] all = worker?.Gather(own, FindingsJson.Default.TotalsRowArray) ?? [own];
        return [.. all.SelectMany(rows => rows).Distinct()];
    }

    /// <summary>A quick test, which spares adding up nearly every large file.</summary>
    private static bool HasExtremeAtEnd(PieceStore store, PieceStore.Entry piece, int[] numbers) =>
        Add(store, [piece], numbers)
            .Any(ends => ends.First.IsExtreme || ends.LastButOne.IsExtreme || ends.Last.IsExtreme);

    private static TotalsRow? Check(PieceStore store, int file, int[] numbers)
    {
        PieceStore.Entry[] pieces = [.. store.Entries.Where(entry => entry.File == file)];
        ColumnEnds[] columns = Add(store, pieces, numbers);
        ColumnSum[] Sums(Func<ColumnEnds, ColumnSum> row) => [.. columns.Select(row).Where(sum => sum.HasSay)];
        TotalsRow At(Index piece, Index row, TotalsKind kind) =>
            new(new Place(file, pieces[piece].Lines.LineOf(row.GetOffset(pieces[piece].RowCount))), kind);

        ColumnSum[] last = Sums(ends => ends.Last);
        return AddUp(last, times: 1) || HaveExactSum(last) ? At(^1, ^1, TotalsKind.Last)
            : AddUp(last, times: 2) ? At(^1, ^1, TotalsKind.BelowSubtotals)
            : HaveExactSum(Sums(ends => ends.First)) ? At(0, 0, TotalsKind.NotLast)
            : !HaveExactSum(Sums(ends => ends.LastButOne)) ? null
            : pieces[^1].RowCount > 1 ? At(^1, ^2, TotalsKind.NotLast)
            : At(^2, ^1, TotalsKind.NotLast);
    }

    // Some columns may hold a mean or a year instead, but then chance must be ruled out more firmly.
    private static bool AddUp(ColumnSum[] sums, int times)
    {
        ColumnSum[] fitting = Array.FindAll(sums, sum => sum.AddsUp(times));
        return 2 * fitting.Length >= sums.Length && fitting.Any(sum => sum.IsNoCoincidence(times)
            && (sum.HasManyTerms || (times == 1 && fitting.Length == sums.Length)));
    }

    private static bool HaveExactSum(ColumnSum[] sums) =>
        sums is not [] && MostColumnsPerExactSum * sums.Count(sum => sum.IsConclusive) >= sums.Length;

    private static ColumnEnds[] Add(PieceStore store, PieceStore.Entry[] pieces, int[] numbers)
    {
        var columns = new ColumnEnds[numbers.Length];
        byte[] buffer = [];
        foreach (PieceStore.Entry piece in pieces)
        {
            for (int index = 0; index < numbers.Length; index++)
            {
                ReadOnlyMemory<byte> values = store.Read(piece.Values, piece.RangeOf(numbers[index]), ref buffer);
                columns[index].Add(MemoryMarshal.Cast<byte, double>(values.Span));
            }
        }

        return columns;
    }
}
