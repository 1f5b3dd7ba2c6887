using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using static Kindling.Testing.XGBoostApi;

namespace Kindling.Testing;

/// <summary>XGBoost's Booster. It uses one thread unless the parameter <c>nthread</c> says otherwise.</summary>
public sealed unsafe class XGBoostBooster : IDisposable
{
    private nint _handle;

    private XGBoostBooster(params nint[] matrices)
    {
        XGBoostLibrary.Silence();
        Check(XGBoosterCreate(matrices, (ulong)matrices.Length, out _handle));
        Set("nthread", "1");
    }

    public int Rounds
    {
        get
        {
            Check(XGBoosterBoostedRounds(_handle, out int rounds));
            return rounds;
        }
    }

    /// <summary>
    /// Where it really works, or null before XGBoost 2.0. Asked for a GPU that it cannot use, it takes the CPU.
    /// </summary>
    public string? Device
    {
        get
        {
            Check(XGBoosterSaveJsonConfig(_handle, out ulong length, out byte* text));
            JsonNode config = JsonNode.Parse(new Span<byte>(text, (int)length))!;
            return (string?)config["learner"]?["generic_param"]?["device"];
        }
    }

    internal nint Handle => _handle;

    /// <summary>Trains with parameters written <c>name=value</c>, by hist unless they name a method.</summary>
    public static XGBoostBooster Train(XGBoostMatrix data, IEnumerable<string> parameters, int rounds) =>
        new XGBoostBooster(data.Handle).Prepare(booster =>
        {
            booster.SetFeatureInfo("feature_name", data.FeatureNames);
            booster.SetFeatureInfo("feature_type", data.FeatureTypes);
            foreach (string[] parts in parameters.Prepend("tree_method=hist").Select(text => text.Split('=', 2)))
            {
                booster.Set(parts[0], parts[1]);
            }

            booster.Boost(data, rounds);
        });

    public static XGBoostBooster Load(byte[] model) => new XGBoostBooster().Prepare(
        booster => Check(XGBoosterLoadModelFromBuffer(booster._handle, model, (ulong)model.Length)));

    public void Set(string name, string value) => Check(XGBoosterSetParam(_handle, name, value));

    public void Boost(XGBoostMatrix data, int rounds)
    {
        // XGBoost checks the labels in each round that is numbered zero.
        for (int round = Rounds, end = round + rounds; round < end; round++)
        {
            Check(XGBoosterUpdateOneIter(_handle, round, data.Handle));
        }
    }

    /// <summary>Scores the data by each metric, keyed by its name.</summary>
    public Dictionary<string, double> Evaluate(XGBoostMatrix data)
    {
        Check(XGBoosterEvalOneIter(_handle, 0, [data.Handle], ["data"], 1, out nint line));
        return Marshal.PtrToStringUTF8(line)!.Split("\tdata-").Skip(1).Select(score => score.Split(':'))
            .ToDictionary(parts => parts[0], parts => double.Parse(parts[1], CultureInfo.InvariantCulture));
    }

    /// <summary>Predicts with the given rounds; an end of zero means all.</summary>
    public float[] Predict(
        XGBoostMatrix data, XGBoostPrediction kind = XGBoostPrediction.Value, int firstRound = 0, int endRound = 0)
    {
        string config = PredictionConfig(kind, firstRound, endRound);
        Check(XGBoosterPredictFromDMatrix(
            _handle, data.Handle, config, out ulong* shape, out ulong rank, out float* result));
        return Floats(result, shape, rank);
    }

    /// <summary>Predicts values or margins without making a matrix: XGBoost's quickest way.</summary>
    public float[] PredictInPlace(
        ReadOnlySpan<float> values, int rows, int columns, XGBoostPrediction kind = XGBoostPrediction.Value)
    {
        fixed (float* data = values)
        {
            string table = ArrayInterface(data, "<f4", rows, columns);
            Check(XGBoosterPredictFromDense(
                _handle, table, PredictionConfig(kind, 0, 0), 0, out ulong* shape, out ulong rank, out float* result));
            return Floats(result, shape, rank);
        }
    }

    /// <summary>Predicts values from compressed sparse rows without making a matrix.</summary>
    public float[] PredictInPlace(long[] rowOffsets, int[] columnIndices, float[] values, int columns)
    {
        fixed (void* offsets = rowOffsets, indices = columnIndices, data = values)
        {
            Check(XGBoosterPredictFromCSR(
                _handle,
                ArrayInterface(offsets, "<i8", rowOffsets.Length),
                ArrayInterface(indices, "<i4", columnIndices.Length),
                ArrayInterface(data, "<f4", values.Length),
                (ulong)columns,
                PredictionConfig(XGBoostPrediction.Value, 0, 0),
                0,
                out ulong* shape,
                out ulong rank,
                out float* result));
            return Floats(result, shape, rank);
        }
    }

    /// <summary>Predicts values on the GPU without making a matrix, and brings them back.</summary>
    public float[] PredictInPlace(DeviceTable table)
    {
        string config = PredictionConfig(XGBoostPrediction.Value, 0, 0);
        Check(XGBoosterPredictFromCudaArray(
            _handle, table.Interface, config, 0, out ulong* shape, out ulong rank, out float* result));
        return DeviceTable.Download(result, Size(shape, rank));
    }

    /// <summary>The model file, as <c>json</c> or <c>ubj</c>.</summary>
    public byte[] Save(string format = "json")
    {
        Check(XGBoosterSaveModelToBuffer(_handle, $$"""{"format":"{{format}}"}""", out ulong length, out byte* bytes));
        return new Span<byte>(bytes, (int)length).ToArray();
    }

    /// <summary>The model together with its training parameters, which XGBoost calls a memory snapshot.</summary>
    public byte[] Snapshot()
    {
        Check(XGBoosterSerializeToBuffer(_handle, out ulong length, out byte* bytes));
        return new Span<byte>(bytes, (int)length).ToArray();
    }

    public string? Attribute(string name)
    {
        Check(XGBoosterGetAttr(_handle, name, out nint value, out int found));
        return found == 0 ? null : Marshal.PtrToStringUTF8(value);
    }

    /// <summary>Each tree as <c>text</c>, <c>json</c> or <c>dot</c>.</summary>
    public string[] Dump(string format, bool statistics)
    {
        Check(XGBoosterDumpModelEx(_handle, "", statistics ? 1 : 0, format, out ulong count, out nint* trees));
        return Strings(trees, count);
    }

    /// <summary>The scores of each feature that is used: one, or one for each output of a linear model.</summary>
    public Dictionary<string, float[]> Importance(string kind)
    {
        string config = $$"""{"importance_type":"{{kind}}"}""";
        Check(XGBoosterFeatureScore(
            _handle, config, out ulong count, out nint* features, out ulong rank, out ulong* shape, out float* scores));
        return Strings(features, count)
            .Zip(Floats(scores, shape, rank).Chunk(rank == 1 ? 1 : (int)shape[1]))
            .ToDictionary();
    }

    public void Dispose()
    {
        if (_handle != 0)
        {
            Check(XGBoosterFree(_handle));
            _handle = 0;
        }
    }

    internal static string PredictionConfig(XGBoostPrediction kind, int firstRound, int endRound) => $$"""
        {"type":{{(int)kind}},"iteration_begin":{{firstRound}},"iteration_end":{{endRound}},
         "training":false,"strict_shape":false,"missing":NaN,"cache_id":0}
        """;

    private XGBoostBooster Prepare(Action<XGBoostBooster> prepare)
    {
        try
        {
            prepare(this);
            return this;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private void SetFeatureInfo(string field, string[]? values)
    {
        if (values is not null)
        {
            Check(XGBoosterSetStrFeatureInfo(_handle, field, values, (ulong)values.Length));
        }
    }
}
