using Apache.Arrow;
using Array = System.Array;

namespace Kindling.Spark.Tasks;

/// <summary>A <see cref="ScoringTask"/> with its model open.</summary>
internal abstract class Scorer : IDisposable
{
    /// <summary>The numbers that an output has in each row.</summary>
    public abstract int WidthOf(ScoreColumn output);

    /// <summary>For each output, a <c>string[]</c> if it is text, or else a row-major <c>double[]</c>.</summary>
    /// <param name="rows">At least one row, under the user's column names.</param>
    public abstract Array[] Score(RecordBatch rows);

    public abstract void Dispose();

    /// <summary>Scores a batch as Spark sent it.</summary>
    public Array[] Answer(ScoringTask task, RecordBatch batch) => batch.Length > 0
        ? Score(batch.Named(task.Columns()))
        : [.. task.Outputs.Select(None)];

    private static Array None(ScoreColumn output) =>
        output.Kind == ColumnKind.Text ? Array.Empty<string>() : Array.Empty<double>();
}
