using Row = Kindling.BoosterParameters;

namespace Kindling;

/// <summary>One kind of trees. No kind wins on most tables, and a blend of unlike ones beats its best.</summary>
/// <param name="Name">What the report calls it.</param>
/// <param name="RateFactor">Its learning rate, as a multiple of the search's. Weaker trees take longer steps.</param>
/// <param name="Trees">Its parameters.</param>
/// <param name="Categories">Those that matter only if a feature is categorical.</param>
internal sealed record Candidate(string Name, double RateFactor, string Trees, string Categories)
{
    private const string ByGradient = "sampling_method=gradient_based subsample=0.5";
    private const string SmallLeavesShrunk = "min_child_rows=2 lambda_rows=20";

    private const string OneAtATime = "max_cat_to_onehot=100000";
    private const string Statistics = "max_cat_to_onehot=64 cat_statistics=16";
    private const string SmallSets = "max_cat_threshold=8 cat_smooth=20";

    // Each pair governs one thing, so where the caller set the first, the second must not add to it.
    private static readonly (Parameter Given, Parameter Chosen)[] Rivals =
    [
        (Row.Lambda, Row.LambdaRows),
        (Row.MinChildWeight, Row.MinChildRows),
        (Row.Subsample, Row.SamplingMethod),
        (Row.ColumnSampleByTree, Row.ColumnSampleByNode),
        (Row.ColumnSampleByLevel, Row.ColumnSampleByNode),
        (Row.MaxCategoryThreshold, Row.MaxCategoriesForOneHot),
        (Row.MaxCategoryThreshold, Row.CategoryStatistics),
    ];

    public static Candidate Pairs { get; } = new("pairs", 3, "max_depth=2 min_child_rows=20 subsample=0.8", OneAtATime);

    public static Candidate Shallow { get; } = new(
        "shallow", 1.6, $"max_depth=4 colsample_bynode=0.5 min_child_rows=5 max_bin=1024 {ByGradient}", OneAtATime);

    public static Candidate Middle { get; } = new(
        "middle", 1, "max_depth=6 colsample_bynode=0.5 min_child_rows=5 subsample=0.8", OneAtATime);

    public static Candidate Sets { get; } = new(
        "sets", 1.2, $"max_depth=7 colsample_bynode=0.4 {SmallLeavesShrunk} subsample=0.8", SmallSets);

    public static Candidate Deep { get; } = new(
        "deep",
        1,
        $"max_depth=12 colsample_bynode=0.3 {SmallLeavesShrunk} subsample=0.6",
        "max_cat_threshold=4 cat_smooth=20");

    public static Candidate Random { get; } = new(
        "random", 1.6, "max_depth=5 random_thresholds=true min_child_rows=5 subsample=0.8", Statistics);

    public static Candidate RandomSets { get; } = new(
        "random sets",
        1.6,
        "max_depth=5 random_thresholds=true min_child_rows=5 lambda_rows=5 subsample=0.8",
        $"{SmallSets} min_cat_rows=10");

    public static Candidate DeepStatistics { get; } = new(
        "deep statistics",
        1,
        "max_depth=9 random_thresholds=true colsample_bynode=0.5 min_child_rows=5 lambda_rows=10 subsample=0.8",
        Statistics);

    public static Candidate MiddleRandom { get; } = new(
        "middle random",
        1.3,
        $"max_depth=7 random_thresholds=true colsample_bynode=0.8 min_child_rows=5 {ByGradient}",
        Statistics);

    public static Candidate DeepRandom { get; } = new(
        "deep random",
        1.2,
        $"max_depth=9 random_thresholds=true colsample_bynode=0.5 {SmallLeavesShrunk} subsample=0.8",
        SmallSets);

    /// <summary>What it chooses for a plan, as <c>name=value</c>: nothing that the caller set but the seed.</summary>
    /// <param name="plan">Has what the caller set.</param>
    /// <param name="rate">The search's.</param>
    /// <param name="place">Among the candidates. Each draws other rows, so that their noise averages out.</param>
    public string[] ParametersFor(TrainingPlan plan, double rate, int place)
    {
        ParameterValues given = plan.Options.Values;
        string eta = Syntax.Show(LearningRates.Round(rate * RateFactor));
        string categories = plan.Start.Features.CategoricalFeatures.Any() ? Categories : "";

        // A least hessian would stop the trees of a class once it is nearly learned. A least count of rows does not.
        string[] all = $"eta={eta} {Trees} min_child_weight=0 {categories}".TrimEnd().Split(' ');
        if (plan.Options.MaxLeaves > 0)
        {
            all = Array.ConvertAll(all, one => NameOf(one) == Row.MaxDepth ? "max_depth=0" : one);
        }

        // A quantile's leaves are refitted, which no penalty shrinks.
        bool IsFree(Parameter parameter) => !given.IsSet(parameter)
            && !Rivals.Any(pair => pair.Chosen == parameter && given.IsSet(pair.Given))
            && !(parameter == Row.LambdaRows && plan.Start.Objective.Kind.Facts().FitsQuantiles);

        return
        [
            .. all.Where(assignment => IsFree(NameOf(assignment))),
            $"seed={Syntax.Show(unchecked(plan.Options.Seed + place))}",
        ];
    }

    private static Parameter NameOf(string assignment) => Row.Table.Find(ParameterTable.Split(assignment).Key)!;
}
