namespace Kindling;

/// <summary>One parameter that <see cref="BoosterOptions"/> parses.</summary>
/// <param name="Name">XGBoost's usual name for it.</param>
/// <param name="Aliases">Its other names.</param>
/// <param name="Values">The values that it takes, in words.</param>
/// <param name="Default">Its value when it is not given, or words that describe that value.</param>
/// <param name="Description">What it does.</param>
internal sealed record BoosterParameter(
    string Name, IReadOnlyList<string> Aliases, string Values, string Default, string Description)
{
    public required Func<BoosterOptions, string, BoosterOptions> Apply { get; init; }

    public required Func<BoosterOptions, string> Show { get; init; }

    public required Action<BoosterOptions> Check { get; init; }
}
