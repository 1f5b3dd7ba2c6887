using Kindling.ML.Tests.Onnx;
using Kindling.Testing;
using Microsoft.Extensions.Logging;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML.Tests;

/// <summary>With an effort, the trainers give the library's automatic fit.</summary>
public sealed class AutomaticTests : PipelineTest
{
    private static readonly KindlingTrainerOptions Automatic =
        new() { Effort = Effort.Quick, Booster = new() { Threads = 1 } };

    private static readonly AutomaticOptions Library = new() { Effort = Effort.Quick };

    [Theory]
    [MemberData(nameof(Tasks))]
    public void EachTaskLearnsAndKeepsItsReportInAFile(string task)
    {
        TransformerChain<KindlingTransformer> model = Pipeline(task, Automatic).Fit(View());
        FitReport report = model.LastTransformer.Model.FitReport!;
        IDataView fresh = View(Rows(seed: 2));
        Assert.InRange(Quality(task, model.Transform(fresh)), 0.9, 1);
        Assert.Equal(task == "ranking" ? HoldOutKind.Groups : HoldOutKind.Rows, report.HeldOutBy);

        ITransformer loaded = Reload(model);
        using Booster trees = loaded.GetBooster();
        Assert.Equivalent(report, trees.FitReport, strict: true);
        Assert.Equal(Scores(model.Transform(fresh)), Scores(loaded.Transform(fresh)));
    }

    [Theory]
    [InlineData("regression", Objective.SquaredError)]
    [InlineData("binary", Objective.BinaryLogistic)]
    public void OnlyWhatWasSetHolds(string task, Objective objective)
    {
        Row[] rows = Rows();
        BoosterOptions options = Automatic.Booster with { MaxDepth = 3 };
        using DMatrix data = Matrix(rows, row => task == "binary" ? (row.Flag ? 1 : 0) : row.Amount);
        using var expected = Booster.Train(data, options with { Objective = objective }, Library);

        AssertSame(expected, Fit(task, rows, Automatic with { Booster = options }));
    }

    [Fact]
    public void ItChoosesOnTheValidationViewWithTheGivenPatience()
    {
        (Row[] rows, Row[] others) = (Rows(), Rows(80, seed: 2));
        KindlingTrainer trainer = Regression(Automatic with { Training = new() { EarlyStoppingRounds = 2 } });
        using DMatrix data = Matrix(rows, row => row.Amount), validation = Matrix(others, row => row.Amount);
        using var expected = Booster.Train(
            data, Automatic.Booster, Library with { Validation = validation, EarlyStoppingRounds = 2 });

        AssertSame(expected, trainer.Fit(View(rows), View(others)).Model);

        others[0].Amount = float.NaN;
        others[7].Amount = float.PositiveInfinity;
        var error = Assert.Throws<DataValidationException>(() => trainer.Fit(View(rows), View(others)));
        Assert.Equal((7, "validation"), (error.Row, error.Set));
    }

    [Theory]
    [InlineData(nameof(Dated.Number))]
    [InlineData(nameof(Dated.Day))]
    [InlineData(nameof(Dated.Moment))]
    public void ItHoldsOutTheLatestRows(string column)
    {
        Row[] rows = Rows();
        double[] days = [.. rows.Select((_, index) => index * 7.0 % 30)];
        using DMatrix data = Matrix(rows, row => row.Amount);
        using var expected = Booster.Train(data, Automatic.Booster, Library with { Times = days });

        // A row without a label is left out, and so must its time be.
        IDataView view = Context.Data.LoadFromEnumerable(
            rows.Zip(days, Dated.Of).Prepend(Dated.Of(rows[0] with { Amount = float.NaN }, 99)));
        AssertSame(expected, Regression(Automatic with { TimeColumnName = column }).Fit(view).Model);
        Assert.Equal(HoldOutKind.Time, expected.FitReport!.HeldOutBy);
    }

    [Fact]
    public void AWrongTimeColumnIsNamed()
    {
        Row[] rows = Rows();
        rows[5].Weight = float.NaN;
        Func<object> By(string column) => () => Regression(Automatic with { TimeColumnName = column }).Fit(View(rows));

        AssertRefused("Row 5, column 'Weight': The time is missing", By(nameof(Row.Weight)));
        AssertRefused("'Kind': It must be a number, a DateTime", By(nameof(Row.Kind)));
    }

    [Fact]
    public void ItTellsOfProgressAndResumesAfterCancellation()
    {
        var whole = new Listener();
        Booster expected = Regression(Automatic with { Training = new() { Progress = whole, Logger = whole } })
            .Fit(View()).Model;
        Assert.Equal(Enumerable.Range(0, whole.Rounds[0].TotalRounds), whole.Rounds.Select(round => round.Round));
        Assert.Contains(whole.Lines, line => line.Contains("candidates. The best rmse is"));

        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            using var stop = new CancellationTokenSource();
            string path = Path.Combine(folder.FullName, "checkpoint.ubj");
            var training = new TrainingOptions { CheckpointPath = path, Progress = new Listener(stop) };
            Assert.Throws<TrainingCanceledException>(
                () => Regression(Automatic with { Training = training }).Fit(View(), null, stop.Token));

            var rest = new Listener();
            training = training with { ResumeFrom = path, Progress = rest };
            AssertSame(expected, Regression(Automatic with { Training = training }).Fit(View()).Model);
            Assert.InRange(rest.Rounds.Count, 1, whole.Rounds.Count - 1);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [Fact]
    public void WhatAnAutomaticFitCannotDoIsRefused()
    {
        void Refused(string words, KindlingTrainerOptions options) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(() => Regression(options)).Message);
        void RefusedOf(string name, TrainingOptions training) =>
            Refused($"Effort cannot go with Training.{name}", Automatic with { Training = training });

        Refused("Effort cannot go with Rounds", Automatic with { Rounds = 100 });
        Refused("dropout", Automatic with { Booster = new() { DropRate = 0.1 } });
        Refused("Effort is 9", Automatic with { Effort = (Effort)9 });
        Refused("TimeColumnName needs an Effort", Quick with { TimeColumnName = "Weight" });
        RefusedOf("InitialModel", new() { InitialModel = Fit("regression", Rows()) });
        RefusedOf("ShouldStop", new() { ShouldStop = _ => false });
        RefusedOf("ShouldScoreTraining", new() { ShouldScoreTraining = _ => false });
        RefusedOf("LearningRateSchedule", new() { LearningRateSchedule = _ => 0.1 });
        RefusedOf("EarlyStoppingTolerance", new() { EarlyStoppingTolerance = 0.1 });
        RefusedOf("CheckpointInterval", new() { CheckpointInterval = 10 });

        KindlingTrainer byTime = Regression(Automatic with { TimeColumnName = "Weight" });
        Assert.Contains("only one of", Assert.Throws<ArgumentException>(() => byTime.Fit(View(), View())).Message);
    }

    [Fact]
    public void WithoutAnEffortBoostingIsPlain()
    {
        Booster plain = Fit("regression", Rows(), Automatic with { Effort = null });

        Assert.Equal((100, null), (plain.Rounds, plain.FitReport));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void AFitOnCategoriesPredictsTheSameInOnnx(int statistics)
    {
        var random = new Random(1);
        float[] effects = [.. Enumerable.Range(0, 80).Select(_ => random.NextSingle())];
        Row[] rows = Rows(600);
        foreach (Row row in rows)
        {
            row.Grade = random.Next(effects.Length);
            row.Amount = (5 * effects[(int)row.Grade]) + row.Weight;
        }

        BoosterOptions options = Automatic.Booster with { CategoryStatistics = statistics };
        Booster booster = Context.Transforms.Concatenate("Features", nameof(Row.Grade), nameof(Row.Weight))
            .Append(Regression(Automatic with { Booster = options, CategoricalSlots = [nameof(Row.Grade)] }))
            .Fit(View(rows)).LastTransformer.Model;

        Assert.True(booster.IsCategorical(0) && booster.GetImportance()[0] > 0);
        Exported.AssertAgrees(booster);
        Exported.AssertAgrees(booster, [.. Enumerable.Range(0, 90).SelectMany(code => new[] { code, 2f })]);
    }

    [Fact]
    public void GetBoosterCopiesTheTreesOfTheLastTrainer()
    {
        var model = Pipeline("regression").Append(Pipeline("multiclass"))
            .Append(Context.Transforms.CopyColumns("Copy", "Score")).Fit(View());
        string expected = Trees(Fit("multiclass", Rows()));

        foreach (ITransformer form in new[] { model, model, Reload(model) })
        {
            using Booster copy = form.GetBooster();
            Assert.Equal(expected, Trees(copy));
        }

        using Booster old =
            Context.Model.Load(Locations.TestData("kindling-0.1/mlnet-regression.zip"), out _).GetBooster();
        Assert.Equal((Width, null), (old.FeatureCount, old.FitReport));
        Assert.Throws<ArgumentException>(Label("binary").Fit(View()).GetBooster);
    }

    private static DMatrix Matrix(Row[] rows, Func<Row, float> label) =>
        DMatrix.FromDense(Table(rows), rows.Length, Width, rows.Select(label).ToArray());

    private static void AssertSame(Booster expected, Booster actual)
    {
        Assert.Equal(Trees(expected), Trees(actual));
        Assert.Equivalent(expected.FitReport, actual.FitReport, strict: true);
    }

    private KindlingTrainer Regression(KindlingTrainerOptions options) =>
        Trainer("regression", options with { LabelColumnName = nameof(Row.Amount) });

    private sealed class Dated
    {
        [VectorType(Width)]
        public VBuffer<float> Features { get; set; }

        public float Amount { get; set; }

        public long Number { get; set; }

        public DateTime Day { get; set; }

        public DateTimeOffset Moment { get; set; }

        public static Dated Of(Row row, double day) => new()
        {
            Features = row.Features,
            Amount = row.Amount,
            Number = (long)day,
            Day = DateTime.UnixEpoch.AddDays(day),
            Moment = DateTimeOffset.UnixEpoch.AddMinutes(day).ToOffset(TimeSpan.FromHours(day % 5)),
        };
    }

    /// <summary>Keeps what it is told, and may cancel at the first round.</summary>
    private sealed class Listener(CancellationTokenSource? stop = null) : IProgress<TrainingProgress>, ILogger
    {
        public List<TrainingProgress> Rounds { get; } = [];

        public List<string> Lines { get; } = [];

        public void Report(TrainingProgress value)
        {
            Rounds.Add(value);
            stop?.Cancel();
        }

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter) => Lines.Add(formatter(state, exception));
    }
}
