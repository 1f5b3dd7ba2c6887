using Kindling.Formats;
using Kindling.Formats.XGBoost;
using Kindling.Models;
using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>
/// What training takes from the model that it continues. Each parameter comes from the first of these that has it:
/// the options, the model's objective and trees, the parameters that the model keeps, and the defaults.
/// </summary>
internal static class Continuation
{
    /// <summary>The options, with the earlier model's value for each parameter that they do not set.</summary>
    /// <remarks>The result always sets the objective: without an earlier model, to the options' fallback.</remarks>
    public static BoosterOptions Inherit(this BoosterOptions options, Model? earlier, TrainingOptions? training = null)
    {
        ParameterValues given = options.Values;
        ParameterValues inherited = ParameterValues.Empty;
        if (earlier is not null)
        {
            given = WithoutBaseScores(given, earlier, training?.Logger);
            inherited = Kept(earlier);
            inherited = OfObjective(earlier.Objective, inherited).Over(inherited).Over(OfTrees(earlier));
            if (!earlier.Attributes.ContainsKey(ModelParameters.Attribute))
            {
                inherited = inherited.Over(OfHistory(earlier, training?.CustomMetrics ?? []));
            }
        }

        Objective objective = earlier?.Objective.Kind ?? options.FallbackObjective ?? Objective.SquaredError;
        return options with { Values = given.Over(inherited.With(BoosterParameters.Objective, objective)) };
    }

    // The earlier trees were fitted to what the base scores left over, so those cannot change.
    private static ParameterValues WithoutBaseScores(ParameterValues given, Model earlier, ILogger? logger)
    {
        Parameter<IReadOnlyList<double>> parameter = BoosterParameters.BaseScores;
        float[] scores = [.. given.Get(parameter).Select(score => (float)score)];
        if (scores.Length > 0 && !scores.Distinct().SequenceEqual(earlier.BaseScores.Distinct()))
        {
            logger?.IgnoredParameter(parameter.Name, parameter.Format(given), "the earlier model keeps its own");
        }

        return given.Where(other => other != parameter);
    }

    private static ParameterValues Kept(Model model)
    {
        ParameterValues values = ParameterValues.Empty;
        foreach ((string name, string text) in model.KeptParameters())
        {
            values = BoosterParameters.Table.Find(name)?.TryParse(values, text) ?? throw new ModelFormatException(
                $"The earlier model was trained with {Field.Excerpt(name)}={Field.Excerpt(text)}, "
                + "which this version of Kindling does not know. Continue it with the version that trained it.");
        }

        return values.Where(BoosterParameters.IsKept);
    }

    /// <summary>
    /// The objective's parameters that the kept ones do not account for: those of a model that keeps none, or that
    /// XGBoost has changed since.
    /// </summary>
    private static ParameterValues OfObjective(ObjectiveSettings objective, ParameterValues kept)
    {
        bool Differs(Parameter member)
        {
            ParameterValues others = objective.Parameters.Where(other => other != member);
            ObjectiveSettings asKept = objective with { Parameters = others.Over(kept) };
            return ObjectiveSection.TextOf(member, asKept) != ObjectiveSection.TextOf(member, objective);
        }

        Parameter[] members = objective.Kind.Facts().Parameters?.Members ?? [];
        return objective.Resolved.Where(parameter => members.Contains(parameter) && Differs(parameter));
    }

    private static ParameterValues OfTrees(Model model)
    {
        ParameterValues values = ParameterValues.Empty;
        if (model.ParallelTrees > 1)
        {
            values = values.With(BoosterParameters.ParallelTrees, model.ParallelTrees);
        }

        bool hasVectorLeaves = model.Trees.Count > 0 && model.Trees[^1].LeafSize > 1;
        return hasVectorLeaves ? values.With(BoosterParameters.MultiStrategy, MultiStrategy.MultiOutputTree) : values;
    }

    /// <summary>The built-in metrics that were scored, unless that was only the objective's own.</summary>
    private static ParameterValues OfHistory(Model model, IReadOnlyList<CustomMetric> custom)
    {
        string[] metrics =
        [
            .. model.History().Select(series => series.Metric).Except(custom.Select(metric => metric.Name))
                .Where(Metric.IsBuiltIn),
        ];
        return metrics.Length == 0 || metrics.SequenceEqual([Metric.DefaultFor(model.Objective).Name])
            ? ParameterValues.Empty
            : ParameterValues.Empty.With(BoosterParameters.Metrics, metrics);
    }
}
