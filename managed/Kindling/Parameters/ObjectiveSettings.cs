namespace Kindling.Models;

/// <summary>An objective with its outputs and parameters.</summary>
internal sealed record ObjectiveSettings
{
    public required Objective Kind { get; init; }

    /// <summary>The classes of a multiclass objective; otherwise zero.</summary>
    public int ClassCount { get; init; }

    /// <summary>The targets, or the number of <see cref="Alphas"/>; one with classes.</summary>
    public int TargetCount { get; init; } = 1;

    /// <summary>Those that were set. Metrics read other objectives' too, as <c>mphe</c> does the Huber slope.</summary>
    public ParameterValues Parameters { get; init; } = ParameterValues.Empty;

    /// <summary>LightGBM's <c>label_gain</c>: NDCG's gain for each label. It overrides the exponential gain.</summary>
    public double[]? LabelGains { get; init; }

    /// <summary>The margins of a row.</summary>
    public int OutputCount => Math.Max(ClassCount, TargetCount);

    public bool IsMulticlass => Kind.IsMulticlass();

    /// <summary>The quantiles or expectiles, one for each output; null for other objectives.</summary>
    public float[]? Alphas => Kind.Facts().Alphas is { } alphas ? [.. Get(alphas).Select(alpha => (float)alpha)] : null;

    public float MaxDeltaStep => (float)(Get(BoosterParameters.MaxDeltaStep) ?? Kind.Facts().DefaultMaxDeltaStep);

    public int MaxCategoryThreshold =>
        Kind.Facts().FitsQuantiles && !Parameters.IsSet(BoosterParameters.MaxCategoryThreshold)
            ? 8
            : Get(BoosterParameters.MaxCategoryThreshold);

    public int PairsPerSample =>
        Get(BoosterParameters.PairsPerSample) ?? (Get(BoosterParameters.PairMethod) == PairMethod.TopK ? 32 : 1);

    /// <summary>The parameters, with a value for each whose default depends on something else.</summary>
    public ParameterValues Resolved => Parameters
        .With(BoosterParameters.ClassCount, ClassCount)
        .With(BoosterParameters.MaxDeltaStep, Syntax.Widen(MaxDeltaStep))
        .With(BoosterParameters.PairsPerSample, PairsPerSample);

    public T Get<T>(Parameter<T> parameter) => Parameters.Get(parameter);

    public ObjectiveSettings With<T>(Parameter<T> parameter, T value) =>
        this with { Parameters = Parameters.With(parameter, value) };
}
