using Kindling.Interop;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>A built-in metric, named as in XGBoost: <c>rmse</c>, <c>error@0.7</c>, <c>ndcg@3-</c>.</summary>
internal sealed record Metric(string Name, MetricFacts Facts, KindlingMetric Native)
{
    public bool HigherIsBetter => Facts.HigherIsBetter;

    public static bool IsBuiltIn(string name) => TryParse(name, out _) is not null;

    public static Metric Parse(string name) => TryParse(name, out string error) ?? throw new ArgumentException(error);

    /// <summary>The metric that XGBoost reports for an objective.</summary>
    public static Metric DefaultFor(ObjectiveSettings objective)
    {
        Metric bare = Parse(objective.Kind.Facts().DefaultMetric);
        if (bare.Facts.Argument == MetricArgument.TweediePower)
        {
            return Parse(Invariant($"{bare.Name}@{(float)objective.Get(BoosterParameters.TweedieVariancePower)}"));
        }

        if (bare.Facts.IsRanking && objective.Get(BoosterParameters.PairMethod) == PairMethod.TopK)
        {
            return Parse(Invariant($"{bare.Name}@{objective.PairsPerSample}"));
        }

        // With sampled pairs, XGBoost's default NDCG covers the whole list, though a named one stops at 32.
        return bare.Facts.Kind == KindlingMetricKind.Ndcg
            ? bare with { Native = bare.Native with { Parameter = double.PositiveInfinity } }
            : bare;
    }

    private static Metric? TryParse(string name, out string error)
    {
        bool hasMinus = name.EndsWith('-');
        string[] parts = (hasMinus ? name[..^1] : name).Split('@', 2);
        if (MetricTable.Find(parts[0]) is not { } facts)
        {
            error = $"There is no metric '{name}'.{Spelling.Suggest(parts[0], MetricTable.Names)}";
            return null;
        }

        double argument = double.NaN;
        bool isReadable = parts.Length == 1
            || (Syntax.TryParseNumber(parts[1], out argument) && double.IsFinite(argument));
        string? fault = hasMinus && !facts.IsRanking ? "takes no minus"
            : !isReadable ? "needs a number after the @"
            : FaultOf(argument, facts.Argument);
        if (fault is not null)
        {
            error = $"The metric '{name}' {fault}.";
            return null;
        }

        error = "";
        return new Metric(name, facts, new KindlingMetric
        {
            Kind = facts.Kind,
            Parameter = argument,
            EmptyGroupIsZero = NativeModel.Flag(hasMinus),
        });
    }

    // The argument is NaN where the name has none.
    private static string? FaultOf(double argument, MetricArgument expected) => expected switch
    {
        MetricArgument.None when !double.IsNaN(argument) => "takes nothing after an @",
        MetricArgument.Cutoff when argument < 1 || argument % 1 > 0 => "needs a whole number from 1 after the @",
        MetricArgument.Share when argument is not (>= 0 and <= 1) => "needs a share from 0 to 1, as in ams@0.15",
        MetricArgument.TweediePower when argument is < 1 or >= 2 => "needs a power from 1 and below 2 after the @",
        _ => null,
    };
}
