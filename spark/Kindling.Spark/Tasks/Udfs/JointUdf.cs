using Apache.Arrow;
using Kindling.Distributed;

namespace Kindling.Spark.Tasks;

/// <summary>
/// One worker of a joint task, as a vector UDF. A UDF is told neither its rank nor when its rows end, so each
/// partition ends in an extra row that holds the rank.
/// </summary>
internal sealed class JointUdf(JointTask task, RendezvousAddress address, TaskContext context) : IDisposable
{
    public const string KeyColumn = "kindling_key";
    public const string EndColumn = "kindling_end";
    public const string AnswerColumn = "answer";

    private readonly Partition _rows = new(task.Columns(), task.MemoryLimit);
    private Exception? _failure;

    /// <summary>What to select from the numbers 0 to N - 1, called <c>id</c>, to make the end rows.</summary>
    public static string[] EndRows(RowPlacement placement) =>
    [
        $"array({string.Join(", ", placement.Keys)})[cast(id AS int)] AS {KeyColumn}",
        $"cast(id AS int) AS {EndColumn}",
    ];

    public static string Call(string function, JointJob job) =>
        $"{function}(struct({string.Join(", ", SqlText.TaskColumns(job.Columns.Count))}), {EndColumn}) "
        + $"AS {AnswerColumn}";

    /// <summary>
    /// Starts the rendezvous on the driver. Workers join only after the stages that feed them, so it waits for as long
    /// as Spark keeps the job alive.
    /// </summary>
    public static Rendezvous Host(JointTask task, int workers, string host) =>
        WorkerGroup.Host(task.Timeouts() with { Join = TimeSpan.FromDays(30) }, workers, host);

    /// <summary>Reads the answers that are not null.</summary>
    /// <exception cref="SparkException">A worker failed. One that was only told of it is passed over.</exception>
    public static byte[] Result(IReadOnlyList<string> answers)
    {
        string? failure = answers.FirstOrDefault(UdfFailure.IsOwn) ?? answers.FirstOrDefault(UdfFailure.Is);
        return failure is null ? Convert.FromBase64String(answers.Single()) : throw SparkException.FromReport(failure);
    }

    /// <summary>Keeps a batch. The end row runs the task, and gets rank 0's result or any rank's error.</summary>
    public StringArray Accept(StructArray batch, Int32Array ends)
    {
        string?[] answers = new string?[batch.Length];
        int? rank = batch.Length == 0 ? null : ends.GetValue(batch.Length - 1);
        try
        {
            if (_failure is null)
            {
                _rows.Add(UdfRows.Copy(batch, rank is null ? batch.Length : batch.Length - 1));
            }
        }
        catch (Exception error)
        {
            // The others wait for this worker, which can tell them only once it knows its rank.
            _failure = error;
        }

        if (rank is not null)
        {
            answers[^1] = Run(rank.Value);
        }

        return ArrowRows.Texts(answers);
    }

    public void Dispose() => _rows.Dispose();

    private string? Run(int rank)
    {
        try
        {
            byte[] result = WorkerGroup.Run(
                task, address, context with { Rank = rank }, _ => _failure is null ? _rows : throw _failure);
            return rank == 0 ? Convert.ToBase64String(result) : null;
        }
        catch (Exception error)
        {
            Dispose();
            return UdfFailure.Answer(error);
        }
    }
}
