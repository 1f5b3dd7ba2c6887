using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Apache.Arrow;
using Kindling.Spark.Tasks;
using Microsoft.Extensions.Logging;

namespace Kindling.Spark.Tests;

/// <summary>Stands in for Spark, with tables in memory, real worker processes, and no SQL.</summary>
/// <param name="slots">How many workers can run at once.</param>
/// <param name="logger">Receives the estimators' warnings.</param>
internal sealed class LocalSession(int slots = 4, ILogger? logger = null) : Session, IDisposable
{
    /// <summary>A temporary folder, which holds uploads and is where relative paths lead.</summary>
    public string Folder { get; } = Directory.CreateTempSubdirectory("kindling-spark-").FullName;

    /// <summary>Every joint job that has started.</summary>
    public ConcurrentQueue<JointJob> Jobs { get; } = [];

    /// <summary>The most rows in a batch that a worker is sent.</summary>
    public int BatchRows { get; init; } = 10_000;

    internal override ILogger? Logger => logger;

    /// <summary>A frame with a partition for each batch.</summary>
    public LocalFrame CreateFrame(params RecordBatch[] partitions) => new(this, partitions);

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    /// <summary>Runs a worker for each partition.</summary>
    public byte[] RunTogether(JointJob job, RecordBatch[] partitions, CancellationToken cancellationToken)
    {
        new ClusterSettings(_ => null).CheckSlots(partitions.Length, slots, usesGpus: false);
        cancellationToken.ThrowIfCancellationRequested();
        Jobs.Enqueue(job);
        JointTask task = job.Task with { ModelFile = Upload(job.Model) };
        WorkerProcess[] workers = WorkerProcess.StartTogether([.. partitions.Select(_ => task)], Folder);
        try
        {
            using var cancelling = cancellationToken.Register(() => System.Array.ForEach(workers, one => one.Kill()));
            byte[][] results = Task.WhenAll(workers.Zip(partitions, (worker, rows) => WorkerProcess.OnOwnThread(() =>
            {
                Batches(rows).ForEach(worker.Send);
                worker.SendEnd();
                return worker.ReceiveResult();
            }))).GetAwaiter().GetResult();
            SparkException[] failures = [.. workers.Select(worker => worker.Failure()).OfType<SparkException>()];
            cancellationToken.ThrowIfCancellationRequested();

            // Spark reports whichever task fails first. Here it is always a worker at fault, and not one that was told.
            return failures.Length == 0
                ? results[0]
                : throw failures.MinBy(failure => failure.Message.StartsWith("Worker ", StringComparison.Ordinal))!;
        }
        finally
        {
            System.Array.ForEach(workers, worker => worker.Dispose());
        }
    }

    /// <summary>The answers to one partition, which has rows.</summary>
    public RecordBatch Score(ScoringJob job, RecordBatch rows, int rank)
    {
        using WorkerProcess worker =
            new WorkerProcess().Begin(job.Task with { ModelFile = Upload(job.Model) }, rank, workers: 0, Folder);
        List<RecordBatch> answers = [];
        foreach (RecordBatch batch in Batches(rows))
        {
            worker.Send(batch);
            answers.Add(worker.Receive() ?? throw worker.Failure()!);
        }

        worker.SendEnd();
        return worker.Failure() is { } failure ? throw failure : Columns.Concatenate(answers);
    }

    internal override void WriteText(string folder, string line, bool overwrite, CancellationToken cancellationToken)
    {
        string path = Path.Combine(Folder, folder);
        if (Path.Exists(path))
        {
            Directory.Delete(overwrite ? path : throw new IOException($"The path '{folder}' already exists."), true);
        }

        Directory.CreateDirectory(path);
        File.WriteAllText(Path.Combine(path, "part-00000"), line + "\n");
    }

    internal override IReadOnlyList<string> ReadText(string folder, CancellationToken cancellationToken) =>
    [
        .. Directory.GetFiles(Path.Combine(Folder, Literal(folder)), "part-*").Order(StringComparer.Ordinal)
            .Select(File.ReadAllText).Where(text => text != ""),
    ];

    /// <summary>The path that a glob pattern spells. Here one with a wildcard matches nothing.</summary>
    private static string Literal(string pattern) => Regex.IsMatch(pattern, @"(?<!\\)[\[{*?]")
        ? throw new DirectoryNotFoundException($"Nothing matches '{pattern}'.")
        : Regex.Replace(pattern, @"\\([\[\]{}*?])", "$1");

    private List<RecordBatch> Batches(RecordBatch rows) =>
        [.. Enumerable.Range(0, rows.Length).Chunk(BatchRows).Select(chunk => ArrowRows.Take(rows, chunk))];

    private string? Upload(ReadOnlyMemory<byte> model)
    {
        if (model.IsEmpty)
        {
            return null;
        }

        string name = $"model-{Guid.NewGuid():N}.ubj";
        File.WriteAllBytes(Path.Combine(Folder, name), model.Span);
        return name;
    }
}
