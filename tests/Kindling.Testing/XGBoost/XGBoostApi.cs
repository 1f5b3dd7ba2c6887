using System.Runtime.InteropServices;

namespace Kindling.Testing;

/// <summary>The part of XGBoost's C API that 1.7 and 3.4 share. A status other than zero is a failure.</summary>
internal static unsafe partial class XGBoostApi
{
    private const string Library = "xgboost";

    static XGBoostApi() => NativeLibrary.SetDllImportResolver(
        typeof(XGBoostApi).Assembly, (name, _, _) => name == Library ? XGBoostLibrary.Handle : 0);

    public static void Check(int status)
    {
        if (status != 0)
        {
            throw new XGBoostException(Marshal.PtrToStringUTF8(XGBGetLastError())!.Split("\nStack trace")[0]);
        }
    }

    /// <summary>Describes a table in NumPy's array interface, which is how XGBoost borrows memory.</summary>
    public static string ArrayInterface(void* data, string type, params long[] shape) =>
        $$"""{"data":[{{(ulong)data}},true],"shape":[{{string.Join(',', shape)}}],"typestr":"{{type}}","version":3}""";

    public static string[] Strings(nint* strings, ulong count) =>
        [.. Enumerable.Range(0, (int)count).Select(index => Marshal.PtrToStringUTF8(strings[index])!)];

    public static int Size(ulong* shape, ulong dimensions) =>
        (int)new Span<ulong>(shape, (int)dimensions).ToArray().Aggregate((a, b) => a * b);

    public static float[] Floats(float* values, ulong* shape, ulong dimensions) =>
        new Span<float>(values, Size(shape, dimensions)).ToArray();

    [LibraryImport(Library)]
    public static partial nint XGBGetLastError();

    [LibraryImport(Library)]
    public static partial void XGBoostVersion(out int major, out int minor, out int patch);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGBSetGlobalConfig(string config);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGDMatrixCreateFromDense(string values, string config, out nint matrix);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGDMatrixCreateFromCSR(
        string rowOffsets, string columnIndices, string values, ulong columns, string config, out nint matrix);

    [LibraryImport(Library)]
    public static partial int XGProxyDMatrixCreate(out nint proxy);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGProxyDMatrixSetDataDense(nint proxy, string values);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGProxyDMatrixSetDataCudaArrayInterface(nint proxy, string values);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGProxyDMatrixSetDataCSR(
        nint proxy, string rowOffsets, string columnIndices, string values, ulong columns);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGQuantileDMatrixCreateFromCallback(
        nint state, nint proxy, nint reference, delegate* unmanaged<nint, void> reset,
        delegate* unmanaged<nint, int> next, string config, out nint matrix);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGDMatrixSetInfoFromInterface(nint matrix, string field, string values);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGDMatrixSetStrFeatureInfo(nint matrix, string field, string[] values, ulong count);

    [LibraryImport(Library)]
    public static partial int XGDMatrixFree(nint matrix);

    [LibraryImport(Library)]
    public static partial int XGBoosterCreate(nint[] matrices, ulong count, out nint booster);

    [LibraryImport(Library)]
    public static partial int XGBoosterFree(nint booster);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGBoosterSetParam(nint booster, string name, string value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGBoosterSetStrFeatureInfo(nint booster, string field, string[] values, ulong count);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGBoosterGetAttr(nint booster, string name, out nint value, out int found);

    [LibraryImport(Library)]
    public static partial int XGBoosterBoostedRounds(nint booster, out int rounds);

    [LibraryImport(Library)]
    public static partial int XGBoosterUpdateOneIter(nint booster, int round, nint matrix);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGBoosterEvalOneIter(
        nint booster, int round, nint[] matrices, string[] names, ulong count, out nint line);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGBoosterPredictFromDMatrix(
        nint booster, nint matrix, string config, out ulong* shape, out ulong dimensions, out float* result);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGBoosterPredictFromDense(
        nint booster, string values, string config, nint proxy, out ulong* shape, out ulong dimensions,
        out float* result);

    [LibraryImport(Library)]
    public static partial int XGBoosterPredictFromDense(
        nint booster, byte[] values, byte[] config, nint proxy, out ulong* shape, out ulong dimensions,
        out float* result);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGBoosterPredictFromCSR(
        nint booster, string offsets, string indices, string values, ulong columns, string config, nint proxy,
        out ulong* shape, out ulong dimensions, out float* result);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGBoosterPredictFromCudaArray(
        nint booster, string values, string config, nint proxy, out ulong* shape, out ulong dimensions,
        out float* resultOnDevice);

    [LibraryImport(Library)]
    public static partial int XGBoosterSaveJsonConfig(nint booster, out ulong length, out byte* text);

    [LibraryImport(Library)]
    public static partial int XGBoosterLoadModelFromBuffer(nint booster, ReadOnlySpan<byte> bytes, ulong length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGBoosterSaveModelToBuffer(
        nint booster, string config, out ulong length, out byte* bytes);

    [LibraryImport(Library)]
    public static partial int XGBoosterSerializeToBuffer(nint booster, out ulong length, out byte* bytes);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGBoosterDumpModelEx(
        nint booster, string featureMap, int statistics, string format, out ulong count, out nint* trees);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int XGBoosterFeatureScore(
        nint booster, string config, out ulong count, out nint* features, out ulong dimensions, out ulong* shape,
        out float* scores);
}
