using Kindling.Testing;
using Kindling.Tests.Conformance;
using static Kindling.Tests.LightGbm.Imported;

namespace Kindling.Tests.LightGbm;

/// <summary>Models that LightGBM trains here predict the same in Kindling, and in XGBoost once saved.</summary>
public class TrainedModelTests
{
    private const string Forest = "boosting=rf bagging_fraction=0.6 bagging_freq=1";
    private const int Rounds = 6;

    // The parameters, the objective here, and a margin here for a raw score of one there.
    public static TheoryData<string, Objective, double> Cases => new()
    {
        { "objective=regression", Objective.SquaredError, 1 },
        { "objective=regression use_missing=false", Objective.SquaredError, 1 },
        { "objective=regression zero_as_missing=true", Objective.SquaredError, 1 },
        { "objective=regression zero_as_missing=true num_leaves=80", Objective.SquaredError, 1 },
        { "objective=regression boosting=dart drop_rate=0.5 skip_drop=0", Objective.SquaredError, 1 },
        { "objective=regression min_data_in_leaf=400", Objective.SquaredError, 1 },
        { "objective=regression_l1", Objective.AbsoluteError, 1 },
        { "objective=mape", Objective.AbsoluteError, 1 },
        { "objective=huber reg_sqrt=true", Objective.PseudoHuberError, 1 },
        { "objective=fair", Objective.PseudoHuberError, 1 },
        { "objective=quantile alpha=0.2", Objective.QuantileError, 1 },
        { "objective=poisson", Objective.Poisson, 1 },
        { "objective=gamma", Objective.Gamma, 1 },
        { "objective=tweedie tweedie_variance_power=1.2", Objective.Tweedie, 1 },
        { "objective=binary", Objective.BinaryLogistic, 1 },
        { "objective=binary sigmoid=0.7", Objective.BinaryLogistic, 0.7 },
        { $"objective=binary {Forest}", Objective.BinaryLogistic, 1.0 / Rounds },
        { "objective=cross_entropy", Objective.LogisticRegression, 1 },
        { "objective=multiclass num_class=3", Objective.Softprob, 1 },
        { "objective=multiclass num_class=4 zero_as_missing=true", Objective.Softprob, 1 },
        { $"objective=multiclass num_class=3 {Forest}", Objective.Softprob, 1.0 / Rounds },
        { "objective=multiclassova num_class=3 sigmoid=2", Objective.BinaryLogistic, 2 },
        { "objective=lambdarank", Objective.RankNdcg, 1 },
        { "objective=rank_xendcg", Objective.RankNdcg, 1 },
    };

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void ValuesMarginsAndContributionsAreLightGbms(string parameters, Objective objective, double scale)
    {
        LightGbmModel model = Train(parameters, objective);
        using var booster = Booster.Load(model.Open());
        float[] rows = model.Probe(booster, 1500), few = rows[..(100 * booster.FeatureCount)];
        Assert.Equal(objective, booster.Objective);
        AssertNear(model.Predict(rows), booster.Score(rows));
        AssertNear(
            model.Predict(rows, LightGbmApi.RawPrediction).Select(score => score * scale),
            booster.Score(rows, PredictionKind.Margin));
        AssertNear(
            model.Predict(few, LightGbmApi.ContributionPrediction).Select(score => score * scale),
            booster.Score(few, PredictionKind.Contributions));

        using var reloaded = Booster.Load(new MemoryStream(booster.Save()));
        Assert.Equal(booster.Score(rows), reloaded.Score(rows));

        Peer.Require();
        if (objective == Objective.QuantileError)
        {
            Peer.RequireRecent();
        }

        using var peer = XGBoostBooster.Load(booster.Save(ModelFormat.Ubjson));
        AssertNear(model.Predict(rows), peer.PredictInPlace(rows, 1500, booster.FeatureCount));
    }

    [SkippableFact]
    public void CopiesOfSubtreesLeaveTheTotalGainAsItWas()
    {
        LightGbmModel model = Train("objective=regression zero_as_missing=true", Objective.SquaredError);
        using var booster = Booster.Load(model.Open());
        Assert.True(booster.GetImportance(ImportanceKind.Weight).Sum() > model.Splits().Count());
        AssertNear(
            [model.Lists("split_gain").Sum(gains => gains.Sum())],
            [(float)booster.GetImportance(ImportanceKind.TotalGain).Sum()]);
    }

    [SkippableFact]
    public void AnIterationIsARoundExceptInAForest()
    {
        using var boosted = Booster.Load(Train("objective=multiclass num_class=3", Objective.Softprob).Open());
        using var forest = Booster.Load(Train($"objective=multiclass num_class=3 {Forest}", Objective.Softprob).Open());
        Assert.Equal((Rounds, 3 * Rounds), (boosted.Rounds, boosted.TreeCount));
        Assert.Equal((1, 3 * Rounds), (forest.Rounds, forest.TreeCount));
        Assert.Null(boosted.FeatureNames);
    }

    [SkippableTheory]
    [InlineData("objective=regression reg_sqrt=true", "reg_sqrt")]
    [InlineData("objective=quantile reg_sqrt=true", "reg_sqrt")]
    [InlineData("objective=regression linear_tree=true", "linear_tree")]
    [InlineData("objective=cross_entropy_lambda", "cross_entropy_lambda")]
    public void WhatXGBoostCannotExpressIsRefusedByName(string parameters, string name)
    {
        LightGbmModel model = Train(parameters, Objective.LogisticRegression);
        var error = Assert.Throws<ModelFormatException>(() => Booster.Load(model.Open()));
        Assert.Contains(name, error.Message, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void LinearLeavesWithoutFeaturesAreAccepted()
    {
        RequirePeer();
        var model = LightGbmModel.Train("objective=regression linear_tree=true", signal => signal, rounds: 1);
        Assert.Equal([1], Assert.Single(model.Lists("is_linear")));
        using var booster = Booster.Load(model.Open());
        float[] rows = model.Probe(booster, 200);
        AssertNear(model.Predict(rows), booster.Score(rows));
    }

    // Training seldom or never gives these. Each stands above and below another split on the same feature.
    [SkippableFact]
    public void EveryKindOfSplitAgreesAtEveryKindOfThreshold()
    {
        RequirePeer();
        string[] thresholds =
        [
            "0", "1.0000000180025095e-35", "-1.0000000180025095e-35", "1e-40", "-1e-40", "1", "-1", "0.1", "-0.1",
            "1e300", "-1e300", "3.4028234663852886e38", "inf",
        ];
        int[] decisions = [0, 2, 4, 6, 8, 10];
        var random = new Random(1);
        string Three<T>(T[] choices) => string.Join(' ', random.GetItems(choices, 3));
        IEnumerable<string> trees = Enumerable.Range(0, 400).Select(tree => $"""
            Tree={tree}
            num_leaves=4
            num_cat=0
            split_feature=0 0 0
            threshold={Three(thresholds)}
            decision_type={Three(decisions)}
            left_child=1 -1 -3
            right_child=2 -2 -4
            leaf_value={Three([1, 20, 300, 4000])} 0


            """);
        var model = new LightGbmModel(
            "tree\nversion=v4\nnum_class=1\nlabel_index=0\nmax_feature_idx=0\nfeature_names=x\nfeature_infos=[0:1]\n\n"
            + string.Concat(trees) + "end of trees\n");
        using var booster = Booster.Load(model.Open());
        float[] rows = model.Probe(booster, 1000);
        Assert.Equal(model.Predict(model.Unrounded(rows)), booster.Score(rows).Select(value => (double)value));
    }

    private static LightGbmModel Train(string parameters, Objective objective)
    {
        RequirePeer();
        bool classes = objective == Objective.RankNdcg || parameters.Contains("num_class", StringComparison.Ordinal);
        return LightGbmModel.Train(
            parameters,
            signal => objective switch
            {
                _ when classes => Math.Clamp(Math.Round(signal), 0, 2),
                Objective.BinaryLogistic => signal > 0 ? 1 : 0,
                Objective.LogisticRegression => 1 / (1 + Math.Exp(-signal)),
                Objective.Poisson or Objective.Gamma or Objective.Tweedie => Math.Exp(signal / 2),
                _ => signal,
            },
            Rounds);
    }
}
