using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Tests;

/// <summary>A real <c>kindling-worker</c>, spoken to as the relay does.</summary>
internal sealed class WorkerProcess : IDisposable
{
    private readonly Process _process;
    private readonly Task<string[]> _log;
    private readonly TaskCompletionSource _firstLine = new();
    private ArrowStreamWriter? _writer;
    private ArrowStreamReader? _reader;

    public WorkerProcess(params (string Name, string Value)[] variables)
    {
        string platform = $"linux-{RuntimeInformation.ProcessArchitecture}".ToLowerInvariant();
        var start = new ProcessStartInfo(
            Path.Combine(AppContext.BaseDirectory, "kindling-executor", platform, "kindling-worker"))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        System.Array.ForEach(variables, variable => start.Environment[variable.Name] = variable.Value);
        _process = Process.Start(start)!;
        _log = OnOwnThread(ReadLog);
    }

    public int Id => _process.Id;

    public Stream Input => _process.StandardInput.BaseStream;

    public Stream Output => _process.StandardOutput.BaseStream;

    /// <summary>The lines of its standard error, once it has exited.</summary>
    public string[] Log => _log.Result;

    public Schema AnswerSchema => _reader!.Schema;

    /// <summary>Pipes block, and the thread pool is slow to make up for that.</summary>
    public static Task<T> OnOwnThread<T>(Func<T> work) => Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);

    /// <summary>Starts the workers of a joint task, and passes each the first lines of all.</summary>
    public static WorkerProcess[] StartTogether(IReadOnlyList<JointTask> tasks, string folder = "")
    {
        WorkerProcess[] workers =
            [.. tasks.Select((task, rank) => new WorkerProcess().Begin(task, rank, tasks.Count, folder))];
        string?[] lines = [.. workers.Select(worker => worker.ReadLine())];
        if (System.Array.IndexOf(lines, null) is >= 0 and int failed)
        {
            SparkException failure = workers[failed].Failure()!;
            System.Array.ForEach(workers, worker => worker.Dispose());
            throw failure;
        }

        System.Array.ForEach(workers, worker => worker.WriteLine($"[{string.Join(", ", lines)}]"));
        return workers;
    }

    public WorkerProcess Begin(WorkerTask task, int rank, int workers, string folder)
    {
        WriteLine(new JsonObject
        {
            ["task"] = JsonNode.Parse(task.ToJson()),
            ["rank"] = rank,
            ["hosts"] = JsonSerializer.SerializeToNode(Enumerable.Repeat("127.0.0.1", workers)),
            ["threads"] = 1,
            ["gpus"] = new JsonArray(),
            ["folder"] = folder,
        }.ToJsonString());
        return this;
    }

    public void WriteLine(string line) => Write(() => Input.Write(Encoding.UTF8.GetBytes(line + "\n")));

    public string? ReadLine()
    {
        List<byte> line = [];
        for (int next; (next = Output.ReadByte()) != '\n'; line.Add((byte)next))
        {
            if (next < 0)
            {
                return null;
            }
        }

        return Encoding.UTF8.GetString([.. line]);
    }

    public void Send(RecordBatch batch) =>
        Write(() => (_writer ??= new ArrowStreamWriter(Input, batch.Schema, leaveOpen: true)).WriteRecordBatch(batch));

    /// <summary>Writes the end marker, after a schema of no columns if there has been no batch.</summary>
    public void SendEnd() => Write(() =>
    {
        _writer ??= new ArrowStreamWriter(Input, new Schema([], null), leaveOpen: true);
        _writer.WriteStart();
        _writer.WriteEnd();
    });

    /// <summary>The next batch, or null if the stream or the process has ended.</summary>
    public RecordBatch? Receive() =>
        (_reader ??= new ArrowStreamReader(Output, leaveOpen: true)).ReadNextRecordBatch();

    /// <summary>Reads the parts of a result, and joins them.</summary>
    public byte[] ReceiveResult()
    {
        using var result = new MemoryStream();
        while (Receive() is { } batch)
        {
            using (batch)
            {
                result.Write(((BinaryArray)batch.Column(1)).GetBytes(0));
            }
        }

        return result.ToArray();
    }

    /// <summary>Waits for it to exit by itself.</summary>
    public int ExitCode() => _process.WaitForExit(TimeSpan.FromMinutes(5))
        ? _process.ExitCode
        : throw new TimeoutException("The worker has not exited.");

    /// <summary>Waits for it to exit, and gives what the relay would raise.</summary>
    public SparkException? Failure() => ExitCode() is not 0 and int code
        ? SparkException.FromReport(
            $"RuntimeError: kindling-worker exited with {(code > 128 ? 128 - code : code)}: {Log.LastOrDefault()}")
        : null;

    /// <summary>Waits until it has logged a line, as rank 0 does after each round, or has exited.</summary>
    public void AwaitProgress() => Task.WaitAny(_firstLine.Task, _log);

    public void Kill() => _process.Kill();

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _log.Wait();
        Write(Input.Dispose);
        Output.Dispose();
        _process.Dispose();
    }

    private string[] ReadLog()
    {
        List<string> lines = [];
        while (_process.StandardError.ReadLine() is { } line)
        {
            lines.Add(line);
            _firstLine.TrySetResult();
        }

        return [.. lines];
    }

    private static void Write(Action write)
    {
        try
        {
            write();
        }
        catch (IOException)
        {
            // A broken pipe is only the symptom of the worker's exit.
        }
    }
}
