using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>
/// Settles the objective's parameters and outputs from the options, the labels and any earlier model.
/// </summary>
internal static class TrainingObjective
{
    public const int MaxClasses = ModelLimits.Outputs;

    public static ObjectiveSettings Settle(BoosterOptions options, Targets targets, ObjectiveSettings? earlier)
    {
        string name = options.Objective.ToXGBoostName();
        if (earlier is not null && earlier.Kind != options.Objective)
        {
            throw new ArgumentException(
                $"The objective is {name}, but the model to continue from has {earlier.Kind.ToXGBoostName()}.");
        }

        ObjectiveFacts facts = options.Objective.Facts();
        float[]? alphas = facts.Alphas is { } list ? Alphas(options.Values.Get(list), list.Name) : null;
        var settings = new ObjectiveSettings
        {
            Kind = options.Objective,
            TargetCount = alphas?.Length ?? (facts.TakesSeveralTargets ? targets.LabelWidth : 1),
            ScalePositiveWeight = (float)options.ScalePositiveWeight,
            HuberSlope = (float)options.HuberSlope,
            TweedieVariancePower = (float)options.TweedieVariancePower,
            Alphas = alphas,
            AftDistribution = options.AftDistribution,
            AftScale = (float)options.AftScale,
            PairMethod = options.PairMethod,
            PairsPerSample = options.PairsPerSample ?? ObjectiveSettings.DefaultPairsPerSample(options.PairMethod),
            NormalizeLambdas = options.NormalizeLambdas,
            NormalizeScores = options.NormalizeScores,
            ExponentialGain = options.ExponentialGain,
        };
        settings = earlier is null ? settings : Inherit(settings, earlier, options.PairsPerSample);
        if (options is { Objective: Objective.Poisson, MaxDeltaStep: { } step })
        {
            return settings with { PoissonMaxDeltaStep = (float)step };
        }

        if (settings.IsMulticlass)
        {
            return settings with
            {
                ClassCount = options.ClassCount > 0 ? options.ClassCount : earlier?.ClassCount ?? CountClasses(targets),
            };
        }

        return options.ClassCount <= 1 ? settings : throw new ArgumentException(
            Invariant($"num_class is {options.ClassCount}, but {name} has no classes. Use multi:softprob."));

        float[] Alphas(IReadOnlyList<double> values, string parameter) => values.Count > 0
            ? [.. values.Select(value => (float)value)]
            : earlier?.Alphas ?? throw new ArgumentException($"The objective {name} needs the parameter {parameter}.");
    }

    /// <summary>Gives each parameter that is at its default the earlier model's value.</summary>
    private static ObjectiveSettings Inherit(ObjectiveSettings given, ObjectiveSettings earlier, int? pairsPerSample)
    {
        var defaults = new ObjectiveSettings { Kind = given.Kind };
        T Choose<T>(Func<ObjectiveSettings, T> parameter) =>
            parameter(Equals(parameter(given), parameter(defaults)) ? earlier : given);

        PairMethod method = Choose(settings => settings.PairMethod);
        return given with
        {
            ScalePositiveWeight = Choose(settings => settings.ScalePositiveWeight),
            HuberSlope = Choose(settings => settings.HuberSlope),
            TweedieVariancePower = Choose(settings => settings.TweedieVariancePower),
            PoissonMaxDeltaStep = earlier.PoissonMaxDeltaStep,
            AftDistribution = Choose(settings => settings.AftDistribution),
            AftScale = Choose(settings => settings.AftScale),
            PairMethod = method,
            PairsPerSample = pairsPerSample ?? (method == earlier.PairMethod ? earlier : given).PairsPerSample,
            NormalizeLambdas = Choose(settings => settings.NormalizeLambdas),
            NormalizeScores = Choose(settings => settings.NormalizeScores),
            ExponentialGain = Choose(settings => settings.ExponentialGain),
            LabelGains = given.ExponentialGain ? earlier.LabelGains : null,
        };
    }

    // The native library names a label that is negative or fractional.
    private static int CountClasses(Targets targets)
    {
        int tooLarge = Array.FindIndex(targets.Labels, label => label >= MaxClasses);
        return tooLarge < 0
            ? Math.Max(2, targets.ClassNames?.Length ?? (int)Math.Max(targets.Labels.Max(), 0) + 1)
            : throw targets.BadLabel(
                tooLarge,
                Invariant($"The label is {targets.Labels[tooLarge]}, but classes run from 0 to {MaxClasses - 1}."));
    }
}
