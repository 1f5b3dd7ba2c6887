using System.Globalization;
using System.Text.Json;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Kindling.Distributed;
using Kindling.Spark.Tasks;
using static System.FormattableString;

namespace Kindling.Spark.Executor;

/// <summary>What the worker and the relay say to each other after the first line.</summary>
internal static class Conversations
{
    public static void RunTogether(JointTask task, Start start, Relay relay)
    {
        byte[] result = JoinAndRun(task, start, relay);
        Write(relay, Answers.ResultSchema, Answers.Parts(start.Context.Rank == 0 ? result : []));
    }

    public static void Score(ScoringTask task, Start start, Relay relay)
    {
        using Scorer scorer = task.Open(start.Context);
        Schema schema = Answers.SchemaOf(task.Outputs);
        Write(relay, schema, relay.ReadBatches().Select(batch => new RecordBatch(
            schema,
            task.Outputs.Zip(
                scorer.Answer(task, batch),
                (output, values) => Answers.Column(output, values, batch.Length, scorer.WidthOf(output))),
            batch.Length)));
    }

    private static byte[] JoinAndRun(JointTask task, Start start, Relay relay)
    {
        // A lone worker's host need not be reachable, even from itself.
        string host = start.Hosts.Length == 1 ? "localhost" : start.Hosts[0];
        using Rendezvous? rendezvous =
            start.Context.Rank == 0 ? WorkerGroup.Host(task.Timeouts(), start.Hosts.Length, host) : null;
        string own = rendezvous is null ? "" : Invariant($"{rendezvous.Port} {rendezvous.Secret}");
        relay.WriteLine(JsonSerializer.Serialize(own, TaskJson.Default.String));
        if (JsonSerializer.Deserialize(relay.ReadLine(), TaskJson.Default.StringArray)?[0].Split(' ')
            is not [string port, string secret])
        {
            throw new InvalidDataException("The relay did not pass on rank 0's port and secret.");
        }

        var address = new RendezvousAddress(host, int.Parse(port, CultureInfo.InvariantCulture), secret);
        return WorkerGroup.Run(task, address, start.Context, failed =>
        {
            // A read of the pipe cannot be cancelled, so another thread does it.
            var rows = new Partition(task.Columns(), task.MemoryLimit);
            Task.Run(() => Fill(rows, relay), failed).WaitAsync(failed).GetAwaiter().GetResult();
            return rows;
        });
    }

    private static void Fill(Partition rows, Relay relay)
    {
        foreach (RecordBatch batch in relay.ReadBatches())
        {
            rows.Add(batch);
        }
    }

    private static void Write(Relay relay, Schema schema, IEnumerable<RecordBatch> batches)
    {
        using var writer = new ArrowStreamWriter(relay.Output, schema, leaveOpen: true);
        writer.WriteStart();
        foreach (RecordBatch batch in batches)
        {
            writer.WriteRecordBatch(batch);
            relay.Output.Flush();
        }

        writer.WriteEnd();
        relay.Output.Flush();
    }
}
