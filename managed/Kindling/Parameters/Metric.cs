using Kindling.Interop;
using Kindling.Models;
using static System.FormattableString;
using Kind = Kindling.Interop.KindlingMetricKind;

namespace Kindling;

/// <summary>A built-in metric, named as in XGBoost: <c>rmse</c>, <c>error@0.7</c>, <c>ndcg@3-</c>.</summary>
internal sealed record Metric(string Name, KindlingMetric Native)
{
    /// <summary>In the order of <see cref="KindlingMetricKind"/>.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        "rmse", "rmsle", "mae", "mape", "mphe", "logloss", "error", "merror", "mlogloss", "auc", "aucpr", "pre", "ndcg",
        "map", "ams", "poisson-nloglik", "gamma-nloglik", "gamma-deviance", "tweedie-nloglik", "cox-nloglik",
        "aft-nloglik", "interval-regression-accuracy", "quantile", "expectile",
    ];

    public bool HigherIsBetter => Native.Kind
        is Kind.Auc or Kind.AucPr or Kind.Precision or Kind.Ndcg or Kind.Map or Kind.Ams or Kind.IntervalAccuracy;

    public static Metric Parse(string name)
    {
        bool minus = name.EndsWith('-');
        string[] parts = (minus ? name[..^1] : name).Split('@', 2);
        var kind = (Kind)Names.ToList().IndexOf(parts[0]);
        if (!Enum.IsDefined(kind))
        {
            throw new ArgumentException($"There is no metric '{name}'.{Spelling.Suggest(parts[0], Names)}");
        }

        double parameter = double.NaN;
        bool ranks = kind is Kind.Precision or Kind.Ndcg or Kind.Map;
        bool readable = parts.Length == 1
            || (Syntax.TryParseNumber(parts[1], out parameter) && double.IsFinite(parameter));
        string? fault = kind switch
        {
            _ when minus && !ranks => "takes no minus",
            _ when !readable => "needs a number after the @",
            _ when ranks => parameter < 1 || parameter % 1 > 0 ? "needs a whole number from 1 after the @" : null,
            Kind.Ams => parameter is >= 0 and <= 1 ? null : "needs a share from 0 to 1, as in ams@0.15",
            Kind.TweedieLoss => parameter is < 1 or >= 2 ? "needs a power from 1 and below 2 after the @" : null,
            _ => kind != Kind.Error && parts.Length > 1 ? "takes nothing after an @" : null,
        };
        return fault is null
            ? new Metric(
                name,
                new KindlingMetric { Kind = kind, Parameter = parameter, EmptyGroupIsZero = NativeModel.Flag(minus) })
            : throw new ArgumentException($"The metric '{name}' {fault}.");
    }

    /// <summary>The metric that XGBoost reports for an objective.</summary>
    public static Metric DefaultFor(ObjectiveSettings objective)
    {
        string cutoff = objective.PairMethod == PairMethod.TopK ? Invariant($"@{objective.PairsPerSample}") : "";
        Metric metric = Parse(objective.Kind switch
        {
            Objective.SquaredError or Objective.LogisticRegression => "rmse",
            Objective.SquaredLogError => "rmsle",
            Objective.PseudoHuberError => "mphe",
            Objective.AbsoluteError => "mae",
            Objective.QuantileError => "quantile",
            Objective.ExpectileError => "expectile",
            Objective.Gamma => "gamma-deviance",
            Objective.Tweedie => Invariant($"tweedie-nloglik@{objective.TweedieVariancePower}"),
            Objective.Poisson => "poisson-nloglik",
            Objective.BinaryLogistic or Objective.BinaryLogitRaw => "logloss",
            Objective.BinaryHinge => "error",
            Objective.Softmax or Objective.Softprob => "mlogloss",
            Objective.RankMap => "map" + cutoff,
            Objective.SurvivalCox => "cox-nloglik",
            Objective.SurvivalAft => "aft-nloglik",
            _ => "ndcg" + cutoff,
        });

        // With sampled pairs, XGBoost's default NDCG covers the whole list, though a named one stops at 32.
        return metric.Name == "ndcg"
            ? metric with { Native = metric.Native with { Parameter = double.PositiveInfinity } }
            : metric;
    }
}
