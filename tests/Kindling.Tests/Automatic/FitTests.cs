using Kindling.Testing;
using Kindling.Tests.Conformance;
using Kindling.Tests.Support;
using Kindling.Tests.Training;

namespace Kindling.Tests.Automatic;

/// <summary>What an automatic fit makes of each kind of task.</summary>
public class FitTests
{
    public static TheoryData<Objective> Objectives => [.. Enum.GetValues<Objective>()];

    [Theory]
    [MemberData(nameof(Objectives))]
    public void EveryObjectiveBeatsAConstantOnAnyThreads(Objective objective)
    {
        bool ranks = objective.Task() == ModelTask.Ranking;
        DMatrix Data() => EveryObjectiveTests.Labelled(objective)
            .Dense(Toy.Categorical with { GroupSizes = ranks ? Enumerable.Repeat(20L, 15).ToArray() : null });
        BoosterOptions options =
            new() { Objective = objective, Quantiles = [0.2, 0.8], Expectiles = [0.3], Threads = 1 };
        using Booster model = Data().Fitted(options);
        FitReport report = model.FitReport!;

        Assert.True(ranks ? report.Score > report.ConstantScore : report.Score < report.ConstantScore, $"{report}");
        Assert.Equal(1, report.Candidates.Sum(candidate => candidate.Weight), 1e-9);
        Assert.Equal(report.Candidates.Where(candidate => candidate.Weight > 0)
            .Sum(candidate => candidate.Rounds), model.Rounds);
        Assert.Equal(model.Reload().File(), Data().Fitted(options with { Threads = 3 }).File());
    }

    [Theory]
    [InlineData(Effort.Quick)]
    [InlineData(Effort.Normal)]
    [InlineData(Effort.Best)]
    public void ItBeatsPlainBoostingAndItsScoreHoldsOnNewRows(Effort effort)
    {
        Shops training = Shops.Make(2000, shops: 200, effect: 1, seed: 1);
        Shops test = Shops.Make(10_000, shops: 200, effect: 1, seed: 2);
        using Booster model = training.Dense().Fitted(fit: new() { Effort = effort });
        using Booster plain = training.Dense().Train(new(), rounds: 100);
        Assert.True(test.ErrorOf(model) < 0.9 * test.ErrorOf(plain));
        Assert.InRange(model.FitReport!.Score / test.ErrorOf(model), 0.94, 1.08);
    }

    [Fact]
    public void TheModelIsTheBlendThatItReports()
    {
        Toy table = Toy.Make(600);
        using Booster model = table.Dense(Toy.Categorical).Fitted(fit: new());
        double[] expected = new double[table.Rows];
        FitCandidate[] members = [.. model.FitReport!.Candidates.Where(candidate => candidate.Weight > 0)];
        foreach (FitCandidate member in members)
        {
            using Booster alone =
                table.Dense(Toy.Categorical).Train(BoosterOptions.Parse(member.Parameters), member.Rounds);
            expected =
                [.. expected.Zip(alone.Predict(table.Values, table.Rows), (sum, own) => sum + (member.Weight * own))];
        }

        Assert.True(members.Length > 1);
        Close.Equal(
            expected, [.. model.Predict(table.Values, table.Rows).Select(value => (double)value)], 1e-4, "Values");
    }

    [SkippableFact]
    public void XGBoostPredictsAndExplainsTheSame()
    {
        Peer.Require();
        Shops rows = Shops.Make(1500, shops: 100, effect: 3, seed: 1);
        using Booster model = rows.Dense(new() { CategoricalFeatures = [1] })
            .Fitted(new() { CategoryStatistics = 16, MaxCategoriesForOneHot = 4 });
        using var saved = new MemoryStream();
        model.Save(saved);
        using var peer = XGBoostBooster.Load(saved.ToArray());
        using XGBoostMatrix theirs = XGBoostMatrix.FromDense(rows.Values, 1500, 2, 1).SetCategorical([false, true]);
        Assert.All([PredictionKind.Value, PredictionKind.Contributions], kind => Close.Equal(
            peer.Predict(theirs, Enum.Parse<XGBoostPrediction>($"{kind}")),
            model.Predict(rows.Values, 1500, new() { Kind = kind }),
            1e-4,
            $"{kind}"));
    }

    [Fact]
    public void WhatTheCallerSetHoldsInEveryMember()
    {
        Toy table = Toy.Make(600);
        BoosterOptions options = new() { MaxDepth = 2, LearningRate = 0.2, Lambda = 0, MonotoneConstraints = [0, 1] };
        using Booster model = table.Dense(Toy.Categorical).Fitted(options, new());
        float[] along =
            model.Predict([.. Enumerable.Range(-20, 40).SelectMany(step => new[] { 0, step / 10f, 1, 1, 2 })], 40);

        Assert.Equal(2, model.Model.Trees.Max(tree => tree.Walk().Max(at => at.Depth)));
        Assert.Equal(along.Order(), along);
        Assert.NotEqual(along[0], along[^1]);
        Assert.DoesNotContain(
            model.FitReport!.Candidates.SelectMany(candidate => candidate.Parameters),
            chosen => chosen.Split('=')[0] is "max_depth" or "eta" or "lambda_rows");
    }

    [Fact]
    public void NoDepthCutsShortTheLeavesThatTheCallerAllows()
    {
        using Booster model =
            Toy.Make(4000).Dense().Fitted(new() { GrowPolicy = GrowPolicy.Lossguide, MaxLeaves = 200 });
        Assert.Equal(399, model.Model.Trees.Max(tree => tree.NodeCount));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 0)]
    public void ItWarnsIfAConstantDoesAsWell(float signal, int warnings)
    {
        var logger = new RecordingLogger();
        Toy.Make().Relabel(label => signal * label).Dense().Fitted(fit: Auto.Quick with { Logger = logger }).Dispose();
        Assert.Equal(warnings, logger.Warnings.Count(warning => warning.Contains("no better than a constant")));
    }

    [Fact]
    public void CountsWithAnExposureComeOutRightInTotalAndSoDoesTheConstant()
    {
        var random = new Random(1);
        float[] risk = [.. Enumerable.Range(0, 5000).Select(_ => (float)random.Next(2))];
        float[] exposure = [.. risk.Select(_ => 1f + random.Next(20))];
        float[] claims = [.. risk.Zip(exposure, (high, years) =>
            (float)Enumerable.Range(0, (int)years).Count(_ => random.NextDouble() < 0.02 + (0.04 * high)))];
        using DMatrix data = DMatrix.FromDense(
            risk, 5000, 1, claims, new() { BaseMargins = exposure.Select(years => MathF.Log(years)).ToArray() });
        using Booster model = Booster.Train(data, new() { Objective = Objective.Poisson }, Auto.Quick);
        Assert.InRange(model.Predict(data).Sum() / claims.Sum(), 0.97, 1.03);
        Assert.InRange(model.FitReport!.Score / model.FitReport.ConstantScore, 0.9, 0.99);
    }

    [Fact]
    public void AWeightOnThePositiveClassCountsInTheChoicesToo()
    {
        Toy table = Toy.Make(1000).Relabel(label => label > 3 ? 1 : 0);
        BoosterOptions binary = new() { Objective = Objective.BinaryLogistic };
        FitReport scaled = table.Dense().Fitted(binary with { ScalePositiveWeight = 30 }).Report();
        FitReport weighted = table.Dense(new() { Weights = table.Labels.Select(label => 1 + (29 * label)).ToArray() })
            .Fitted(binary).Report();

        // The constants differ a little, since with scale_pos_weight it is one Newton step, as in XGBoost.
        Assert.InRange(scaled.ConstantScore / weighted.ConstantScore, 0.99, 1.01);
        Assert.InRange(scaled.Score / weighted.Score, 0.9, 1.1);
    }

    [Fact]
    public void RowsOfNoWeightCountForNothing()
    {
        Toy table = Toy.Make(600);
        DMatrixOptions weights = new() { Weights = Enumerable.Range(0, 600).Select(row => row % 3 * 1e-5f).ToArray() };
        Toy spoiled = table with { Labels = [.. table.Labels.Select((label, row) => row % 3 == 0 ? 1e6f : label)] };
        using Booster clean = table.Dense(weights).Fitted();
        using Booster other = spoiled.Dense(weights).Fitted();
        Assert.Equal(table.Dense().PredictWith(clean), table.Dense().PredictWith(other));
        Assert.Equal(400, other.FitReport!.SearchedRows);
        Assert.True(other.FitReport.Score < 0.7 * other.FitReport.ConstantScore);
    }

    [Theory]
    [InlineData("")]
    [InlineData("auc")]
    public void ThirtyRowsWithAClassOfTwoAreEnough(string metric)
    {
        float[] labels = [.. Enumerable.Range(0, 30).Select(row => row < 2 ? 2f : row % 2)];
        float[] values = [.. labels.Select((label, row) => label + (row / 100f))];
        BoosterOptions options = new() { Objective = Objective.Softprob, Metrics = metric == "" ? [] : [metric] };
        using Booster model = DMatrix.FromDense(values, 30, 1, labels).Fitted(options, new());
        float[] chances = model.Predict([0.1f, 1.1f, 2f], 3);
        Assert.True(chances[0] > 0.5 && chances[4] > 0.5, string.Join(' ', chances));
        Assert.True(chances[8] > 2 / 30f);
        Assert.Equal(30, model.FitReport!.HeldOutRows);
        Assert.True(double.IsFinite(model.FitReport.Score));
    }

    [Fact]
    public void FarMoreRowsRaiseTheRateAndOnlyThenTheRoundsUpToALimit()
    {
        SearchBudget budget = SearchBudget.Of(Effort.Normal);
        Assert.Equal((1, 115), LearningRates.ForMoreRows(0.1, 100, growth: 1, budget));
        Assert.Equal((2, 230), LearningRates.ForMoreRows(0.1, 100, growth: 16, budget));
        Assert.Equal((1, 460), LearningRates.ForMoreRows(null, 100, growth: 16, budget));
        Assert.Equal((2, 600), LearningRates.ForMoreRows(0.15, 1000, growth: 100, budget));
    }

    [Fact]
    public void AnyLayoutGivesTheSameTrees()
    {
        Toy table = Toy.Make();
        string expected = table.Dense(Toy.Categorical).Fitted().File();
        Assert.Equal(expected, table.Sparse(Toy.Categorical).Fitted().File());
        Assert.Equal(expected, DMatrix.FromBatches(table.Batches(37), Toy.Categorical).Fitted().File());
    }

    [Fact]
    public void OnlyTheWholeModelHasTheReport()
    {
        using Booster model = Toy.Make().Dense().Fitted();
        using Booster reloaded = model.Reload(ModelFormat.Ubjson);
        using Booster slice = model.Slice(..1);
        using Booster continued = Toy.Make().Dense().Train(training: new() { InitialModel = model });
        Assert.Equivalent(model.FitReport, reloaded.FitReport, strict: true);
        Assert.Null(slice.FitReport);
        Assert.Null(continued.FitReport);
    }

    [Fact]
    public void ABadLabelIsRefusedAtItsOwnRow()
    {
        Toy table = Toy.Make().Relabel(MathF.Abs);
        table.Labels[211] = -1;
        Assert.Equal(211, Assert.Throws<DataValidationException>(() =>
            table.Dense().Fitted(new() { Objective = Objective.Poisson })).Row);
    }

    [Fact]
    public void WhatCannotBeFittedAutomaticallyAsksForTheRounds()
    {
        Assert.Contains("too few rows for an automatic fit: 3", Assert.Throws<DataValidationException>(() =>
            Toy.Make(3).Dense().Fitted()).Message);
        Assert.Contains("Dropout", Assert.Throws<ArgumentException>(() =>
            Toy.Make().Dense().Fitted(new() { DropRate = 0.1 })).Message);
    }
}
