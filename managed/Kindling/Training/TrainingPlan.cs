using Kindling.Distributed;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>The checked arguments of a training run, and what follows from them.</summary>
internal sealed record TrainingPlan
{
    public TrainingPlan(
        DMatrix data,
        BoosterOptions options,
        int rounds,
        TrainingOptions training,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentOutOfRangeException.ThrowIfNegative(rounds);
        (Options, Training) = (options, training);
        Check(data);

        Model? initial = training.InitialModel?.Model;
        Checkpoint = Agreement.ShareCheckpoint(training.Worker, training.ResumeFrom);
        if (Checkpoint is not null && FitRecord.Of(Checkpoint) is { IsFinished: false })
        {
            throw new ArgumentException("The checkpoint is of an automatic fit. To finish that, leave out the rounds.");
        }

        Model? earlier = Checkpoint ?? initial;
        IsContinued = earlier is not null;
        (ModelSchema schema, options) = ReadSchema(data, earlier, cancellation);
        BoosterOptions given = options;
        Options = options = options.Inherit(earlier, training);
        EndRound = (int)Math.Min((long)(initial?.RoundCount ?? 0) + rounds, int.MaxValue);
        Start = MakeStart(schema, earlier).WithParameters(options);
        GivenParameters = Start.WithParameters(given).KeptParameters();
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

    public BoosterOptions Options { get; private init; }

    public TrainingOptions Training { get; private init; }

    /// <summary>The model before the first new round. Its base scores are empty if they are to be estimated.</summary>
    public Model Start { get; private init; }

    /// <summary>Whether <see cref="Start"/> comes from an earlier model, whose features the data must follow.</summary>
    public bool IsContinued { get; private init; }

    /// <summary>The parameters that the caller set, as a model would keep them.</summary>
    public IReadOnlyDictionary<string, string> GivenParameters { get; }

    /// <summary>The model that is resumed.</summary>
    public Model? Checkpoint { get; private init; }

    /// <summary>The rounds that the model will have, unless training stops early.</summary>
    public int EndRound { get; private init; }

    public Metric[] Metrics { get; }

    /// <summary>The built-in metrics, then the custom ones.</summary>
    public string[] MetricNames { get; }

    /// <summary>For the validation sets, with the history of the <see cref="Checkpoint"/> or without.</summary>
    public Scoreboard NewScoreboard(bool carriesOn) =>
        new(carriesOn ? this : this with { Checkpoint = null }, Training.Validation.Select(set => set.Name));

    public TrainingPlan WithThreads(int threads) => this with { Options = Options with { Threads = threads } };

    /// <summary>The same task for so many rounds, with values for the seed and the parameters not set.</summary>
    public TrainingPlan Choosing(IEnumerable<string> assignments, int rounds)
    {
        ParameterValues chosen = BoosterOptions.Parse(assignments).Values;
        ParameterValues seed = chosen.Where(parameter => parameter == BoosterParameters.Seed);
        BoosterOptions options = Options with { Values = seed.Over(Options.Values).Over(chosen) };
        ObjectiveSettings objective = Start.Objective with { Parameters = Start.Objective.Parameters.Over(chosen) };
        return this with { Options = options, Start = Start with { Objective = objective }, EndRound = rounds };
    }

    /// <summary>One round that learns nothing, and so leaves the best constant, even beside base margins.</summary>
    public TrainingPlan ForAConstant() =>
        Choosing(["max_depth=1"], 1) with { Training = Training with { LearningRateSchedule = _ => 0 } };

    /// <summary>The plan that adds to some rounds of its own.</summary>
    public TrainingPlan After(IEnumerable<Tree[]> rounds, float[] baseScores) =>
        this with { Start = Start.WithRounds(rounds) with { BaseScores = baseScores }, IsContinued = true };

    /// <summary>The plan for rows that have been matched already, and that no worker shares.</summary>
    public TrainingPlan ForCodes(FeatureSchema features) =>
        this with { Start = Start with { Schema = new ModelSchema(features) }, Training = new() };

    /// <summary>The plan for some of the rows, to which the categories of the others are unseen.</summary>
    public TrainingPlan ForFold(DMatrix rows, CancellationToken cancellation)
    {
        if (Start.Features.Categories is not { } categories)
        {
            return this;
        }

        CategoryNames? BeforeTheRows(CategoryNames? names, int feature) =>
            Training.InitialModel?.Model.Features[feature] is { WasEmpty: false } earlier ? earlier.Names
            : names is null ? null
            : names with { SeenCodes = [] };

        FeatureSchema before = Start.Features with { Categories = [.. categories.Select(BeforeTheRows)] };
        ModelSchema after = SchemaExtender.Extend(Start.Schema with { FeatureSet = before }, rows, null, cancellation);
        return this with { Start = Start with { Features = before with { Categories = after.FeatureSet.Categories } } };
    }

    /// <summary>The schema to start with, and the options with the objective and the classes that it decides.</summary>
    private (ModelSchema, BoosterOptions) ReadSchema(DMatrix data, Model? earlier, CancellationToken cancellation)
    {
        try
        {
            cancellation.ThrowIfCancellationRequested();
            return earlier is null
                ? ChooseSchema(data, cancellation)
                : (SchemaExtender.Extend(earlier.Schema, data, Training.Worker, cancellation), Options);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            throw new TrainingCanceledException(null, cancellation);
        }
    }

    private (ModelSchema, BoosterOptions) ChooseSchema(DMatrix data, CancellationToken cancellation)
    {
        // A custom objective decides for itself what its labels mean, and a trainer of ML.NET has its task.
        bool isCustom = Training.CustomObjective is not null;
        BoosterOptions asked = isCustom || Options.FallbackObjective is not null ? Options.Inherit(null) : Options;
        using DMatrix? numbered = isCustom && data.Targets.HasTextLabels
            ? new DMatrix(data.Features, data.Targets with { HasTextLabels = false })
            : null;
        (ModelSchema schema, TaskChoice task, string[] identifiers) =
            TrainingSchema.Choose(numbered ?? data, asked, NumberedClasses.Never, Training.Worker, cancellation);
        RoundingCheck.Run(data, schema, task.Objective, Options.MaxBin, Training.Worker, cancellation);
        Array.ForEach(identifiers, column => Training.Logger?.LeftOutIdentifier(column));
        int classCount = Math.Max(task.ClassCount, asked.ClassCount);
        return (schema, asked with { Objective = task.Objective, ClassCount = classCount });
    }

    private void Check(DMatrix data)
    {
        BoosterParameters.Table.Check(Options.Values);
        data.ThrowIfDisposed();
        string? lack = data.RowCount == 0 ? "rows" : data.ColumnCount == 0 ? "features" : null;
        if (lack is not null && Training.Worker is null)
        {
            throw new DataValidationException($"The training data has no {lack}.");
        }

        NameIndex.Distinct(Training.Validation.Select(set => set.Name), "validation set");
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(
            Training.CheckpointInterval, nameof(Training.CheckpointInterval));
        if (Training.CheckpointPath is { } path)
        {
            CheckpointWriter.Check(path, Training.ResumeFrom, Training.ModelPath);
        }
    }

    private Model MakeStart(ModelSchema schema, Model? earlier)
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

        ObjectiveSettings objective =
            TrainingObjective.Resolve(Options, schema.Targets.Labels.Length, earlier?.Objective);
        if (earlier is not null && earlier.OutputCount != objective.OutputCount)
        {
            throw new ArgumentException(
                Invariant($"The number of outputs (classes, targets or quantiles) is {objective.OutputCount}, ")
                + Invariant($"but the earlier model has {earlier.OutputCount}."));
        }

        Model start = earlier is not null ? RunRecord.RemoveFrom(earlier.WithoutProgress()) : new Model
        {
            Objective = objective,
            BaseScores = BaseScores(objective.OutputCount),
        };
        start = start with { Schema = schema, Objective = objective, ParallelTrees = Options.ParallelTrees };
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
