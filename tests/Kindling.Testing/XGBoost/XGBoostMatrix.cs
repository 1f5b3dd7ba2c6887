using System.Runtime.InteropServices;
using static Kindling.Testing.XGBoostApi;

namespace Kindling.Testing;

/// <summary>XGBoost's DMatrix. It copies what it is given, and NaN is missing. Zero threads means all.</summary>
public sealed unsafe class XGBoostMatrix : IDisposable
{
    private readonly int _rows;

    private XGBoostMatrix(nint handle, int rows) => (Handle, _rows) = (handle, rows);

    internal nint Handle { get; private set; }

    internal string[]? FeatureNames { get; private set; }

    internal string[]? FeatureTypes { get; private set; }

    public static XGBoostMatrix FromDense(ReadOnlySpan<float> values, int rows, int columns, int threads = 1)
    {
        fixed (float* data = values)
        {
            Check(XGDMatrixCreateFromDense(
                ArrayInterface(data, "<f4", rows, columns), Config(threads), out nint handle));
            return new XGBoostMatrix(handle, rows);
        }
    }

    public static XGBoostMatrix FromCsr(
        long[] rowOffsets, int[] columnIndices, float[] values, int columns, int threads = 1)
    {
        fixed (void* offsets = rowOffsets, indices = columnIndices, data = values)
        {
            Check(XGDMatrixCreateFromCSR(
                ArrayInterface(offsets, "<i8", rowOffsets.Length),
                ArrayInterface(indices, "<i4", columnIndices.Length),
                ArrayInterface(data, "<f4", values.Length),
                (ulong)columns,
                Config(threads),
                out nint handle));
            return new XGBoostMatrix(handle, rowOffsets.Length - 1);
        }
    }

    /// <summary>A QuantileDMatrix, which keeps only bins and trains quickest. It may take another's cuts.</summary>
    public static XGBoostMatrix QuantileFromDense(
        float[] values, int rows, IReadOnlyList<bool> categorical, int threads, XGBoostMatrix? reference = null)
    {
        fixed (float* data = values)
        {
            string dense = ArrayInterface(data, "<f4", rows, categorical.Count);
            return Quantile(rows, threads, reference, proxy =>
            {
                Check(XGProxyDMatrixSetDataDense(proxy.Handle, dense));
                proxy.SetCategorical(categorical);
            });
        }
    }

    /// <summary>A QuantileDMatrix that is made and kept on the GPU. It may take the cuts of another.</summary>
    public static XGBoostMatrix QuantileFromDevice(
        DeviceTable table, IReadOnlyList<bool> categorical, int threads, XGBoostMatrix? reference = null)
    {
        return Quantile(table.Rows, threads, reference, Fill);

        void Fill(XGBoostMatrix proxy)
        {
            Check(XGProxyDMatrixSetDataCudaArrayInterface(proxy.Handle, table.Interface));
            proxy.SetCategorical(categorical);
        }
    }

    public static XGBoostMatrix QuantileFromCsr(
        long[] rowOffsets, int[] columnIndices, float[] values, int columns, int threads,
        XGBoostMatrix? reference = null)
    {
        fixed (void* offsets = rowOffsets, indices = columnIndices, data = values)
        {
            string starts = ArrayInterface(offsets, "<i8", rowOffsets.Length);
            string places = ArrayInterface(indices, "<i4", columnIndices.Length);
            string entries = ArrayInterface(data, "<f4", values.Length);
            return Quantile(rowOffsets.Length - 1, threads, reference, proxy =>
                Check(XGProxyDMatrixSetDataCSR(proxy.Handle, starts, places, entries, (ulong)columns)));
        }
    }

    /// <summary>Sets one label for each row and target.</summary>
    public XGBoostMatrix SetLabels(ReadOnlySpan<float> labels) => Set("label", labels, _rows, labels.Length / _rows);

    /// <summary>Sets one weight for each row, or for each query group.</summary>
    public XGBoostMatrix SetWeights(ReadOnlySpan<float> weights) => Set("weight", weights, weights.Length);

    public XGBoostMatrix SetGroups(long[] sizes)
    {
        fixed (long* data = sizes)
        {
            Check(XGDMatrixSetInfoFromInterface(Handle, "group", ArrayInterface(data, "<i8", sizes.Length)));
            return this;
        }
    }

    public XGBoostMatrix SetBaseMargins(ReadOnlySpan<float> margins) =>
        Set("base_margin", margins, _rows, margins.Length / _rows);

    public XGBoostMatrix SetFeatureNames(IEnumerable<string> names)
    {
        FeatureNames = [.. names];
        Check(XGDMatrixSetStrFeatureInfo(Handle, "feature_name", FeatureNames, (ulong)FeatureNames.Length));
        return this;
    }

    /// <summary>Marks the features that hold category codes, with a flag for each feature.</summary>
    public XGBoostMatrix SetCategorical(IEnumerable<bool> categorical)
    {
        FeatureTypes = [.. categorical.Select(flag => flag ? "c" : "float")];
        Check(XGDMatrixSetStrFeatureInfo(Handle, "feature_type", FeatureTypes, (ulong)FeatureTypes.Length));
        return this;
    }

    public void Dispose()
    {
        if (Handle != 0)
        {
            Check(XGDMatrixFree(Handle));
            Handle = 0;
        }
    }

    private static string Config(int threads) => $$"""{"missing":NaN,"nthread":{{threads}}}""";

    private static XGBoostMatrix Quantile(int rows, int threads, XGBoostMatrix? reference, Action<XGBoostMatrix> fill)
    {
        Check(XGProxyDMatrixCreate(out nint handle));
        using var proxy = new XGBoostMatrix(handle, rows);
        using var batch = new GCHandle<Batch>(new Batch(() => fill(proxy)));
        string config = $$"""{"missing":NaN,"nthread":{{threads}},"max_bin":256}""";
        Check(XGQuantileDMatrixCreateFromCallback(
            GCHandle<Batch>.ToIntPtr(batch), proxy.Handle, reference?.Handle ?? 0, &Reset, &Next, config, out handle));
        return new XGBoostMatrix(handle, rows) { FeatureTypes = proxy.FeatureTypes };
    }

    [UnmanagedCallersOnly]
    private static void Reset(nint state) => GCHandle<Batch>.FromIntPtr(state).Target.Given = false;

    [UnmanagedCallersOnly]
    private static int Next(nint state)
    {
        Batch batch = GCHandle<Batch>.FromIntPtr(state).Target;
        if (batch.Given)
        {
            return 0;
        }

        batch.Given = true;
        batch.Give();
        return 1;
    }

    private XGBoostMatrix Set(string field, ReadOnlySpan<float> values, params long[] shape)
    {
        fixed (float* data = values)
        {
            Check(XGDMatrixSetInfoFromInterface(Handle, field, ArrayInterface(data, "<f4", shape)));
            return this;
        }
    }

    private sealed record Batch(Action Give)
    {
        public bool Given { get; set; }
    }
}
