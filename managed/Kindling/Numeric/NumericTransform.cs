using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>Applies a <see cref="NumericModel"/> to rows, and gives the same number of results for each.</summary>
internal abstract unsafe class NumericTransform<T>(FeatureSchema features, double[]? origins, int width)
    where T : unmanaged
{
    private readonly float _missing = MissingRules.Of(features).Shared;

    public void Apply(ReadOnlySpan<float> row, Span<T> output)
    {
        DenseBlock.CheckShape(row.Length, 1, features.Count);
        fixed (float* values = origins is null ? row : Centre(row, origins))
        {
            var batch = new KindlingBatch
            {
                Layout = KindlingLayout.Dense,
                RowCount = 1,
                ColumnCount = features.Count,
                Missing = origins is null ? _missing : float.NaN,
                Values = values,
            };
            Apply(new() { Batch = &batch, Threads = 1 }, 0, output);
        }
    }

    public T[] Apply(DMatrix data, int threads, Device device)
    {
        ArgumentNullException.ThrowIfNull(data);
        data.ThrowIfDisposed();
        FeatureSource rows = origins is null ? data.Features : CentredRows.Of(data, features, origins);
        var matcher = new SchemaMatcher(new ModelSchema(origins is null ? features : rows.Declared), rows);
        T[] output = GC.AllocateUninitializedArray<T>(Predictor.ArrayLength((Int128)data.RowCount * width));
        foreach ((Block block, long firstRow) in rows.Read(data.RowCount))
        {
            using var pins = new Pins();
            KindlingBatch batch = block.Pin(matcher, firstRow, pins);
            Apply(
                new() { Batch = &batch, Threads = NativeRuntime.Threads(threads), Device = device.Native },
                firstRow,
                output.AsSpan((int)(firstRow * width), block.RowCount * width));
        }

        return output;
    }

    protected abstract KindlingStatus Call(KindlingNumericTransform* transform, T* output);

    private float[] Centre(ReadOnlySpan<float> row, double[] point)
    {
        float[] centred = new float[row.Length];
        for (int feature = 0; feature < row.Length; feature++)
        {
            centred[feature] = row[feature] == _missing ? float.NaN : (float)(row[feature] - point[feature]);
        }

        return centred;
    }

    private void Apply(KindlingNumericTransform transform, long firstRow, Span<T> output)
    {
        fixed (T* results = output)
        {
            KindlingStatus status = Call(&transform, results);
            if (status != KindlingStatus.Ok)
            {
                NativeError error = NativeError.Last(status);
                throw (error with { Row = error.Row < 0 ? -1 : firstRow + error.Row }).ToException(features);
            }
        }
    }
}

/// <summary>Gives a row's nearest centre.</summary>
internal sealed unsafe class NearestCenter(
    FeatureSchema features, double[]? origins, double[] centers, DistanceMeasure distance)
    : NumericTransform<int>(features, origins, 1)
{
    private readonly double[] _centers = Origins.Subtract(centers, origins);
    private readonly int _count = centers.Length / features.Count;

    protected override KindlingStatus Call(KindlingNumericTransform* transform, int* output)
    {
        fixed (double* table = _centers)
        {
            return Native.AssignClusters(transform, table, _count, (KindlingDistance)distance, output);
        }
    }
}

/// <summary>Gives the dot product of each direction with a row less a point, plus the offset.</summary>
internal sealed unsafe class Projection(
    FeatureSchema features, double[]? origins, double[] directions, double[] from, double offset)
    : NumericTransform<double>(features, origins, directions.Length / from.Length)
{
    private readonly double[] _from = Origins.Subtract(from, origins);

    protected override KindlingStatus Call(KindlingNumericTransform* transform, double* output)
    {
        fixed (double* table = directions, point = _from)
        {
            var projection = new KindlingProjection
            {
                OutputCount = directions.Length / _from.Length,
                Directions = table,
                Origin = point,
                Offset = offset,
            };
            return Native.Project(transform, &projection, output);
        }
    }
}
