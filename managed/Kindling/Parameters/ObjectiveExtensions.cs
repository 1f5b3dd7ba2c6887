namespace Kindling;

/// <summary>Describes objectives.</summary>
public static class ObjectiveExtensions
{
    /// <summary>The name that XGBoost and <see cref="BoosterOptions"/> parse, such as <c>binary:logistic</c>.</summary>
    public static string ToXGBoostName(this Objective objective) => objective.Facts().Name;

    /// <summary>The task that the objective serves.</summary>
    public static ModelTask Task(this Objective objective) => objective.Facts().Task;
}
