using Kindling.Distributed;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>The checked arguments of a training run, and what follows from them.</summary>
internal sealed class TrainingPlan
{
    public TrainingPlan(
        DMatrix data,
        BoosterOptions options,
        int rounds,
        TrainingOptions training,
        Agreement? agreement = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentOutOfRangeException.ThrowIfNegative(rounds);
        (Options, Training) = (options, training);
        Check(data);

        Model? initial = training.InitialModel?.Model;
        Checkpoint = training.ResumeFrom is null ? agreement?.Checkpoint : ModelFile.Load(training.ResumeFrom);
        Model? earlier = Checkpoint ?? initial;
        IsContinued = earlier is not null;
        Options = options = options.Inherit(earlier, training);
        EndRound = (int)Math.Min((long)(initial?.RoundCount ?? 0) + rounds, int.MaxValue);
        Start = MakeStart(data, agreement, earlier, cancellation).WithParameters(options);
        Metrics = options.Metrics.Count > 0 ? [.. options.Metrics.Distinct().Select(Metric.Parse)]
            : options.DisableDefaultMetric ? []
            : [Metric.DefaultFor(Start.Objective)];
        MetricNames = NameIndex.Distinct(
            [.. Metrics.Select(metric => metric.Name), .. training.CustomMetrics.Select(metric => metric.Name)],
            "metric");
        if (Checkpoint?.RoundCount > EndRound)
        {
            throw new ArgumentException(
                Invariant($"The checkpoint has {Checkpoint.RoundCount} rounds, but only {EndRound} are asked for."));
        }
    }

    public BoosterOptions Options { get; }

    public TrainingOptions Training { get; }

    /// <summary>The model before the first new round. Its base scores are empty if they are to be estimated.</summary>
    public Model Start { get; }

    /// <summary>Whether <see cref="Start"/> comes from an earlier model, whose features the data must follow.</summary>
    public bool IsContinued { get; }

    public Model? Checkpoint { get; }

    /// <summary>The rounds that the model will have, unless training stops early.</summary>
    public int EndRound { get; }

    public Metric[] Metrics { get; }

    /// <summary>The built-in metrics, then the custom ones.</summary>
    public string[] MetricNames { get; }

    public bool HasDropout => Options.DropRate > 0 || Options.DropAtLeastOne;

    private static FeatureSchema FeaturesOf(DMatrix data, CancellationToken cancellation)
    {
        try
        {
            return data.Features.Survey(cancellation).Schema;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            throw new TrainingCanceledException(null, cancellation);
        }
    }

    private void Check(DMatrix data)
    {
        BoosterParameters.Table.Check(Options.Values);
        data.ThrowIfDisposed();
        string? lack = data.RowCount == 0
            ? "rows"
            : data.ColumnCount == 0 ? "features" : data.LabelWidth == 0 ? "labels" : null;
        if (lack is not null && Training.Worker is null)
        {
            throw new DataValidationException($"The training data has no {lack}.");
        }

        NameIndex.Distinct(Training.Validation.Select(set => set.Name), "validation set");
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(
            Training.CheckpointInterval, nameof(Training.CheckpointInterval));
    }

    private Model MakeStart(DMatrix data, Agreement? agreement, Model? earlier, CancellationToken cancellation)
    {
        if (earlier?.LinearWeights is not null)
        {
            throw new NotSupportedException("Trees cannot be added to a linear model.");
        }

        if (earlier?.Trees.Count > 0 && earlier.ParallelTrees != Options.ParallelTrees)
        {
            throw new ArgumentException(Invariant(
                $"num_parallel_tree is {Options.ParallelTrees}, but the earlier model has {earlier.ParallelTrees}."));
        }

        Targets targets = agreement?.Labels ?? data.Targets;
        ObjectiveSettings objective = TrainingObjective.Resolve(Options, targets, earlier?.Objective);
        if (earlier is not null && earlier.OutputCount != objective.OutputCount)
        {
            throw new ArgumentException(
                Invariant($"The number of outputs (classes, targets or quantiles) is {objective.OutputCount}, ")
                + Invariant($"but the earlier model has {earlier.OutputCount}."));
        }

        Model start = earlier?.WithoutProgress() ?? new Model
        {
            Features = agreement?.Features ?? FeaturesOf(data, cancellation),
            Objective = objective,
            BaseScores = BaseScores(objective.OutputCount),
        };
        start = (start with { Objective = objective, ParallelTrees = Options.ParallelTrees }).WithNames(targets);
        return Training.Attributes?.Aggregate(start, (model, pair) => model.WithOwn(pair.Key, pair.Value)) ?? start;
    }

    private float[] BaseScores(int outputs) => Options.BaseScores switch
    {
        [double score] => [.. Enumerable.Repeat((float)score, outputs)],
        var scores when scores.Count == 0 || scores.Count == outputs => [.. scores.Select(score => (float)score)],
        var scores => throw new ArgumentException(
            Invariant($"base_score has {scores.Count} values, but the model has {outputs} outputs.")),
    };
}
