namespace Kindling;

/// <summary>A finished round.</summary>
/// <param name="Round">Its place in the model, counted from zero.</param>
/// <param name="TotalRounds">The rounds that the model will have if nothing stops it early.</param>
/// <param name="Scores">Each metric of each validation set.</param>
public sealed record TrainingProgress(int Round, int TotalRounds, IReadOnlyList<MetricScore> Scores);

/// <summary>One metric of one validation set, after one round.</summary>
/// <param name="Set">The validation set's name.</param>
/// <param name="Metric">The metric's name.</param>
/// <param name="Value">The score.</param>
public sealed record MetricScore(string Set, string Metric, double Value);

/// <summary>One metric of one validation set, after each round.</summary>
/// <param name="Set">The validation set's name.</param>
/// <param name="Metric">The metric's name.</param>
/// <param name="FirstRound">The round of the first value: zero, unless training continued from another model.</param>
/// <param name="Values">The scores, with those of the rounds that early stopping left out of the model.</param>
public sealed record MetricHistory(string Set, string Metric, int FirstRound, IReadOnlyList<double> Values);
