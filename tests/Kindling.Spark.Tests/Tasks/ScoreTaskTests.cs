using Apache.Arrow;
using Kindling.Spark.Tasks;
using static Kindling.Spark.Tests.Jobs;

namespace Kindling.Spark.Tests;

public sealed class ScoreTaskTests : IDisposable
{
    private static readonly TrainTask Classes = Regression with { Labels = ["class"], LabelUse = LabelUse.Class };

    private readonly LocalSession _session = new() { BatchRows = 128 };
    private readonly RecordBatch _table = Sample();

    public void Dispose() => _session.Dispose();

    [Fact]
    public void ValuesLeavesAndContributionsAreTheBoostersOwn()
    {
        TrainTask task = Regression with { Features = new(["a", "town"]) { Missing = 0 }, BaseMargins = ["margin"] };
        LocalFrame frame = _session.CreateFrame(_table.Where(_ => false), _table);
        using Booster model = frame.Train(task);
        LocalFrame scored = frame.Score(
            task,
            model,
            Prediction,
            new("leaves", ColumnKind.Array, ScoreContent.Leaves),
            new("shap", ColumnKind.Vector, ScoreContent.Contributions));

        using DMatrix data = DMatrix.FromArrow(
            _table, new() { Features = ["a", "town"], BaseMargins = ["margin"] }, new() { Missing = 0 });
        IEnumerable<double> Expected(PredictionKind kind) =>
            model.Predict(data, new() { Kind = kind }).Select(value => (double)value);
        Assert.Equal(Expected(PredictionKind.Value), scored.Numbers("prediction"));
        Assert.Equal(Expected(PredictionKind.Leaf).Chunk(4), scored.Vectors("leaves"));
        Assert.Equal(Expected(PredictionKind.Contributions).Chunk(3), scored.Vectors("shap"));
    }

    [Theory]
    [InlineData(Objective.BinaryLogistic, false, 0, 1, 1)]
    [InlineData(Objective.BinaryLogistic, true, -1, 1, 1)]
    [InlineData(Objective.Softprob, false, 0, 1, 2)]
    [InlineData(Objective.Softprob, true, 2, 9, 10)]
    public void NumberedClassesArePredictedInTheirOwnTerms(Objective objective, bool isMapped, params int[] classes)
    {
        int[] labels = [.. _table.Numbers("grade").Select(grade => classes[(int)grade])];
        LocalFrame frame = _session.CreateFrame(_table.With(("class", labels)));
        using Booster model = frame.Train(Classes, 2);
        Assert.Equal(objective, model.Objective);
        Assert.Equal(isMapped ? classes.Distinct().Select(label => ValueText.Spell(label)) : null, model.ClassNames);

        LocalFrame scored = frame.Score(Classes, model, Prediction, Raw, Probability);
        (double[][] raw, double[][] chances) = (scored.Vectors("raw"), scored.Vectors("probability"));
        Assert.Equal(chances.Select(row => (double)classes[row.IndexOf(row.Max())]), scored.Numbers("prediction"));

        using DMatrix data = DMatrix.FromArrow(_table, new() { Features = Classes.Features.Names });
        bool isBinary = objective == Objective.BinaryLogistic;
        Assert.Equal(
            model.Predict(data, new() { Kind = PredictionKind.Margin })
                .SelectMany(margin => isBinary ? new double[] { -margin, margin } : [margin]),
            raw.SelectMany(row => row));
        Assert.Equal(
            model.Predict(data).SelectMany(value => isBinary ? new double[] { 1 - value, value } : [value]),
            chances.SelectMany(row => row),
            (expected, actual) => Math.Abs(expected - actual) < 1e-6);
    }

    [Theory]
    [InlineData("only")]
    [InlineData("b", "a")]
    [InlineData("2", "10", "1")]
    public void TextClassesArePredictedAsText(params string[] classes)
    {
        string[] labels = [.. Enumerable.Repeat(classes, 20).SelectMany(names => names)];
        LocalFrame frame = _session.CreateFrame(Columns.Table(("x", labels), ("class", labels)));
        TrainTask task = Classes with { Features = new(["x"]) };
        using Booster model = frame.Train(task, 3);
        Assert.Equal(classes.Order(StringComparer.Ordinal), model.ClassNames);
        Assert.Equal(labels, frame.Score(task, model, Prediction with { Kind = ColumnKind.Text }).Texts("prediction"));
    }

    [Theory]
    [InlineData("y", "eta=1", "is not a class; classes are whole numbers or text.")]
    [InlineData("grade", "objective=binary:logistic", "binary:logistic needs two classes, but there are 3 (0, 1, 2)")]
    [InlineData("grade", "num_class=2", "num_class is 2, but there are 3 classes: 0, 1, 2.")]
    public void LabelsThatCannotBeTheClassesAreRefused(string label, string parameter, string reason)
    {
        TrainTask task = Classes with { Labels = [label], Parameters = [parameter] };
        string cause = Cause(() => _session.CreateFrame(_table).Train(task, 2));
        Assert.StartsWith($"Column '{label}': ", cause);
        Assert.Contains(reason, cause);
    }

    [Fact]
    public void AForestsProbabilitiesAreClassFrequencies()
    {
        LocalFrame frame = _session.CreateFrame(Columns.Table(
            ("x", new double[] { 0, 0, 0, 0, 1, 1, 1, 1 }), ("class", new[] { 1, 1, 1, 2, 2, 3, 3, 3 })));
        TrainTask task = Classes with
        {
            Features = new(["x"]),
            LabelUse = LabelUse.OneHot,
            Parameters = ["eta=1", "lambda=0", "num_parallel_tree=4"],
            Rounds = 1,
        };
        using Booster model = frame.Train(task, 2);
        LocalFrame scored = frame.Score(task, model, Prediction, Raw, Probability);

        Assert.Equal(4, model.TreeCount);
        Assert.Equal([1, 1, 1, 1, 3, 3, 3, 3], scored.Numbers("prediction"));
        Assert.Equal([0.75, 0.25, 0], scored.Vectors("probability")[0].Select(share => Math.Round(share, 5)));
        Assert.Equal([0, 1, 3], scored.Vectors("raw")[7].Select(votes => Math.Round(votes, 5)));
    }

    [Theory]
    [InlineData("all", 10)]
    [InlineData("sqrt", 4)]
    [InlineData("log2", 4)]
    [InlineData("onethird", 4)]
    [InlineData("0.25", 3)]
    [InlineData("1.0", 10)]
    [InlineData("1", 1)]
    [InlineData("99", 10)]
    public void AFeatureSubsetRoundsUp(string strategy, int count) =>
        Assert.Equal(count, FeatureSubset.Count(strategy, 10));

    [Fact]
    public void AFeatureSubsetIsTakenOfAVectorsElements()
    {
        LocalFrame frame = _session.CreateFrame(_table);
        TrainTask task = Regression with { Features = new(["vector"]) };
        string[] Trees(TrainTask own) => frame.Train(own).Dump(statistics: true);

        string[] subset = Trees(task with { FeatureSubsetStrategy = "sqrt" });
        Assert.Equal(Trees(task with { Parameters = ["colsample_bynode=0.7"] }), subset);
        Assert.NotEqual(Trees(task), subset);
    }

    [Fact]
    public void OneVsRestChoosesTheClassWhoseModelIsSurest()
    {
        LocalFrame frame =
            _session.CreateFrame(_table.With(("class", _table.Numbers("grade").Select(grade => grade + 9))));
        string[] classes = ClassesTask.Read(frame.RunTogether(new ClassesTask("class").On(2), default));
        Assert.Equal(["9", "10", "11"], classes);

        Booster[] models = [.. classes.Select(name => frame.Train(Classes with { PositiveClass = name }))];
        var task = new ScoreTask
        {
            Features = Classes.Features,
            LabelUse = LabelUse.Class,
            OneVsRestClasses = classes,
            Outputs = [Prediction, Raw],
        };
        LocalFrame scored = frame.Score(task, ModelBundle.Pack(models));
        double[][] raw = scored.Vectors("raw");
        Assert.Equal(
            frame.Score(Classes, models[1], Raw).Vectors("raw").Select(row => row[1]), raw.Select(row => row[1]));
        Assert.Equal(raw.Select(row => 9.0 + row.IndexOf(row.Max())), scored.Numbers("prediction"));
        Assert.InRange(
            scored.Numbers("prediction").Zip(frame.Numbers("class")).Count(row => row.First == row.Second), 200, 300);
    }

    [Fact]
    public void SeveralTargetsNeedAnArrayAndFeaturesTheModelsWidth()
    {
        LocalFrame frame = _session.CreateFrame(_table);
        TrainTask task = Regression with { Features = new(["a", "c"]), Labels = ["array"] };
        using Booster model = frame.Train(task, 2);

        LocalFrame scored = frame.Score(task, model, Prediction with { Kind = ColumnKind.Array });
        Assert.Equal(3, scored.Vectors("prediction")[0].Length);
        Assert.Equal(
            "Column 'prediction': It holds one number, but the model gives 3 a row.",
            Cause(frame.Score(task, model, Prediction).Collect));
        Assert.Equal(
            "Column 'vector': A row has 3 elements, but 2 are expected.",
            Cause(frame.Score(task with { Features = new(["vector"]) }, model, Raw).Collect));
    }
}
