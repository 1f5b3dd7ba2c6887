using Apache.Arrow;
using Kindling.Spark.Tasks;
using Kindling.Testing;
using static Kindling.Spark.Tests.Jobs;

namespace Kindling.Spark.Tests;

public sealed class TrainTaskTests : IDisposable
{
    private static readonly TrainTask WithTown = Regression with { Features = new(["a", "b b", "c", "town"]) };

    private readonly LocalSession _session = new() { BatchRows = 64 };
    private readonly RecordBatch _table = Sample();

    private LocalFrame Frame => _session.CreateFrame(_table);

    public void Dispose() => _session.Dispose();

    [Theory]
    [InlineData(1, 1 << 30)]
    [InlineData(3, 1 << 30)]
    [InlineData(2, 5000)]
    [InlineData(2, 0)]
    public void TheModelIsThatOfOneProcessWhetherRowsAreHeldOrSpooled(int workers, long memoryLimit)
    {
        var parts = new ArrowColumns
        {
            Features = WithTown.Features.Names,
            Labels = ["y"],
            Weight = "weight",
            BaseMargins = ["margin"],
        };
        double[] held = _table.Numbers("held");
        using DMatrix fitted = DMatrix.FromArrow(_table.Where(row => held[row] == 0), parts);
        using DMatrix heldOut = DMatrix.FromArrow(_table.Where(row => held[row] == 1), parts);
        using Booster expected = Booster.Train(
            fitted, new() { LearningRate = 1 }, 40, new()
            {
                Validation = [new("train", fitted), new("validation", heldOut)],
                EarlyStoppingRounds = 2,
            });

        TrainTask task = WithTown with
        {
            Weight = "weight",
            BaseMargins = ["margin"],
            ValidationIndicator = "held",
            Parameters = ["eta=1"],
            Rounds = 40,
            EarlyStoppingRounds = 2,
            ScoresTraining = true,
            MemoryLimit = memoryLimit,
        };
        Assert.InRange(expected.Rounds, 1, 37);
        Assert.Equal(expected.Bytes(), Frame.Train(task, workers).Bytes());
    }

    [Fact]
    public void SampledModelsAreTheSameOnAnyWorkers()
    {
        TrainTask task = WithTown with { Parameters = ["subsample=0.5", "colsample_bynode=0.5"] };
        byte[] one = Frame.Train(task).Bytes();
        Assert.NotEqual(Frame.Train(WithTown).Bytes(), one);
        Assert.Equal(one, Frame.Train(task, 2).Bytes());
        Assert.Equal(one, Frame.Train(task, 3).Bytes());
    }

    [Theory]
    [InlineData(float.NaN, 1 << 30)]
    [InlineData(float.NaN, 0)]
    [InlineData(0, 1 << 30)]
    [InlineData(0, 0)]
    public void AZeroMeansTheSameInColumnsArraysAndSparseOrDenseVectors(float missing, long memoryLimit)
    {
        TrainTask From(params string[] columns) => Regression with
        {
            Features = new(columns) { Missing = missing, ElementNames = Regression.Features.Names },
            ValidationIndicator = "held",
            MemoryLimit = memoryLimit,
        };

        using Booster model = Frame.Train(From("a", "b b", "c"));
        double[] expected = Frame.Score(From("a", "b b", "c"), model, Prediction).Numbers("prediction");
        foreach (TrainTask task in new[] { From("array"), From("vector") })
        {
            Assert.Equal(model.Bytes(), Frame.Train(task, 2).Bytes());
            Assert.Equal(expected, Frame.Score(task, model, Prediction).Numbers("prediction"));
        }
    }

    [Fact]
    public void InfinityMayStandForMissingInAnArray()
    {
        string Train(float missing) => SavedModel.WithoutNotation(_session
            .CreateFrame(_table.With(("x", _table.Numbers("a").Select(value => new[] { value > 0 ? missing : value }))))
            .Train(Regression with { Features = new(["x"]) { Missing = missing } }).ToBytes(ModelFormat.Json));

        Assert.Equal(Train(float.NaN), Train(float.PositiveInfinity));
    }

    [Theory]
    [InlineData("vector")]
    [InlineData("a", "town")]
    public void WorkersWithoutTrainingOrValidationRowsChangeNothing(params string[] features)
    {
        var task = new TrainTask
        {
            Features = new(features),
            Labels = ["query"],
            LabelUse = LabelUse.Class,
            Weight = "weight",
            ValidationIndicator = "held",
            Rounds = 2,
        };
        double[] held = _table.Numbers("held");
        LocalFrame uneven = _session.CreateFrame(
            _table.Where(_ => false),
            _table.Where(row => held[row] == 1),
            _table.Where(row => held[row] == 0 && row < 9),
            _table.Where(row => held[row] == 0 && row >= 9));
        Assert.Equal(Frame.Train(task).Bytes(), uneven.Train(task, workers: null).Bytes());
    }

    [Fact]
    public void ARankerGetsEachQueryWholeOrSaysSo()
    {
        TrainTask task = Regression with { Labels = ["grade"], Group = "query", LabelUse = LabelUse.Inferred };
        using DMatrix placed = DMatrix.FromArrow(
            Frame.Place(task.On(1, "query"))[0].Named(task.Columns()), new() { Labels = ["grade"], Group = "query" });
        using Booster expected = Booster.Train(placed, new() { Objective = Objective.RankNdcg }, task.Rounds);

        Assert.Equal(expected.Bytes(), Frame.Train(task, 3).Bytes());
        Assert.Contains("a query's rows must be adjacent", Cause(() => Frame.Train(task, null)));
        Assert.Contains(
            "has no query groups",
            Cause(() => Frame.Train(task with { Group = null, Parameters = ["objective=rank:ndcg"] })));
    }

    [Fact]
    public void ContinuingKeepsTheModelsClassesAndObjective()
    {
        TrainTask task = Regression with { Labels = ["query"], LabelUse = LabelUse.Class, Rounds = 1 };
        using Booster first = Frame.Train(task with { Parameters = ["objective=multi:softmax"] });
        using Booster both = Frame.Train(task with { Parameters = ["objective=multi:softmax"], Rounds = 2 });

        Assert.Equal(both.Bytes(), Frame.Train(task, 2, first).Bytes());
        Assert.Matches(
            "^Column 'town': 'town [0-9]+' is not one of the classes",
            Cause(() => Frame.Train(task with { Labels = ["town"] }, 1, first)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void DoublesThatFloat32CannotPartAreRefused(bool areArrays)
    {
        double[] labels = [1, 2, 3];
        RecordBatch Rows(params double[] times) => Columns.Table(
            ("at", areArrays ? System.Array.ConvertAll(times, time => new[] { time }) : times), ("y", labels));
        LocalFrame frame = _session.CreateFrame(Rows(2e9, 2e9 + 1, 2e9 + 2), Rows(2e9 + 3, 2e9 + 4, 2e9 + 5));
        Assert.Contains(
            "float32 rounds 6 distinct ones to 1",
            Cause(() => frame.Train(Regression with { Features = new(["at"]) }, null)));
    }

    [Theory]
    [InlineData("y", double.NaN, "Column 'y': The label is missing.")]
    [InlineData("y", double.PositiveInfinity, "Column 'y': A label is infinite")]
    [InlineData("weight", -1, "Column 'weight': A weight is negative: -1.")]
    [InlineData("margin", double.NaN, "Column 'margin': The base margin is missing.")]
    [InlineData("b b", double.NegativeInfinity, "Column 'b b': The value is infinite")]
    public void ABadValueIsReportedUnderTheUsersName(string column, double value, string cause)
    {
        double[] values = _table.Numbers(column);
        values[200] = value;
        LocalFrame frame = _session.CreateFrame(_table.With((column, values)));
        Assert.StartsWith(
            cause, Cause(() => frame.Train(Regression with { Weight = "weight", BaseMargins = ["margin"] }, 2)));
    }

    [Theory]
    [InlineData("A row has 1 elements, but 2 are expected.", 1.0)]
    [InlineData("An element is infinite, or too large for float32.", 1.0, 1e300)]
    public void ABadArrayIsReportedUnderTheUsersName(string cause, params double[] row)
    {
        RecordBatch Rows(double[] only) => Columns.Table(("x", new[] { only }), ("y", new[] { 1.0 }));
        LocalFrame frame = _session.CreateFrame(Rows([1, 2]), Rows(row));
        Assert.StartsWith(
            $"Column 'x': {cause}", Cause(() => frame.Train(Regression with { Features = new(["x"]) }, null)));
    }

    [Theory]
    [InlineData(true, "It is true in every row")]
    [InlineData(false, "It is true in no row")]
    public void AValidationIndicatorMustLeaveRowsOnBothSides(bool flag, string cause)
    {
        LocalFrame frame = _session.CreateFrame(_table.With(("held", Enumerable.Repeat(flag, _table.Length))));
        TrainTask task = Regression with { ValidationIndicator = "held", EarlyStoppingRounds = 1 };
        Assert.StartsWith($"Column 'held': {cause}", Cause(() => frame.Train(task, 2)));
    }
}
