using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>Applies a <see cref="NumericModel"/> to rows, and gives the same number of results for each.</summary>
internal abstract unsafe class NumericTransform<T>(FeatureSchema features, int width)
    where T : unmanaged
{
    private readonly float _missing = MissingRules.Of(features).Shared;

    public void Apply(ReadOnlySpan<float> row, Span<T> output)
    {
        DenseBlock.CheckShape(row.Length, 1, features.Count);
        fixed (float* values = row)
        {
            var batch = new KindlingBatch
            {
                Layout = KindlingLayout.Dense,
                RowCount = 1,
                ColumnCount = features.Count,
                Missing = _missing,
                Values = values,
            };
            Apply(new() { Batch = &batch, Threads = 1 }, 0, output);
        }
    }

    public T[] Apply(DMatrix data, int threads, Device device)
    {
        ArgumentNullException.ThrowIfNull(data);
        var matcher = new SchemaMatcher(new ModelSchema(features), data.Features);
        T[] output = GC.AllocateUninitializedArray<T>(Predictor.ArrayLength((Int128)data.RowCount * width));
        foreach ((Block block, long firstRow) in data.Read())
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
internal sealed unsafe class NearestCenter(FeatureSchema features, double[] centers, DistanceMeasure distance)
    : NumericTransform<int>(features, 1)
{
    private readonly int _count = centers.Length / features.Count;

    protected override KindlingStatus Call(KindlingNumericTransform* transform, int* output)
    {
        fixed (double* table = centers)
        {
            return Native.AssignClusters(transform, table, _count, (KindlingDistance)distance, output);
        }
    }
}

/// <summary>Gives the dot product of each direction with a row less the origin, plus the offset.</summary>
internal sealed unsafe class Projection(FeatureSchema features, double[] directions, double[] origin, double offset)
    : NumericTransform<double>(features, directions.Length / origin.Length)
{
    protected override KindlingStatus Call(KindlingNumericTransform* transform, double* output)
    {
        fixed (double* table = directions, point = origin)
        {
            var projection = new KindlingProjection
            {
                OutputCount = directions.Length / origin.Length,
                Directions = table,
                Origin = point,
                Offset = offset,
            };
            return Native.Project(transform, &projection, output);
        }
    }
}
