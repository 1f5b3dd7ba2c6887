using Kind = Kindling.Interop.KindlingMetricKind;

namespace Kindling;

/// <summary>What the number after the <c>@</c> in a metric's name is.</summary>
internal enum MetricArgument
{
    None,

    /// <summary>The value above which a prediction is positive.</summary>
    Threshold,

    /// <summary>The last rank that counts.</summary>
    Cutoff,

    /// <summary>The share of rows that are selected. It cannot be left out.</summary>
    Share,

    TweediePower,
}

/// <summary>One row of the <see cref="MetricTable"/>, under XGBoost's name.</summary>
internal sealed record MetricFacts(
    string Name, Kind Kind, MetricArgument Argument = MetricArgument.None, bool HigherIsBetter = false)
{
    /// <summary>Whether it scores the order within each query group.</summary>
    public bool IsRanking => Argument == MetricArgument.Cutoff;
}

/// <summary>The one definition of each built-in metric.</summary>
internal static class MetricTable
{
    public static IReadOnlyList<MetricFacts> All { get; } =
    [
        new("rmse", Kind.Rmse),
        new("rmsle", Kind.Rmsle),
        new("mae", Kind.Mae),
        new("mape", Kind.Mape),
        new("mphe", Kind.Mphe),
        new("logloss", Kind.LogLoss),
        new("error", Kind.Error, MetricArgument.Threshold),
        new("merror", Kind.MulticlassError),
        new("mlogloss", Kind.MulticlassLogLoss),
        new("auc", Kind.Auc, HigherIsBetter: true),
        new("aucpr", Kind.AucPr, HigherIsBetter: true),
        new("pre", Kind.Precision, MetricArgument.Cutoff, HigherIsBetter: true),
        new("ndcg", Kind.Ndcg, MetricArgument.Cutoff, HigherIsBetter: true),
        new("map", Kind.Map, MetricArgument.Cutoff, HigherIsBetter: true),
        new("ams", Kind.Ams, MetricArgument.Share, HigherIsBetter: true),
        new("poisson-nloglik", Kind.PoissonLoss),
        new("gamma-nloglik", Kind.GammaLoss),
        new("gamma-deviance", Kind.GammaDeviance),
        new("tweedie-nloglik", Kind.TweedieLoss, MetricArgument.TweediePower),
        new("cox-nloglik", Kind.CoxLoss),
        new("aft-nloglik", Kind.AftLoss),
        new("interval-regression-accuracy", Kind.IntervalAccuracy, HigherIsBetter: true),
        new("quantile", Kind.Quantile),
        new("expectile", Kind.Expectile),
    ];

    public static IEnumerable<string> Names => All.Select(facts => facts.Name);

    public static MetricFacts? Find(string name) => All.FirstOrDefault(facts => facts.Name == name);
}
