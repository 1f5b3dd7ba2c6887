using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kindling.Data;
using Kindling.Distributed;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// Refuses a feature that float32 leaves under a quarter of the bins, and no more than a quarter of its distinct
/// values, or whose three whole numbers it makes one. Only the columns that float32 rounds are read, and each only
/// until it has shown enough distinct floats, which most do at once.
/// </summary>
/// <remarks>Every worker makes the same call, and gets the same answer.</remarks>
internal sealed class BinLoss(DMatrix data, int bins, Worker? worker)
{
    private const int BinsMerged = 4;
    private const int CacheBits = 12;
    private const int FewestColumnsAtOnce = 4096;
    private const int MostParts = 32;

    /// <summary>For each column, what is subtracted before it is rounded; null if nothing is.</summary>
    public double[]? Origins { get; init; }

    private bool TakesCategories { get; init; }

    /// <summary>Checks the columns that a new model has as features.</summary>
    public static void Check(
        DMatrix data, ModelSchema schema, int bins, Worker? worker, CancellationToken cancellation)
    {
        // A second training takes the binned form that the first has left, and so need not read the rows at all.
        if (worker is null && data.CheckedBins == bins)
        {
            return;
        }

        bool[] columns = RoundedColumns(data, worker, cancellation);
        if (columns.Contains(true))
        {
            bool[] features = SchemaColumns.Flag(schema, data.Features);
            for (int column = 0; column < columns.Length; column++)
            {
                columns[column] &= features[column];
            }

            new BinLoss(data, bins, worker) { TakesCategories = true }.Check(columns, cancellation);
        }

        data.CheckedBins = worker is null ? bins : null;
    }

    /// <summary>The columns of numbers in which float32 may round a value of some worker.</summary>
    public static bool[] RoundedColumns(DMatrix data, Worker? worker, CancellationToken cancellation)
    {
        FeatureSchema columns = data.Features.Declared;
        HashSet<string>? named = data.Features.Table is null ? null : [.. data.Survey(cancellation).RoundedColumns];
        bool IsRounded(int column) =>
            !columns.IsCategorical(column) && (named?.Contains(columns.NameOf(column)) ?? data.Features.HasRemainders);

        bool[] own = named is null && !data.Features.HasRemainders
            ? new bool[columns.Count]
            : [.. Enumerable.Range(0, columns.Count).Select(IsRounded)];
        return worker.Reduce(own, (one, other) => one || other);
    }

    /// <summary>Checks some columns, which are the same on every worker.</summary>
    public void Check(bool[] columns, CancellationToken cancellation)
    {
        // A tally may outweigh a short column, so a wide table whose columns are at hand is taken in parts.
        bool isAtHand = worker is null && data.Features is { Table: not null, IsStreamed: false };
        int most = isAtHand ? Math.Max(FewestColumnsAtOnce, (columns.Length / MostParts) + 1) : columns.Length;
        for (int first = 0; first < columns.Length; first += most)
        {
            bool[] part = new bool[columns.Length];
            Array.Copy(columns, first, part, first, Math.Min(most, columns.Length - first));
            CheckAtOnce(part, cancellation);
        }
    }

    private void CheckAtOnce(bool[] columns, CancellationToken cancellation)
    {
        if (!columns.Contains(true))
        {
            return;
        }

        FeatureSchema declared = data.Features.Declared;
        bool[] inDoubt = [.. columns];
        var tallies = new DistinctValues?[columns.Length];
        void Add(int column, double value)
        {
            DistinctValues tally = tallies[column] ??= new DistinctValues(bins);
            tally.Add(value);
            if (tally.Floats * BinsMerged >= bins)
            {
                (inDoubt[column], tallies[column]) = (false, null);
            }
        }

        // A timestamp is a count, so even its last digits are meant.
        bool[] areCounts = new bool[columns.Length];
        for (int column = 0; column < columns.Length; column++)
        {
            areCounts[column] = columns[column] && declared.DetailsOf(column).Type == ColumnType.Timestamp;
        }

        // A column that is read to its end has few values, so nearly every one is among those seen lately.
        var recent = new Sighting[1 << CacheBits];
        Array.Fill(recent, new Sighting(-1, 0));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Read(long row, int column, double value)
        {
            ulong hash = Mixing.Mix(BitConverter.DoubleToUInt64Bits(value) + (ulong)column);
            ref Sighting last = ref recent[hash >> (64 - CacheBits)];
            if (last.Column != column || last.Value != value)
            {
                last = new Sighting(column, value);
                Add(column, (areCounts[column] ? value : Float32.WithoutNoise(value)) - (Origins?[column] ?? 0));
            }
        }

        ColumnScan.Run(data.Features, data.Targets, inDoubt, Read, cancellation);
        if (worker is not null)
        {
            inDoubt = worker.Reduce(inDoubt, (one, other) => one && other);
            Sighting[] own = [.. Doubtful().SelectMany(
                column => tallies[column]!.Values.Select(value => new Sighting(column, value)))];
            foreach ((int column, double value) in worker.GatherArrays(own).SelectMany(part => part))
            {
                if (inDoubt[column])
                {
                    Add(column, value);
                }
            }
        }

        foreach (int column in Doubtful())
        {
            Judge(tallies[column]!, declared.NameOf(column));
        }

        IEnumerable<int> Doubtful() =>
            Enumerable.Range(0, columns.Length).Where(column => inDoubt[column] && tallies[column] is not null);
    }

    private void Judge(DistinctValues tally, string name)
    {
        int doubles = Math.Min(tally.Values.Count, bins);

        // Two or three fractions may be one number that was written to different lengths. Two whole numbers keep
        // half their bins, as any two neighbours that float32 joins do.
        bool becomesConstant = tally.Floats == 1 && doubles > 2 && tally.Values.TrueForAll(double.IsInteger);
        if (becomesConstant || tally.Floats * BinsMerged <= doubles)
        {
            throw new DataValidationException(
                $"Its values are too close for their size: float32 rounds {Phrases.Number(doubles)} "
                + $"{(doubles == bins ? "or more " : "")}distinct ones to {Phrases.Number(tally.Floats)}. "
                + "Subtract an origin, such as the column's median, or leave it out.",
                column: name)
            {
                MayHoldCodes = TakesCategories,
            };
        }
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Sighting(int Column, double Value);

    /// <summary>
    /// A column's distinct values: all of the first so many, and then only those that round to a new float. Whatever
    /// their order, the floats are counted exactly, and the doubles up to that limit.
    /// </summary>
    private sealed class DistinctValues(int limit)
    {
        /// <summary>Ascending.</summary>
        public List<double> Values { get; } = [];

        public int Floats { get; private set; }

        public void Add(double value)
        {
            int place = ~CollectionsMarshal.AsSpan(Values).BinarySearch(value);
            if (place < 0)
            {
                return;
            }

            bool isNewFloat = !RoundsLike(place - 1, value) && !RoundsLike(place, value);
            Floats += isNewFloat ? 1 : 0;
            if (isNewFloat || Values.Count < limit)
            {
                Values.Insert(place, value);
            }
        }

        private bool RoundsLike(int place, double value) =>
            place >= 0 && place < Values.Count && (float)Values[place] == (float)value;
    }
}
