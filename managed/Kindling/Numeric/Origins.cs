using System.Runtime.CompilerServices;
using Kindling.Distributed;

namespace Kindling;

/// <summary>The columns that a fit may move towards zero.</summary>
internal enum Centring
{
    /// <summary>None, since the fit depends on where zero is.</summary>
    None,

    /// <summary>Those that float32 would round. The core centres floats exactly by itself.</summary>
    Rounded,

    /// <summary>Also those that span few steps of float32, since the core rounds the centres of clusters.</summary>
    RoundedOrNarrow,
}

/// <summary>
/// What is subtracted in doubles before the core reads a column as float32: the middle of its range if it lies far
/// from zero, and otherwise zero.
/// </summary>
/// <param name="Features">Null if all are zero.</param>
/// <param name="Label">That of a regression's one label.</param>
internal sealed record Origins(double[]? Features, double Label)
{
    // A column is far from zero if its range is under this share of its least magnitude.
    private const double FarShare = 1.0 / 16;
    private const double NarrowShare = 1.0 / 4096;

    /// <summary>Every worker makes the same call, and gets the same answer.</summary>
    /// <param name="data">This worker's rows.</param>
    /// <param name="rounded">The columns that float32 may round.</param>
    /// <param name="centring">What the fit allows.</param>
    /// <param name="isLabelled">Whether the fit reads the label.</param>
    /// <param name="worker">Null in a single process.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static Origins Choose(
        DMatrix data,
        bool[] rounded,
        Centring centring,
        bool isLabelled,
        Worker? worker,
        CancellationToken cancellation)
    {
        if (centring == Centring.None)
        {
            return new Origins(null, 0);
        }

        bool[] wanted = Array.ConvertAll(rounded, isRounded => isRounded || centring == Centring.RoundedOrNarrow);
        ValueRange label = isLabelled ? data.Targets.RangeOf(0) : ValueRange.Empty;
        ValueRange[] ranges = worker.Reduce([.. FindRanges(data, wanted, cancellation), label], ValueRange.Union);
        double[] origins = Array.ConvertAll(ranges, range => OriginOf(range, centring));
        return new Origins(origins.AsSpan(..^1).ContainsAnyExcept(0) ? origins[..^1] : null, origins[^1]);
    }

    /// <summary>Moves some points, end to end, from the centred rows to where the data lies.</summary>
    public static double[] Add(double[] points, double[]? origins) =>
        origins is null ? points : [.. points.Select((value, index) => value + origins[index % origins.Length])];

    /// <summary>The reverse of <see cref="Add"/>.</summary>
    public static double[] Subtract(double[] points, double[]? origins) =>
        origins is null ? points : [.. points.Select((value, index) => value - origins[index % origins.Length])];

    /// <summary>The same targets, with the origin taken from their one label.</summary>
    public Targets Centre(Targets targets)
    {
        if (Label == 0)
        {
            return targets;
        }

        double[] labels = [.. targets.Labels.Select((_, index) => targets.UnroundedLabel(index) - Label)];
        return targets with { Labels = Array.ConvertAll(labels, label => (float)label), UnroundedLabels = labels };
    }

    // More values cannot bring a column back from near zero, so most are read for only a few rows.
    private static ValueRange[] FindRanges(DMatrix data, bool[] wanted, CancellationToken cancellation)
    {
        ValueRange[] ranges = [.. Enumerable.Repeat(ValueRange.Empty, wanted.Length)];
        long[] counts = new long[wanted.Length];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Read(long row, int column, double value)
        {
            ranges[column] = ranges[column].With(value);
            wanted[column] = IsWithin(FarShare, ranges[column]);
            counts[column]++;
        }

        ColumnScan.Run(data.Features, data.Targets, wanted, Read, cancellation);

        // What a sparse row omits is zero.
        long rows = data.RowCount - data.Targets.Weights.Count(weight => weight == 0);
        return [.. ranges.Zip(counts, (range, count) => count < rows ? range.With(0) : range)];
    }

    private static double OriginOf(ValueRange range, Centring centring)
    {
        bool varies = range.WithoutNoise().Width > 0;
        bool isFar = range.IsRounded
            ? IsWithin(FarShare, range)
            : centring == Centring.RoundedOrNarrow && IsWithin(NarrowShare, range);
        return varies && isFar ? range.Low + (range.Width / 2) : 0;
    }

    private static bool IsWithin(double share, ValueRange range) =>
        range.Width < share * Math.Min(Math.Abs(range.Low), Math.Abs(range.High));
}
