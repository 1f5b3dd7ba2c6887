using static Kindling.BoosterParameters;
using static Kindling.ModelTask;
using Kind = Kindling.Objective;

namespace Kindling;

/// <summary>The one definition of each objective. Code elsewhere asks for a fact, and lists no objectives.</summary>
internal static class ObjectiveTable
{
    private static readonly ParameterGroup PositiveWeight = new("reg_loss_param", ScalePositiveWeight);

    private static readonly ParameterGroup Classes = new("softmax_multiclass_param", ClassCount);

    private static readonly ParameterGroup LambdaRank = new(
        "lambdarank_param",
        NormalizeLambdas,
        PairsPerSample,
        BoosterParameters.PairMethod,
        NormalizeScores,
        ExponentialGain);

    public static IReadOnlyList<ObjectiveFacts> All { get; } =
    [
        new(Kind.SquaredError, "reg:squarederror", Regression, Link.Identity, "rmse", PositiveWeight),
        new(Kind.SquaredLogError, "reg:squaredlogerror", Regression, Link.Identity, "rmsle", PositiveWeight),
        new(Kind.LogisticRegression, "reg:logistic", Regression, Link.Sigmoid, "rmse", PositiveWeight),
        new(Kind.PseudoHuberError, "reg:pseudohubererror", Regression, Link.Identity, "mphe")
        {
            Parameters = new("pseudo_huber_param", HuberSlope),
        },
        new(Kind.AbsoluteError, "reg:absoluteerror", Regression, Link.Identity, "mae") { FitsQuantiles = true },
        new(Kind.QuantileError, "reg:quantileerror", Regression, Link.Sorted, "quantile")
        {
            Parameters = new("quantile_loss_param", Quantiles),
            Alphas = Quantiles,
            FitsQuantiles = true,
            OldestXGBoost = new(2, 0),
        },
        new(Kind.ExpectileError, "reg:expectileerror", Regression, Link.SoftplusGaps, "expectile")
        {
            Parameters = new("expectile_loss_param", Expectiles),
            Alphas = Expectiles,
            OldestXGBoost = new(3, 3),
        },
        new(Kind.Gamma, "reg:gamma", Regression, Link.Exp, "gamma-deviance", PositiveWeight),
        new(Kind.Tweedie, "reg:tweedie", Regression, Link.Exp, "tweedie-nloglik")
        {
            Parameters = new("tweedie_regression_param", TweedieVariancePower),
        },
        new(Kind.Poisson, "count:poisson", Regression, Link.Exp, "poisson-nloglik")
        {
            Parameters = new("poisson_regression_param", MaxDeltaStep),
            DefaultMaxDeltaStep = 0.7,
        },
        new(Kind.BinaryLogistic, "binary:logistic", BinaryClassification, Link.Sigmoid, "logloss", PositiveWeight),
        new(Kind.BinaryLogitRaw, "binary:logitraw", BinaryClassification, Link.Identity, "logloss", PositiveWeight),
        new(Kind.BinaryHinge, "binary:hinge", BinaryClassification, Link.Step, "error"),
        new(Kind.Softmax, "multi:softmax", MulticlassClassification, Link.ArgMax, "mlogloss", Classes),
        new(Kind.Softprob, "multi:softprob", MulticlassClassification, Link.Softmax, "mlogloss", Classes),
        new(Kind.RankNdcg, "rank:ndcg", Ranking, Link.Identity, "ndcg", LambdaRank),
        new(Kind.RankMap, "rank:map", Ranking, Link.Identity, "map", LambdaRank),
        new(Kind.RankPairwise, "rank:pairwise", Ranking, Link.Identity, "ndcg", LambdaRank),
        new(Kind.SurvivalCox, "survival:cox", Survival, Link.Exp, "cox-nloglik"),
        new(Kind.SurvivalAft, "survival:aft", Survival, Link.Exp, "aft-nloglik")
        {
            Parameters = new("aft_loss_param", BoosterParameters.AftDistribution, AftScale),
            TakesBounds = true,
        },
    ];

    private static readonly Dictionary<Kind, ObjectiveFacts> ByKind = All.ToDictionary(facts => facts.Kind);

    /// <summary>The parameters of all the objectives.</summary>
    public static IReadOnlySet<Parameter> Parameters { get; } =
        All.SelectMany(facts => facts.Parameters?.Members ?? []).ToHashSet();

    public static ObjectiveFacts Facts(this Kind objective) =>
        ByKind.GetValueOrDefault(objective) ?? throw new ArgumentOutOfRangeException(nameof(objective));

    /// <summary>The objective of that name, or null. <c>reg:linear</c> is the old name of squared error.</summary>
    public static Kind? Find(string name) =>
        name == "reg:linear" ? Kind.SquaredError : All.FirstOrDefault(facts => facts.Name == name)?.Kind;

    /// <summary>The objective that a task takes unless another is given.</summary>
    public static Kind DefaultObjective(this ModelTask task) => task switch
    {
        Regression => Kind.SquaredError,
        BinaryClassification => Kind.BinaryLogistic,
        MulticlassClassification => Kind.Softprob,
        Ranking => Kind.RankNdcg,
        Survival => Kind.SurvivalCox,
        _ => throw new ArgumentOutOfRangeException(nameof(task)),
    };

    public static bool IsBinary(this Kind objective) => objective.Task() == BinaryClassification;

    public static bool IsMulticlass(this Kind objective) => objective.Task() == MulticlassClassification;

    public static bool IsClassifier(this Kind objective) => objective.IsBinary() || objective.IsMulticlass();

    public static bool IsRanking(this Kind objective) => objective.Task() == Ranking;
}
