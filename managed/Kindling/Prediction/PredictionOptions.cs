using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>What to predict, and how. The default gives values.</summary>
public readonly record struct PredictionOptions
{
    /// <summary>What is written for each row.</summary>
    public PredictionKind Kind { get; init; }

    /// <summary>The rounds to use, such as <c>..10</c>; null for <see cref="Booster.DefaultRounds"/>.</summary>
    public Range? Rounds { get; init; }

    /// <summary>
    /// The threads for many rows. Zero uses every processor. One row always runs on the calling thread.
    /// </summary>
    public int Threads { get; init; }

    /// <summary>Where to predict, which never changes a result. By default, the CPU.</summary>
    public Device Device { get; init; }

    /// <summary>
    /// A starting margin for each row and output, for rows that do not carry their own. A model that was trained on
    /// top of base margins refuses rows without them.
    /// </summary>
    public ReadOnlyMemory<float> BaseMargins { get; init; }

    /// <summary>Makes a category that training never saw an error, unless it is in a span.</summary>
    /// <remarks>By default it is a missing value.</remarks>
    public bool RefuseUnseenCategories { get; init; }

    /// <summary>Warned once for each column that has categories that training never saw.</summary>
    public ILogger? Logger { get; init; }
}

/// <summary>What a prediction writes for each row, in XGBoost's order.</summary>
public enum PredictionKind
{
    /// <summary>The objective's prediction for each output, such as a probability; for softmax, one class.</summary>
    Value = 0,

    /// <summary>The sum of the trees for each output, before the objective's link.</summary>
    Margin = 1,

    /// <summary>The node that the row reaches in each tree.</summary>
    Leaf = 2,

    /// <summary>For each output, a SHAP value for each feature and then the bias. They sum to the margin.</summary>
    Contributions = 3,

    /// <summary>For each output, a square table of SHAP interaction values over the features and the bias.</summary>
    Interactions = 4,
}
