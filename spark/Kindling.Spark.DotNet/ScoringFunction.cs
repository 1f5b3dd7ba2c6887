using Apache.Arrow;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.DotNet;

/// <summary>Carries a <see cref="ScoringUdf"/> to an executor, which copies these fields for each task.</summary>
/// <remarks>
/// The model is not a broadcast variable. Spark tracks those for each connection, but Microsoft.Spark's worker keeps
/// one set for all, so a task that drops a variable takes it from other tasks too.
/// </remarks>
[Serializable]
internal sealed class ScoringFunction(string task, int threads, byte[] model)
{
    [NonSerialized]
    private ScoringUdf? _udf;

    // A UDF is told neither its partition nor its GPU, but each task has a thread, whose number spreads them out.
    private ScoringUdf Udf => _udf ??= new ScoringUdf(
        (ScoringTask)WorkerTask.FromJson(task),
        new TaskContext(threads, model, new TaskLog(Console.Error))
        {
            Rank = Environment.CurrentManagedThreadId,
        });

    public StringArray Answer(StructArray batch) => Udf.Answer(batch);
}
