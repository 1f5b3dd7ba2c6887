using Apache.Arrow;
using Apache.Arrow.Ipc;
using Kindling.Spark.Connect.Protocol;

namespace Kindling.Spark.Connect;

/// <summary>Runs plans, and reads what they give.</summary>
internal static class Results
{
    public static IReadOnlyList<ExecutePlanResponse> Run(
        this Connection connection, Command command, CancellationToken cancellationToken) =>
        new Execution(connection, new Plan { Command = command }).Run(cancellationToken);

    public static List<RecordBatch> Collect(
        this Connection connection, Relation relation, CancellationToken cancellationToken, bool needsSlots = false)
    {
        var execution = new Execution(connection, new Plan { Root = relation }) { NeedsSlots = needsSlots };
        List<RecordBatch> batches = [];
        foreach (ExecutePlanResponse part in execution.Run(cancellationToken).Where(each => each.ArrowBatch != null))
        {
            // Each part is a whole Arrow stream. The batches point into its bytes, so they need no disposing.
            using var reader = new ArrowStreamReader(part.ArrowBatch.Data.Memory);
            while (reader.ReadNextRecordBatch() is { } batch)
            {
                batches.Add(batch);
            }
        }

        return batches;
    }

    /// <summary>The values of a column, such as <c>string</c> or <c>long?</c>, across batches.</summary>
    public static IEnumerable<T> Values<T>(this IEnumerable<RecordBatch> batches, int column = 0) =>
        batches.SelectMany(batch => (IEnumerable<T>)batch.Column(column));
}
