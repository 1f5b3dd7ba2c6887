namespace Kindling.Spark;

/// <summary>Tries each candidate on rows that it did not see, then fits the best one to the whole frame.</summary>
/// <typeparam name="TSelf">The tuner's own type, which its setters return.</typeparam>
/// <typeparam name="TModel">The type of its model.</typeparam>
public abstract class Tuner<TSelf, TModel> : Estimator<TSelf, TModel>
    where TSelf : Tuner<TSelf, TModel>
    where TModel : TunedModel<TModel>
{
    // It is large, so that no two seeds that people would choose meet at different depths.
    private const long DepthSalt = 0x2545F4914F6CDD1D;

    private protected Tuner()
    {
    }

    /// <summary>What is tuned.</summary>
    public Estimator? Estimator { get; private set; }

    /// <summary>What judges the candidates.</summary>
    public Evaluator? Evaluator { get; private set; }

    /// <summary>The candidates. By default there is one, which changes nothing.</summary>
    public IReadOnlyList<ParamMap> EstimatorParamMaps { get; private set; } = [ParamMap.Empty];

    internal override IEnumerable<Component> Children => new Component?[] { Estimator, Evaluator }.OfType<Component>();

    internal override string? Group =>
        Get(Params.GroupCol) is [_, ..] column ? column : Estimator?.Group ?? Evaluator?.Group;

    private protected override IEnumerable<Param> Definitions => [Params.Seed, Params.GroupCol, Params.Parallelism];

    /// <summary>Sets what is tuned: one estimator, or a pipeline.</summary>
    public TSelf SetEstimator(Estimator value)
    {
        Estimator = Adopt(value);
        return Self;
    }

    /// <summary>Sets what judges the candidates.</summary>
    public TSelf SetEvaluator(Evaluator value)
    {
        Evaluator = Adopt(value);
        return Self;
    }

    /// <summary>Sets the candidates, from a <see cref="ParamGridBuilder"/>.</summary>
    public TSelf SetEstimatorParamMaps(IEnumerable<ParamMap> value)
    {
        ArgumentNullException.ThrowIfNull(value);
        EstimatorParamMaps = value.ToArray() is [_, ..] maps && !maps.Contains(null)
            ? maps.AsReadOnly()
            : throw new ArgumentException("estimatorParamMaps is empty, or holds a null.", nameof(value));
        return Self;
    }

    /// <summary>Sets the seed that decides which rows are held out.</summary>
    public TSelf SetSeed(long value) => Self.Set(Params.Seed.Name, value);

    /// <summary>Sets a column whose equal values are held out together. By default, that of a ranking.</summary>
    public TSelf SetGroupCol(string value) => Self.Set(Params.GroupCol.Name, value);

    /// <summary>Sets how many candidates are fitted at once. The cluster needs slots for all their workers.</summary>
    public TSelf SetParallelism(int value) => Self.Set(Params.Parallelism.Name, value);

    internal override FrameSchema Check(FrameSchema input, CancellationToken cancellationToken)
    {
        Estimator estimator = Estimator ?? throw Lacks("estimator");
        Evaluator evaluator = Evaluator ?? throw Lacks("evaluator");
        HashSet<string> stages = [.. estimator.SelfAndDescendants.Select(stage => stage.Uid)];
        if (EstimatorParamMaps.SelectMany(map => map.Entries).FirstOrDefault(entry => !stages.Contains(entry.Uid))
            is { } stray)
        {
            throw new ArgumentException($"The grid sets {stray.Name} of {stray.Uid}, which is not being tuned.");
        }

        FoldColumns(input);
        FrameSchema[] outputs = [.. Candidates().Select(candidate => candidate.Check(input, cancellationToken))];
        Array.ForEach(outputs, output => evaluator.Plan(output, classes: null));
        return outputs.All(output => output.Columns.SequenceEqual(outputs[0].Columns))
            ? outputs[0]
            : FrameSchema.Unknown;
    }

    internal override Transformer Learn(Frame frame, CancellationToken cancellationToken)
    {
        Estimator[] candidates = Candidates();

        // An outer tuner has taken away the rows of some shares, so with its hash a fold here would be empty.
        long seed = unchecked(Get(Params.Seed) + (TuningDepth * DepthSalt));
        Fold[] folds = [.. HeldOut(FoldColumns(FrameSchema.Of(frame, cancellationToken)), seed)];
        double[][] scores = [.. candidates.Select(_ => new double[folds.Length])];
        ParallelFits.Run(candidates.Length * folds.Length, Get(Params.Parallelism), cancellationToken, (trial, token) =>
        {
            (int candidate, int fold) = Math.DivRem(trial, folds.Length);
            double score = scores[candidate][fold] = Try(candidates[candidate], frame, folds[fold], token);
            frame.Session.Logger?.Tried(EstimatorParamMaps[candidate], score, fold + 1, folds.Length);
        });

        int[] judged = [.. Enumerable.Range(0, scores.Length).Where(index => !double.IsNaN(scores[index].Average()))];
        int best = judged.Length > 0
            ? judged.MinBy(index => Evaluator!.IsLargerBetter ? -scores[index].Average() : scores[index].Average())
            : throw new DataValidationException("The metric is NaN for every candidate: too few rows are held out.");
        return Create(new Search(EstimatorParamMaps, scores, best, candidates[best].Learn(frame, cancellationToken)));
    }

    internal override Component Copy(ParamMap map)
    {
        var copy = (TSelf)base.Copy(map);
        (copy.Estimator, copy.Evaluator) = ((Estimator?)Estimator?.Copy(map), (Evaluator?)Evaluator?.Copy(map));
        return copy;
    }

    internal override void Write(FolderWriter folder)
    {
        folder.AddChild("estimator", Estimator ?? throw Lacks("estimator"));
        folder.AddChild("evaluator", Evaluator ?? throw Lacks("evaluator"));
        ParamMap.Write(folder, EstimatorParamMaps);
    }

    internal override void Read(FolderReader folder) => SetEstimator(folder.Child<Estimator>("estimator"))
        .SetEvaluator(folder.Child<Evaluator>("evaluator"))
        .SetEstimatorParamMaps(ParamMap.Read(folder));

    /// <summary>The rows that each trial is judged on. It learns from the others.</summary>
    private protected abstract IEnumerable<Fold> HeldOut(IReadOnlyList<string> columns, long seed);

    private protected abstract TModel Create(Search search);

    private Estimator[] Candidates()
    {
        Estimator[] candidates = [.. EstimatorParamMaps.Select(map => (Estimator)Estimator!.Copy(map))];
        foreach (Estimator inner in candidates.SelectMany(each => each.SelfAndDescendants).OfType<Estimator>())
        {
            inner.TuningDepth = TuningDepth + 1;
        }

        return candidates;
    }

    private double Try(Estimator candidate, Frame frame, Fold heldOut, CancellationToken token)
    {
        try
        {
            Transformer model = candidate.Learn(frame.Take(heldOut with { IsComplement = true }), token);
            return Evaluator!.Measure(model.Apply(frame.Take(heldOut), token), model.ClassOrder, token);
        }
        catch (DataValidationException error) when (error.Reason == Inputs.NoRows)
        {
            throw new DataValidationException(
                $"A split leaves no rows on one side: the frame has too few {(Group is null ? "rows" : "groups")}.",
                column: Group);
        }
    }

    // SQL cannot tell apart columns whose names differ at most in case, as a join leaves them.
    private string[] FoldColumns(FrameSchema input) => Group is { } group
        ? [input.Require(Params.GroupCol, group, Inputs.Groups).Name]
        : [
            .. input.Columns.GroupBy(column => column.Name, StringComparer.OrdinalIgnoreCase)
                .Where(namesakes => namesakes.ToArray() is [{ IsHashable: true }])
                .Select(namesakes => namesakes.Key),
        ];
}
