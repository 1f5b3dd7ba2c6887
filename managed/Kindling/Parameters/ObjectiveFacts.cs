namespace Kindling;

/// <summary>One row of the <see cref="ObjectiveTable"/>.</summary>
/// <param name="Kind">The objective.</param>
/// <param name="Name">XGBoost's name for it.</param>
/// <param name="Task">What it is for.</param>
/// <param name="Link">How its margins become values.</param>
/// <param name="DefaultMetric">The name of the metric that XGBoost reports for it, without any <c>@</c>.</param>
/// <param name="Parameters">Those that its model file holds, if any.</param>
internal sealed record ObjectiveFacts(
    Objective Kind, string Name, ModelTask Task, Link Link, string DefaultMetric, ParameterGroup? Parameters = null)
{
    /// <summary>The parameter that lists its quantiles or expectiles, each of which is an output.</summary>
    public Parameter<IReadOnlyList<double>>? Alphas { get; init; }

    /// <summary>The value of <c>max_delta_step</c> when it is not set.</summary>
    public double DefaultMaxDeltaStep { get; init; }

    /// <summary>Whether its gradients are only signs, on which a large set of rare categories fits noise.</summary>
    public bool FitsQuantiles { get; init; }

    /// <summary>Whether a row's label is a lower and an upper bound.</summary>
    public bool TakesBounds { get; init; }

    /// <summary>The first release of XGBoost that has it, of those that Kindling writes for.</summary>
    public Version OldestXGBoost { get; init; } = new(1, 7);

    /// <summary>Whether a row may have several labels, each with an output of its own.</summary>
    public bool TakesSeveralTargets => Task is ModelTask.Regression or ModelTask.BinaryClassification && Alphas is null;

    /// <summary>Whether its labels may be 0 and 1 for two classes, which <c>scale_pos_weight</c> needs.</summary>
    public bool HasPositiveClass =>
        Task == ModelTask.BinaryClassification || Kind is Objective.SquaredError or Objective.LogisticRegression;

    /// <summary>Whether its value is a class, and not a probability or a score.</summary>
    public bool PredictsClass => Link is Link.Step or Link.ArgMax;

    /// <summary>Whether the sigmoid of its margin is a probability.</summary>
    public bool MarginIsLogOdds => Link == Link.Sigmoid || (Task == ModelTask.BinaryClassification && !PredictsClass);
}

/// <summary>The parameters of an objective, as XGBoost's model file holds them.</summary>
/// <param name="Name">The key of their object in the file.</param>
/// <param name="Members">In the order of their names, as XGBoost writes them.</param>
internal sealed record ParameterGroup(string Name, params Parameter[] Members);
