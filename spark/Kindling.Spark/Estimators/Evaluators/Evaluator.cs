using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>Measures a frame's predictions against its labels, on the cluster.</summary>
public abstract class Evaluator : Component
{
    private protected Evaluator()
    {
    }

    /// <summary>Whether tuning seeks the largest value of the metric.</summary>
    public bool IsLargerBetter => EvaluateTask.IsLargerBetter(Get(MetricName));

    /// <summary>The column whose equal values are measured together, if there is one.</summary>
    internal virtual string? Group => null;

    private protected abstract Param<string> MetricName { get; }

    private protected override IEnumerable<Param> Definitions => [MetricName, Params.LabelCol, Params.NumWorkers];

    /// <summary>Computes the metric, which is the same on any number of workers.</summary>
    /// <param name="frame">What a model's <see cref="Transformer.Transform"/> gave.</param>
    /// <param name="cancellationToken">Cancels the job.</param>
    /// <exception cref="ArgumentException">A column or its type is wrong. No job has started.</exception>
    /// <exception cref="DataValidationException">The frame has no rows.</exception>
    public double Evaluate(Frame frame, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(frame);
        cancellationToken.ThrowIfCancellationRequested();
        return Measure(frame, classes: null, cancellationToken);
    }

    /// <summary>Evaluates the predictions of a model with these classes, if they are known.</summary>
    internal double Measure(Frame frame, IReadOnlyList<string>? classes, CancellationToken cancellationToken)
    {
        EvaluateTask task = Plan(FrameSchema.Of(frame, cancellationToken), classes);
        JointJob job = task.Job(Group) with { Workers = Get(Params.NumWorkers) };
        return EvaluateTask.Read(job.Run(frame, cancellationToken));
    }

    /// <summary>Checks the columns, and gives the task that measures such a frame.</summary>
    internal abstract EvaluateTask Plan(FrameSchema input, IReadOnlyList<string>? classes);
}

/// <summary>An evaluator that can be loaded.</summary>
/// <typeparam name="TSelf">Its own type, which its setters return.</typeparam>
public abstract class Evaluator<TSelf> : Evaluator
    where TSelf : Evaluator<TSelf>
{
    private protected Evaluator()
    {
    }

    /// <summary>Reads a folder that <see cref="Component.Save"/> wrote.</summary>
    /// <exception cref="DirectoryNotFoundException">Nothing is saved there, or its save did not finish.</exception>
    /// <exception cref="ModelFormatException">The folder is damaged, too new, or of another class.</exception>
    public static TSelf Load(Session session, string path, CancellationToken cancellationToken = default) =>
        FolderReader.Load<TSelf>(session, path, functions: null, cancellationToken);

    /// <summary>Sets the metric, by Spark ML's name.</summary>
    public TSelf SetMetricName(string value) => (TSelf)this.Set(MetricName.Name, value);

    /// <summary>Sets the column of true values. By default, "label".</summary>
    public TSelf SetLabelCol(string value) => (TSelf)this.Set(Params.LabelCol.Name, value);

    /// <summary>Sets how many of Spark's tasks share the rows. By default, 1.</summary>
    public TSelf SetNumWorkers(int value) => (TSelf)this.Set(Params.NumWorkers.Name, value);
}
