namespace Kindling.Models;

/// <summary>What XGBoost calls the members of our enumerations. Each list is indexed by the member's value.</summary>
internal static class XGBoostNames
{
    public static IReadOnlyList<string> Objectives { get; } =
    [
        "reg:squarederror",
        "reg:squaredlogerror",
        "reg:logistic",
        "reg:pseudohubererror",
        "reg:absoluteerror",
        "reg:quantileerror",
        "reg:expectileerror",
        "reg:gamma",
        "reg:tweedie",
        "count:poisson",
        "binary:logistic",
        "binary:logitraw",
        "binary:hinge",
        "multi:softmax",
        "multi:softprob",
        "rank:ndcg",
        "rank:map",
        "rank:pairwise",
        "survival:cox",
        "survival:aft",
    ];

    public static IReadOnlyList<string> AftDistributions { get; } = ["normal", "logistic", "extreme"];

    public static IReadOnlyList<string> PairMethods { get; } = ["topk", "mean"];

    public static string Name(this Objective objective) => Objectives[(int)objective];

    public static string Name(this AftDistribution distribution) => AftDistributions[(int)distribution];

    public static string Name(this PairMethod method) => PairMethods[(int)method];

    /// <summary>The objective of that name, or null. <c>reg:linear</c> is the old name of squared error.</summary>
    public static Objective? FindObjective(string name) =>
        name == "reg:linear" ? Objective.SquaredError : (Objective?)Find(Objectives, name);

    public static AftDistribution? FindAftDistribution(string name) => (AftDistribution?)Find(AftDistributions, name);

    public static PairMethod? FindPairMethod(string name) => (PairMethod?)Find(PairMethods, name);

    private static int? Find(IReadOnlyList<string> names, string name)
    {
        for (int index = 0; index < names.Count; index++)
        {
            if (names[index] == name)
            {
                return index;
            }
        }

        return null;
    }
}
