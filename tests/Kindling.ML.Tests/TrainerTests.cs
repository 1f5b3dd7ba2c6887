using Kindling.Tests.Support;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML.Tests;

public class TrainerTests : PipelineTest
{
    [Theory]
    [MemberData(nameof(Tasks))]
    public void TheModelIsThatOfBoosterTrainWhetherVectorsAreDenseOrSparse(string task)
    {
        Row[] rows = Rows();
        List<string> kinds = [.. rows.Select(row => row.Kind).Distinct()];
        (Func<Row, float> Label, BoosterOptions Options) direct = task switch
        {
            "regression" => (row => row.Amount, new()),
            "binary" => (row => row.Flag ? 1 : 0, new() { Objective = Objective.BinaryLogistic }),
            "multiclass" => (row => kinds.IndexOf(row.Kind), new() { Objective = Objective.Softprob, ClassCount = 3 }),
            _ => (row => row.Grade, new() { Objective = Objective.RankNdcg }),
        };
        using var data = DMatrix.FromDense(Table(rows), rows.Length, Width, rows.Select(direct.Label).ToArray(), new()
        {
            Weights = rows.Select(row => row.Weight).ToArray(),
            GroupIds = task == "ranking" ? rows.Select(row => (long)row.GroupId).ToArray() : default,
        });
        using Booster expected = Booster.Train(data, direct.Options, Quick.Rounds);
        KindlingTrainerOptions weighted = Quick with { ExampleWeightColumnName = nameof(Row.Weight) };
        IDataView sparse = View(rows.Select(row => row.Sparse()));
        var model = Pipeline(task, weighted).Fit(sparse);

        Assert.Equal(Trees(expected), Trees(Fit(task, rows, weighted)));
        Assert.Equal(Trees(expected), Trees(model.LastTransformer.Model));
        Assert.Equal(
            expected.Predict(data, new() { Kind = task == "binary" ? PredictionKind.Margin : PredictionKind.Value }),
            Scores(model.Transform(sparse)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WideSparseVectorsGiveTheModelOfTheirDenseTable(bool zeroIsMissing)
    {
        // More than one batch, and sparse enough to be streamed.
        IDataView words = Context.Transforms.Categorical
            .OneHotHashEncoding("Words", nameof(Row.Amount), numberOfBits: 12)
            .Append(Context.Transforms.Concatenate("Words", "Words", nameof(Row.Features)))
            .Fit(View())
            .Transform(View());
        using DMatrix table = words.ToDMatrix(
            new() { Features = ["Words"], Labels = [nameof(Row.Amount)] },
            new() { Missing = zeroIsMissing ? 0 : float.NaN });
        using Booster expected = Booster.Train(table, Quick.Booster, Quick.Rounds);

        KindlingTransformer model = Trainer("regression", Quick with
        {
            FeatureColumnName = "Words",
            LabelColumnName = nameof(Row.Amount),
            ZeroIsMissing = zeroIsMissing,
        }).Fit(words);

        Assert.Equal(expected.Predict(table), Scores(model.Transform(words)));
        Assert.Equal(expected.Predict(table), Scores(Reload(model).Transform(words)));
    }

    [Fact]
    public void AQuerysScatteredRowsAreBroughtTogether()
    {
        IEnumerable<Row> dealt = Rows().Index().OrderBy(entry => entry.Index % 10).Select(entry => entry.Item);

        Assert.Equal(Trees(Fit("ranking", Rows())), Trees(Fit("ranking", dealt)));
    }

    [Theory]
    [InlineData("regression")]
    [InlineData("multiclass")]
    public void RowsWithoutALabelAreLeftOutWithAWarning(string task)
    {
        var logger = new RecordingLogger();
        Row[] rows = [.. Rows(7, seed: 2).Select(row => row with { Amount = float.NaN, Kind = "" }), .. Rows()];

        Booster booster = Fit(task, rows, Quick with { Training = new() { Logger = logger } });

        Assert.Equal(Trees(Fit(task, Rows())), Trees(booster));
        Assert.Contains("7 rows are left out", Assert.Single(logger.Warnings));
    }

    [Fact]
    public void AClassWithoutRowsKeepsItsPlace()
    {
        IDataView all = Label("multiclass").Fit(View()).Transform(View());
        IDataView some = Context.Data.FilterRowsByColumn(all, nameof(Row.Amount), lowerBound: -1);

        IDataView scored = Trainer("multiclass").Fit(some).Transform(all);

        Assert.Equal(3, ((VectorDataViewType)scored.Schema["Score"].Type).Size);
        Assert.Equal(2, scored.GetColumn<uint>("PredictedLabel").Distinct().Count());
    }

    [Fact]
    public void EarlyStoppingMatchesTheValidationClassesByName()
    {
        IDataView Keyed(IEnumerable<Row> rows) => Label("multiclass").Fit(View(rows)).Transform(View(rows));
        Row[] noisy = [.. Rows(seed: 2).Select((row, index) => index % 4 == 0 ? row with { Kind = "low" } : row)];
        KindlingTrainer trainer =
            Trainer("multiclass", Quick with { Rounds = 200, Training = new() { EarlyStoppingRounds = 3 } });

        Booster[] models =
        [
            trainer.Fit(Keyed(Rows()), Keyed(noisy.OrderBy(row => row.Kind))).Model,
            trainer.Fit(Keyed(Rows()), Keyed(noisy.OrderByDescending(row => row.Kind))).Model,
        ];

        Assert.InRange(models[0].Rounds, 2, 50);
        Assert.Equal("validation", Assert.Single(models[0].History).Set);
        Assert.Equal(models[0].BestScore, models[1].BestScore);
    }

    [Fact]
    public void ContinuingFindsTheClassesByNameAndScoresInTheNewKeysOrder()
    {
        Row[] later = [.. Rows(seed: 2).OrderByDescending(row => row.Kind)];
        var first = Pipeline("multiclass").Fit(View(Rows().OrderBy(row => row.Kind)));
        KindlingTrainerOptions options = Quick with { Training = new() { InitialModel = first.LastTransformer.Model } };
        IDataView keyedAlike = first.First().Transform(View(later));

        KindlingTransformer continued = Trainer("multiclass", options).Fit(keyedAlike);

        Assert.Equal(2 * Quick.Rounds, continued.Model.Rounds);
        Assert.InRange(Quality("multiclass", continued.Transform(keyedAlike)), 0.95, 1);

        // Three classes that turn by one place, so that the order is not its own inverse.
        IDataView keyedAnew = Context.Transforms.Conversion
            .MapValueToKey("Label", nameof(Row.Kind), keyData: Context.Data.LoadFromEnumerable(
                "low middle high".Split(' ').Select(kind => new { Kind = kind })))
            .Fit(View(later))
            .Transform(View(later));
        KindlingTransformer turned = Trainer("multiclass", options).Fit(keyedAnew);
        float[] expected =
            [.. Scores(continued.Transform(keyedAlike)).Chunk(3).SelectMany(row => new[] { row[1], row[2], row[0] })];

        Assert.Equal(Trees(continued.Model), Trees(turned.Model));
        Assert.All([turned, Reload(turned)], model =>
        {
            Assert.Equal(expected, Scores(model.Transform(keyedAnew)));
            Assert.InRange(Quality("multiclass", model.Transform(keyedAnew)), 0.95, 1);
        });
        AssertRefused(
            "Column 'Label': Its classes are", () => Fit("multiclass", later.Where(row => row.Kind != "low"), options));

        string checkpoint = Path.GetTempFileName();
        try
        {
            first.LastTransformer.Model.Save(checkpoint);
            options = Quick with { Rounds = 2 * Quick.Rounds, Training = new() { ResumeFrom = checkpoint } };

            Assert.Equal(Trees(continued.Model), Trees(Trainer("multiclass", options).Fit(keyedAlike).Model));
            Assert.Equal(Trees(continued.Model), Trees(Fit("multiclass", later, options)));
        }
        finally
        {
            File.Delete(checkpoint);
        }
    }

    [Theory]
    [InlineData("regression", Objective.PseudoHuberError)]
    [InlineData("binary", Objective.BinaryLogitRaw)]
    [InlineData("ranking", Objective.RankPairwise)]
    public void ContinuingTakesWhatIsNotSetFromTheInitialModel(string task, Objective objective)
    {
        KindlingTrainerOptions tuned =
            Quick with { Booster = new() { Objective = objective, LearningRate = 0.1, Subsample = 0.5, Seed = 3 } };
        using Booster first = Fit(task, Rows(), tuned);
        KindlingTrainerOptions bare = Quick with { Training = new() { InitialModel = first } };
        using MemoryStream unbroken = new(), continued = new();

        Fit(task, Rows(), tuned with { Rounds = 2 * Quick.Rounds }).Save(unbroken);
        Fit(task, Rows(), bare).Save(continued);

        Assert.Equal(unbroken.ToArray(), continued.ToArray());
        Assert.Equal(["eta", "seed", "subsample"], first.Parameters.Keys);
        Assert.Contains(
            "does not suit", Assert.Throws<ArgumentException>(() => Fit("multiclass", Rows(), bare)).Message);
    }

    [Fact]
    public void SlotNamesNameTheFeatures()
    {
        KindlingTrainer trainer =
            Trainer("binary", Quick with { LabelColumnName = "Flag", CategoricalSlots = ["Grade"] });

        KindlingTransformer model = trainer.Fit(Gather("Weight", "Grade"));

        Assert.Equal(["Weight", "Grade"], model.Model.FeatureNames);
        Assert.Equal([false, true], Enumerable.Range(0, 2).Select(model.Model.IsCategorical));
        AssertRefused("'Grade' is marked as categorical, but", () => trainer.Fit(Gather("Weight")));
        AssertRefused("the slots have no distinct names", () => trainer.Fit(Gather("Grade", "Grade")));
    }

    [Theory]
    [InlineData("regression", "Kind", "Features", "Column 'Kind': It must be Single, but is text")]
    [InlineData("binary", "Amount", "Features", "Column 'Amount': It must be Boolean, but is Single")]
    [InlineData("multiclass", "Kind", "Features", "It must be a key, but is text. The transform MapValueToKey")]
    [InlineData("ranking", "Grade", "Amount", "Column 'Amount': It must be a vector of Single")]
    [InlineData("regression", "Price", "Features", "Column 'Price': The data has no column of this name")]
    public void AWrongColumnIsNamedAloneAndInAPipeline(string task, string label, string features, string message)
    {
        KindlingTrainer trainer = Trainer(task, new() { LabelColumnName = label, FeatureColumnName = features });

        AssertRefused(message, () => trainer.Fit(View()));
        AssertRefused(message, () => Label(task).Append(trainer).Fit(View()));
    }

    [Fact]
    public void ABadValueIsPlacedByItsRowInTheView()
    {
        IDataView Spoilt(Func<Row, Row> spoil) => View(Rows().Select(
            (row, index) => index < 5 ? row with { Grade = float.NaN } : index == 20 ? spoil(row) : row));
        IDataView infinite = Spoilt(row => row with { Features = new(Width, [0, float.PositiveInfinity, 0, 0]) });
        KindlingTrainerOptions options = Quick with { LabelColumnName = "Grade", ExampleWeightColumnName = "Weight" };
        KindlingTrainer trainer = Trainer("regression", options);

        AssertRefused("Row 20, column 'f1'", () => trainer.Fit(infinite));
        AssertRefused("Validation set 'validation', row 20, column 'f1'", () => trainer.Fit(View(), infinite));
        AssertRefused("Row 20", () => trainer.Fit(Spoilt(row => row with { Weight = -1 })));
        AssertRefused(
            "Row 20, column 'Features': The vector has 1 slots",
            () => trainer.Fit(Spoilt(row => row with { Features = new(1, [0]) })));
        AssertRefused(
            "Row 20, column 'GroupId': The query is missing",
            () => Trainer("ranking", options).Fit(Spoilt(row => row with { GroupId = uint.MaxValue })));
        AssertRefused("no rows", () => trainer.Fit(View([])));
        AssertRefused("Every row's label is missing", () => trainer.Fit(Context.Data.TakeRows(infinite, 5)));
    }

    [Fact]
    public void OptionsThatDoNotSuitTheTaskAreRefused()
    {
        string Refusal(string task, BoosterOptions booster) =>
            Assert.Throws<ArgumentException>(() => Fit(task, Rows(), new() { Booster = booster })).Message;

        Assert.Contains("Poisson does not suit Ranking", Refusal("ranking", new() { Objective = Objective.Poisson }));
        Assert.Contains("key has 3 classes", Refusal("multiclass", new() { ClassCount = 4 }));
        Assert.Contains(
            "its own trainer",
            Refusal("regression", new() { Objective = Objective.QuantileError, Quantiles = [0.1, 0.9] }));
    }
}
