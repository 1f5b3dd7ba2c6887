using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>Works out the objective's outputs from the options, the labels and any earlier model.</summary>
internal static class TrainingObjective
{
    /// <param name="options">With what they <see cref="Continuation">inherit</see> from the earlier model.</param>
    /// <param name="labelWidth">The labels of a row.</param>
    /// <param name="earlier">The objective of the model to continue from, if there is one.</param>
    public static ObjectiveSettings Resolve(BoosterOptions options, int labelWidth, ObjectiveSettings? earlier)
    {
        ObjectiveFacts facts = options.Objective.Facts();
        if (earlier is not null && earlier.Kind != facts.Kind)
        {
            throw new ArgumentException(
                $"The objective is {facts.Name}, but the model to continue from has {earlier.Kind.ToXGBoostName()}.");
        }

        if (options.ScalePositiveWeight != 1 && !facts.HasPositiveClass)
        {
            throw new ArgumentException(
                Invariant($"scale_pos_weight is {options.ScalePositiveWeight}, but {facts.Name} has no positive ")
                + "class. Set it to 1, and give the rows weights instead.");
        }

        var settings = new ObjectiveSettings
        {
            Kind = facts.Kind,
            Parameters = options.Values,
            LabelGains = options.Values.IsSet(BoosterParameters.ExponentialGain) ? null : earlier?.LabelGains,
        };
        if (settings.IsMulticlass)
        {
            int classes = options.ClassCount > 0 ? options.ClassCount : earlier?.ClassCount ?? 2;
            return settings with { ClassCount = classes };
        }

        if (options.ClassCount > 1)
        {
            throw new ArgumentException(
                Invariant($"num_class is {options.ClassCount}, but {facts.Name} has no classes. Use multi:softprob."));
        }

        if (facts.Alphas is null)
        {
            return settings with { TargetCount = facts.TakesSeveralTargets ? labelWidth : 1 };
        }

        // A copy, since the model must not change with the caller's list.
        double[] alphas = [.. settings.Get(facts.Alphas)];
        return alphas.Length > 0
            ? settings.With(facts.Alphas, alphas) with { TargetCount = alphas.Length }
            : throw new ArgumentException($"The objective {facts.Name} needs the parameter {facts.Alphas.Name}.");
    }
}
