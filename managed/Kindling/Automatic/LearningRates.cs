namespace Kindling;

/// <summary>
/// What a table needs is the sum of the rates of its rounds, whose best value changes little with the rate. So one
/// rough trial finds that sum, and the rate is then the lowest that reaches it in the rounds that can be afforded.
/// </summary>
internal static class LearningRates
{
    public const double OfTheRoughTrial = 0.25;

    private const double HighestForMoreRows = 0.3;
    private const double ManyRows = 20_000;

    // A blend averages away some of the noise that its members fit, so each may go beyond its own best round.
    private const double RoundsInABlend = 1.15;

    /// <summary>Softmax doubles its hessians, as in XGBoost, which halves its steps.</summary>
    public static double Unit(TrainingPlan plan) => plan.Start.Objective.IsMulticlass ? 2 : 1;

    public static double ForTheRoughTrial(TrainingPlan plan) => OfTheRoughTrial * Unit(plan);

    /// <summary>The fewer the rows, the more noise each tree has, and the less a round costs.</summary>
    public static double Highest(SearchBudget budget, long rows) =>
        Math.Max(budget.LowestRate, budget.HighestRate * Math.Min(1, Math.Sqrt(Math.Sqrt(rows / ManyRows))));

    public static double ToReach(int roughRounds, SearchBudget budget, double highest) =>
        Math.Clamp(OfTheRoughTrial * roughRounds / budget.Rounds, budget.LowestRate, highest);

    /// <summary>
    /// With more rows the best sum grows, about as their square root. Far more rows get it half from the rate and half
    /// from the rounds, as far as each may rise. Only the square root has the same bits on every platform.
    /// </summary>
    /// <param name="rate">The search's, for one output; null if it may not change.</param>
    /// <param name="rounds">The search's.</param>
    /// <param name="growth">How many times the rows there are.</param>
    /// <param name="budget">Limits the rounds, each of which now costs so much more.</param>
    public static (double RateFactor, int Rounds) ForMoreRows(
        double? rate, int rounds, double growth, SearchBudget budget)
    {
        double sum = Math.Sqrt(growth);
        double wanted = rounds * RoundsInABlend * sum;
        if (rate is not { } own || growth <= 2)
        {
            return (1, (int)Math.Ceiling(wanted));
        }

        double needed = Math.Max(Math.Sqrt(sum), wanted / budget.MostRoundsOnFarMoreRows);
        double factor = Math.Clamp(HighestForMoreRows / own, 1, needed);
        return (factor, (int)Math.Ceiling(Math.Min(wanted / factor, budget.MostRoundsOnFarMoreRows)));
    }

    /// <summary>To what a person would type.</summary>
    public static double Round(double rate) => Math.Round(rate * 1000) / 1000;
}
