using System.Runtime.InteropServices;
using Kindling.Data.Inference;
using Kindling.Distributed;

namespace Kindling.Data.Table;

/// <summary>
/// The last row of a file, where it holds the sums of the rows above. Its numbers show that, whatever it is called.
/// </summary>
/// <param name="Place">Where it is.</param>
/// <param name="HasSubtotals">Whether the rows above add up to twice as much, so that some are sums too.</param>
internal sealed record TotalsRow(Place Place, bool HasSubtotals)
{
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
            if (share.In(file) is (<= 1, long.MaxValue))
            {
                return Check(pass.Store, file, numbers);
            }

            using PieceStore whole = new Pass(table, pass.Columns, RowRange.OfFile(file), cancellationToken).Store;
            return Check(whole, file, numbers);
        }

        TotalsRow[] own =
        [
            .. pass.Store.Entries.GroupBy(entry => entry.File)
                .Where(pieces => EndsWithExtreme(pass.Store, pieces.Last(), numbers))
                .Select(pieces => InFile(pieces.Key))
                .OfType<TotalsRow>(),
        ];
        TotalsRow[][] all = worker?.Gather(own, FindingsJson.Default.TotalsRowArray) ?? [own];
        return [.. all.SelectMany(rows => rows).Distinct()];
    }

    /// <summary>A quick test, which spares adding up nearly every large file.</summary>
    private static bool EndsWithExtreme(PieceStore store, PieceStore.Entry piece, int[] numbers)
    {
        var sums = new ColumnSum[numbers.Length];
        Add(store, [piece], numbers, sums);
        return sums.Any(sum => sum.EndsWithExtreme);
    }

    private static TotalsRow? Check(PieceStore store, int file, int[] numbers)
    {
        PieceStore.Entry[] pieces = [.. store.Entries.Where(entry => entry.File == file)];
        var sums = new ColumnSum[numbers.Length];
        Add(store, pieces, numbers, sums);
        sums = Array.FindAll(sums, sum => sum.HasSay);

        // Some columns may hold a mean or a year instead, but then chance must be ruled out more firmly.
        bool AddUp(int times)
        {
            ColumnSum[] fitting = Array.FindAll(sums, sum => sum.AddsUp(times));
            return 2 * fitting.Length >= sums.Length && fitting.Any(sum => sum.IsNoCoincidence(times)
                && (sum.HasManyTerms || (times == 1 && fitting.Length == sums.Length)));
        }

        var place = new Place(file, pieces[^1].Lines.LineOf(pieces[^1].RowCount - 1));
        return AddUp(times: 1) ? new(place, HasSubtotals: false)
            : AddUp(times: 2) ? new(place, HasSubtotals: true)
            : null;
    }

    private static void Add(PieceStore store, PieceStore.Entry[] pieces, int[] numbers, ColumnSum[] sums)
    {
        byte[] buffer = [];
        foreach (PieceStore.Entry piece in pieces)
        {
            for (int index = 0; index < numbers.Length; index++)
            {
                ReadOnlyMemory<byte> values = store.Read(piece.Values, piece.RangeOf(numbers[index]), ref buffer);
                sums[index].Add(MemoryMarshal.Cast<byte, double>(values.Span));
            }
        }
    }

    /// <summary>A column's last value, beside the sum of those above it.</summary>
    private struct ColumnSum
    {
        // A spreadsheet adds the exact values, and writes rounded ones.
        private const double Rounding = 5e-3;
        private const double Exact = 1e-9;
        private const int ManyTerms = 10;

        private double _last;
        private double _sum;
        private double _largest;
        private long _terms;

        public readonly bool EndsWithExtreme => Math.Abs(_last) > _largest;

        /// <summary>Whether it speaks for or against. A blank, a word and a zero below zeros do neither.</summary>
        public readonly bool HasSay => double.IsFinite(_last) && (_last != 0 || _sum != 0);

        public readonly bool HasManyTerms => _terms >= ManyTerms;

        public readonly bool AddsUp(int times) => IsWithin(Rounding, times);

        /// <summary>Whether it is far above every term, unlike the 3 of 1, 2, 3, or is exact over many.</summary>
        public readonly bool IsNoCoincidence(int times) =>
            Math.Abs(_last) > 2 * _largest || (EndsWithExtreme && HasManyTerms && IsWithin(Exact, times));

        public void Add(ReadOnlySpan<double> values)
        {
            foreach (double value in values)
            {
                if (double.IsFinite(_last) && _last != 0)
                {
                    _sum += _last;
                    _largest = Math.Max(_largest, Math.Abs(_last));
                    _terms++;
                }

                _last = value;
            }
        }

        private readonly bool IsWithin(double share, int times) =>
            Math.Abs((times * _last) - _sum) <= share * Math.Abs(_sum);
    }
}
