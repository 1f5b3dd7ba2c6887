using Kindling.Models;

namespace Kindling;

/// <summary>Names objectives.</summary>
public static class ObjectiveExtensions
{
    /// <summary>The name that XGBoost and <see cref="BoosterOptions"/> parse, such as <c>binary:logistic</c>.</summary>
    public static string ToXGBoostName(this Objective objective) =>
        Enum.IsDefined(objective) ? objective.Name() : throw new ArgumentOutOfRangeException(nameof(objective));
}
