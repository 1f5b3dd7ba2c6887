namespace Kindling.Models;

/// <summary>An objective with its parameters, as in <c>KindlingObjective</c>. The defaults are XGBoost's.</summary>
internal sealed record ObjectiveSettings
{
    public required Objective Kind { get; init; }

    /// <summary>The classes of softmax and softprob; otherwise zero.</summary>
    public int ClassCount { get; init; }

    /// <summary>The targets, or the number of <see cref="Alphas"/>; one with classes.</summary>
    public int TargetCount { get; init; } = 1;

    public float ScalePositiveWeight { get; init; } = 1;

    public float HuberSlope { get; init; } = 1;

    public float TweedieVariancePower { get; init; } = 1.5f;

    public float PoissonMaxDeltaStep { get; init; } = 0.7f;

    /// <summary>The quantiles or expectiles, one for each output; null for other objectives.</summary>
    public float[]? Alphas { get; init; }

    public AftDistribution AftDistribution { get; init; }

    public float AftScale { get; init; } = 1;

    public PairMethod PairMethod { get; init; }

    public int PairsPerSample { get; init; } = DefaultPairsPerSample(PairMethod.TopK);

    public bool NormalizeLambdas { get; init; } = true;

    public bool NormalizeScores { get; init; } = true;

    public bool ExponentialGain { get; init; } = true;

    /// <summary>LightGBM's <c>label_gain</c>: NDCG's gain for each label. It overrides the exponential gain.</summary>
    public double[]? LabelGains { get; init; }

    /// <summary>The margins of a row.</summary>
    public int OutputCount => Math.Max(ClassCount, TargetCount);

    public bool IsMulticlass => Kind.IsMulticlass();

    public static int DefaultPairsPerSample(PairMethod method) => method == PairMethod.TopK ? 32 : 1;
}
