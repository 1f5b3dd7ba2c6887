namespace Kindling.Benchmarks.Workloads;

/// <summary>An objective, and the one routine that scores every library's predictions under it.</summary>
/// <param name="Name">XGBoost's name for the metric.</param>
/// <param name="Objective">XGBoost's name for the objective.</param>
/// <param name="LightGbmObjective">LightGBM's name for the objective.</param>
/// <param name="Outputs">The predictions of each row.</param>
/// <param name="OfRow">The loss of one row, from its label and predictions.</param>
internal sealed record Loss(
    string Name,
    string Objective,
    string LightGbmObjective,
    int Outputs,
    Func<double, ReadOnlySpan<float>, double> OfRow)
{
    private const double Smallest = 1e-16;

    public static Loss Squared { get; } = new(
        "rmse", "reg:squarederror", "regression", 1, (label, value) => Math.Pow(label - value[0], 2));

    public static Loss Logistic { get; } = new(
        "logloss", "binary:logistic", "binary", 1, (label, chance) => -Log(label == 1 ? chance[0] : 1.0 - chance[0]));

    public static Loss Poisson { get; } = new(
        "poisson-nloglik",
        "count:poisson",
        "poisson",
        1,
        (count, mean) => mean[0] - (count * Log(mean[0])) + Enumerable.Range(1, (int)count).Sum(factor => Log(factor)));

    public static Loss Multiclass(int classes) => new(
        "mlogloss", "multi:softprob", "multiclass", classes, (label, chances) => -Log(chances[(int)label]));

    public double Score(float[] labels, float[] predictions)
    {
        double mean = labels.Select((label, row) => OfRow(label, predictions.AsSpan(row * Outputs, Outputs))).Average();
        return this == Squared ? Math.Sqrt(mean) : mean;
    }

    private static double Log(double value) => Math.Log(Math.Max(value, Smallest));
}
