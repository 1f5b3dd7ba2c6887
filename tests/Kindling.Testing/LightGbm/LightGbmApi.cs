using System.Runtime.InteropServices;

namespace Kindling.Testing;

/// <summary>The part of LightGBM's C API that we need. A project that calls it references the package.</summary>
public static partial class LightGbmApi
{
    public const int Float32 = 0;
    public const int Float64 = 1;
    public const int Integer32 = 2;
    public const int Integer64 = 3;
    public const int RowMajor = 1;
    public const int NormalPrediction = 0;
    public const int RawPrediction = 1;
    public const int ContributionPrediction = 3;
    public const int AllRounds = -1;
    public const int FirstValidationSet = 1;

    private const string Library = "lib_lightgbm";

    public static bool IsAvailable => NativeLibrary.TryLoad(Library, typeof(LightGbmApi).Assembly, null, out _);

    public static void Check(int status)
    {
        if (status != 0)
        {
            throw new InvalidOperationException($"LightGBM: {Marshal.PtrToStringUTF8(LGBM_GetLastError())}");
        }
    }

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int LGBM_DatasetCreateFromMat(
        float[] values, int type, int rows, int columns, int rowMajor, string parameters, nint reference,
        out nint dataset);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int LGBM_DatasetCreateFromMat(
        double[] values, int type, int rows, int columns, int rowMajor, string parameters, nint reference,
        out nint dataset);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int LGBM_DatasetCreateFromCSR(
        long[] offsets, int offsetType, int[] indices, float[] values, int type, long offsetCount, long valueCount,
        long columns, string parameters, nint reference, out nint dataset);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int LGBM_DatasetSetField(nint dataset, string field, float[] values, int count, int type);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int LGBM_DatasetSetField(nint dataset, string field, int[] values, int count, int type);

    [LibraryImport(Library)]
    public static partial int LGBM_DatasetFree(nint dataset);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int LGBM_BoosterCreate(nint dataset, string parameters, out nint booster);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int LGBM_BoosterLoadModelFromString(string text, out int rounds, out nint booster);

    [LibraryImport(Library)]
    public static partial int LGBM_BoosterSaveModelToString(
        nint booster, int firstRound, int rounds, int importanceKind, long capacity, out long length,
        [Out] byte[] text);

    [LibraryImport(Library)]
    public static partial int LGBM_BoosterCalcNumPredict(
        nint booster, int rows, int kind, int firstRound, int rounds, out long count);

    [LibraryImport(Library)]
    public static partial int LGBM_BoosterUpdateOneIter(nint booster, out int finished);

    [LibraryImport(Library)]
    public static partial int LGBM_BoosterAddValidData(nint booster, nint dataset);

    [LibraryImport(Library)]
    public static partial int LGBM_BoosterGetEvalCounts(nint booster, out int count);

    [LibraryImport(Library)]
    public static partial int LGBM_BoosterGetEval(nint booster, int dataset, out int written, [Out] double[] scores);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int LGBM_BoosterPredictForMat(
        nint booster, float[] values, int type, int rows, int columns, int rowMajor, int kind, int firstRound,
        int rounds, string parameters, out long written, [Out] double[] output);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int LGBM_BoosterPredictForMat(
        nint booster, double[] values, int type, int rows, int columns, int rowMajor, int kind, int firstRound,
        int rounds, string parameters, out long written, [Out] double[] output);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int LGBM_BoosterPredictForCSR(
        nint booster, long[] offsets, int offsetType, int[] indices, float[] values, int type, long offsetCount,
        long valueCount, long columns, int kind, int firstRound, int rounds, string parameters, out long written,
        [Out] double[] output);

    [LibraryImport(Library)]
    public static partial int LGBM_BoosterFree(nint booster);

    [LibraryImport(Library)]
    private static partial nint LGBM_GetLastError();
}
