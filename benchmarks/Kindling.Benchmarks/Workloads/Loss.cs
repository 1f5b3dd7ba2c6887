namespace Kindling.Benchmarks.Workloads;

/// <summary>An objective, and the one routine that scores every library's predictions under it.</summary>
/// <param name="Name">XGBoost's name for the metric.</param>
/// <param name="Objective">XGBoost's name for the objective.</param>
/// <param name="LightGbmObjective">LightGBM's name for the objective.</param>
/// <param name="Outputs">The predictions of each row.</param>
/// <param name="Score">The metric of some rows' predictions.</param>
internal sealed record Loss(
    string Name, string Objective, string LightGbmObjective, int Outputs, Func<Rows, float[], double> Score)
{
    private const double Smallest = 1e-16;
    private const int TopRanks = 10;

    private delegate double RowLoss(double label, ReadOnlySpan<float> predictions);

    public static Loss Squared { get; } = new(
        "rmse",
        "reg:squarederror",
        "regression",
        1,
        (rows, values) => Math.Sqrt(Mean((label, value) => Math.Pow(label - value[0], 2))(rows, values)));

    public static Loss Absolute { get; } = new(
        "mae", "reg:absoluteerror", "regression_l1", 1, Mean((label, value) => Math.Abs(label - value[0])));

    public static Loss Logistic { get; } = new(
        "logloss",
        "binary:logistic",
        "binary",
        1,
        Mean((label, chance) => -Log(label == 1 ? chance[0] : 1.0 - chance[0])));

    public static Loss Poisson { get; } = new(
        "poisson-nloglik",
        "count:poisson",
        "poisson",
        1,
        Mean((count, mean) =>
            mean[0] - (count * Log(mean[0])) + Enumerable.Range(1, (int)count).Sum(factor => Log(factor))));

    public static Loss Ranking { get; } = new($"ndcg@{TopRanks}", "rank:ndcg", "lambdarank", 1, MeanNdcg);

    public static Loss Multiclass(int classes) => new(
        "mlogloss", "multi:softprob", "multiclass", classes, Mean((label, chances) => -Log(chances[(int)label])));

    private static Func<Rows, float[], double> Mean(RowLoss loss) => (rows, predictions) =>
    {
        int outputs = predictions.Length / rows.Count;
        return rows.Labels.Select((label, row) => loss(label, predictions.AsSpan(row * outputs, outputs))).Average();
    };

    private static double MeanNdcg(Rows rows, float[] scores) =>
        rows.Labels.Zip(scores, (label, score) => (Label: label, Score: score)).Chunk(rows.QueryRows).Average(query =>
        {
            double ideal = DiscountedGain(query.Select(row => row.Label).OrderDescending());
            return ideal == 0
                ? 1
                : DiscountedGain(query.OrderByDescending(row => row.Score).Select(row => row.Label)) / ideal;
        });

    private static double DiscountedGain(IEnumerable<float> ranked) =>
        ranked.Take(TopRanks).Select((label, rank) => (Math.Pow(2, label) - 1) / Math.Log2(rank + 2)).Sum();

    private static double Log(double value) => Math.Log(Math.Max(value, Smallest));
}
