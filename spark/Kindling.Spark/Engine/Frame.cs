namespace Kindling.Spark;

/// <summary>A table that lives in Spark. Estimators fit one, and models transform one.</summary>
/// <remarks>
/// This class and <see cref="Spark.Session"/> are all that the estimators know of Spark. Each front end derives from
/// them, and a method that gives a frame gives one of that front end's type.
/// </remarks>
public abstract class Frame
{
    internal Frame()
    {
    }

    internal abstract Session Session { get; }

    /// <summary>The columns. No job starts.</summary>
    internal abstract IReadOnlyList<FrameColumn> Describe(CancellationToken cancellationToken);

    /// <summary>Runs a task on all its workers at once.</summary>
    /// <returns>Rank 0's result, which is empty if the frame has no rows and so no worker started.</returns>
    internal abstract byte[] RunTogether(JointJob job, CancellationToken cancellationToken);

    /// <summary>This frame's columns and then the job's. They are computed when Spark needs them.</summary>
    internal abstract Frame Score(ScoringJob job, CancellationToken cancellationToken);

    /// <summary>The rows in a fold.</summary>
    internal abstract Frame Take(Fold fold);

    /// <summary>The result of an SQL statement, in which <c>__THIS__</c> is this frame.</summary>
    internal abstract Frame Query(string statement, CancellationToken cancellationToken);
}
