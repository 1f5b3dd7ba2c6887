using System.Globalization;
using System.Runtime.InteropServices;
using Kindling.Testing;
using Kindling.Tests.Conformance;

namespace Kindling.Cuda.Tests;

/// <summary>A GPU gives the CPU's model, byte for byte, and the CPU's predictions.</summary>
public sealed class SameResultTests
{
    private const int SampleRows = 3000;

    public static TheoryData<string> Trainable => new(Recording.Names.Where(name =>
        Record.Exception(() => BoosterOptions.Parse(new Recording(name).Parameters)) is null));

    [Fact]
    public void OnlyLinearAndPrunedRecordingsAreNotTrainable() => Assert.All(
        Recording.Names.Except(Trainable.Cast<string>()), name => Assert.Matches("/(linear|pruned)$", name));

    [SkippableTheory]
    [MemberData(nameof(Trainable))]
    public void ARecordingTrainsToTheSameBytes(string name)
    {
        Emulator.RequireItOrAGpu();
        var recording = new Recording(name);
        using Booster onCpu = recording.Train(), onGpu = recording.Train("device=cuda");
        Assert.Equal(onCpu.Save(), onGpu.Save());
    }

    [SkippableTheory]
    [MemberData(nameof(Recording.All), MemberType = typeof(Recording))]
    public void ARecordedModelPredictsTheSameBits(string name)
    {
        Emulator.RequireItOrAGpu();
        var recording = new Recording(name);
        using var model = Booster.Load(recording.ModelPath());
        using DMatrix rows = recording.Matrix(Recording.Test);
        AssertSamePredictions(model, rows, recording.Kinds.Select(kind => Enum.Parse<PredictionKind>(kind.ToString())));
    }

    [SkippableFact]
    public void AnAutomaticFitGivesTheSameBytes()
    {
        Emulator.RequireItOrAGpu();
        using DMatrix rows = new Recording("3.4.1/squarederror").Matrix(Recording.Test);
        BoosterOptions small = new() { MaxDepth = 2, LearningRate = 0.7 };
        AutomaticOptions brief = new() { Effort = Effort.Quick, EarlyStoppingRounds = 2 };
        using Booster onCpu = Booster.Train(rows, small, brief);
        using Booster onGpu = Booster.Train(rows, small with { Device = Device.Cuda }, brief);
        Assert.Equal(onCpu.Save(), onGpu.Save());
    }

    [SkippableFact]
    public void Taxi()
    {
        CsvTable table = CsvTable.Read(Shared("taxi_small_test.csv"));
        using DMatrix data = FromTable(table, "fare_amount", table.Numbers("fare_amount"), []);
        AssertSameResults(data, "learning_rate=0.05 max_depth=8 subsample=0.8 gamma=1");
    }

    [SkippableFact]
    public void Adult()
    {
        CsvTable table = CsvTable.Read(Shared("adult_train.csv.gz"));
        string[] categorical =
            ["workclass", "education", "marital_status", "occupation", "relationship", "race", "sex", "native_country"];
        using DMatrix data = FromTable(table, "income", table.Codes("income", table.Categories("income")), categorical);
        AssertSameResults(data, "objective=binary:logistic grow_policy=lossguide max_leaves=31 max_depth=0");
    }

    [SkippableFact]
    public void Agaricus()
    {
        string[][] lines =
            [.. File.ReadLines(Shared("agaricus_train.libsvm")).Take(SampleRows).Select(line => line.Split(' '))];
        string[][] entries = [.. lines.SelectMany(fields => fields.Skip(1)).Select(entry => entry.Split(':'))];
        List<long> offsets = [0];
        Array.ForEach(lines, fields => offsets.Add(offsets[^1] + fields.Length - 1));
        int[] columns = Array.ConvertAll(entries, entry => int.Parse(entry[0], CultureInfo.InvariantCulture));
        using var data = DMatrix.FromCsr(
            offsets.ToArray(),
            columns,
            Array.ConvertAll(entries, entry => float.Parse(entry[1], CultureInfo.InvariantCulture)),
            columns.Max() + 1,
            Array.ConvertAll(lines, fields => float.Parse(fields[0], CultureInfo.InvariantCulture)));
        AssertSameResults(data, "objective=binary:logistic colsample_bynode=0.8");
    }

    [SkippableFact]
    public void ACustomObjectiveContinuesAModelAndScoresItsOwnRows()
    {
        Emulator.RequireItOrAGpu();
        var recording = new Recording("3.4.1/squarederror");
        using Booster start = recording.Train();
        using DMatrix data = recording.Matrix(Recording.Training);
        var training = new TrainingOptions
        {
            InitialModel = start,
            Validation = [new ValidationSet("train", data)],
            CustomObjective = (margins, rows, gradients, hessians) =>
            {
                hessians.Fill(1);
                for (int row = 0; row < margins.Length; row++)
                {
                    gradients[row] = MathF.Tanh(margins[row] - rows.Labels.Span[row]);
                }
            },
        };
        using Booster onCpu = Booster.Train(data, new BoosterOptions(), 3, training);
        using Booster onGpu = Booster.Train(data, new BoosterOptions { Device = Device.Cuda }, 3, training);
        Assert.Equal(onCpu.Save(), onGpu.Save());
    }

    private static string Shared(string file)
    {
        Emulator.RequireItOrAGpu();
        string? path = Locations.Shared(Path.Combine("data", file));
        Skip.If(path is null, "The shared data is absent.");
        return path;
    }

    private static DMatrix FromTable(CsvTable table, string label, float[] labels, string[] categorical)
    {
        string[] names = [.. table.Names.Where(name => name != label)];
        int rows = Math.Min(table.RowCount, SampleRows);
        float[] values = CsvTable.RowMajor(Array.ConvertAll(names, name =>
            (categorical.Contains(name) ? table.Codes(name, table.Categories(name)) : table.Numbers(name))[..rows]));
        int[] places = Array.ConvertAll(categorical, name => Array.IndexOf(names, name));
        var options = new DMatrixOptions { CategoricalFeatures = places };
        return DMatrix.FromDense(values, rows, names.Length, labels.AsMemory(..rows), options);
    }

    private static void AssertSameResults(DMatrix data, string parameters)
    {
        BoosterOptions options = BoosterOptions.Parse(parameters.Split(' '));
        using Booster onCpu = Booster.Train(data, options, 10);
        using Booster onGpu = Booster.Train(data, options with { Device = Device.Cuda }, 10);
        Assert.Equal(onCpu.Save(), onGpu.Save());
        AssertSamePredictions(onGpu, data, Enum.GetValues<PredictionKind>().Except([PredictionKind.Interactions]));
    }

    private static void AssertSamePredictions(Booster model, DMatrix rows, IEnumerable<PredictionKind> kinds)
    {
        foreach (PredictionKind kind in kinds)
        {
            ReadOnlySpan<byte> Bits(Device device) => MemoryMarshal.AsBytes(
                model.Predict(rows, new PredictionOptions { Kind = kind, Device = device }).AsSpan());

            Assert.True(Bits(Device.Cpu).SequenceEqual(Bits(Device.Cuda)), $"{kind} differs.");
        }
    }
}
