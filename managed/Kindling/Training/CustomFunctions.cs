namespace Kindling;

/// <summary>
/// Gives the first and second derivatives of a loss. Each span has an element for each row and output.
/// </summary>
/// <param name="margins">The current margins, row-major.</param>
/// <param name="data">The training data, for its labels and weights. Weights are the function's to apply.</param>
/// <param name="gradients">To fill with first derivatives.</param>
/// <param name="hessians">To fill with second derivatives.</param>
public delegate void GradientFunction(
    ReadOnlySpan<float> margins, DMatrix data, Span<float> gradients, Span<float> hessians);

/// <summary>Scores the predictions for a validation set.</summary>
/// <param name="predictions">Values, row-major. With a custom objective they are margins, as in XGBoost.</param>
/// <param name="data">The validation data, for its labels and weights.</param>
public delegate double MetricFunction(ReadOnlySpan<float> predictions, DMatrix data);

/// <summary>A metric of the caller's own.</summary>
/// <param name="Name">What its scores are reported under.</param>
/// <param name="Function">Computes it.</param>
/// <param name="HigherIsBetter">The direction for early stopping.</param>
public sealed record CustomMetric(string Name, MetricFunction Function, bool HigherIsBetter = false);
