using System.Text.Json.Serialization;

namespace Kindling.Distributed;

/// <summary>What a frame holds. Only those who have proved the secret are listened to.</summary>
[JsonDerivedType(typeof(Hello), "hello")]
[JsonDerivedType(typeof(Roster), "roster")]
[JsonDerivedType(typeof(Heartbeat), "heartbeat")]
[JsonDerivedType(typeof(Stalled), "stalled")]
[JsonDerivedType(typeof(Failure), "failure")]
[JsonDerivedType(typeof(Goodbye), "goodbye")]
internal abstract record Message;

/// <summary>The first message of a connection: who calls, and the port at which its peers can call it.</summary>
internal sealed record Hello(int? Rank, int? WorkerCount = null, int Port = 0, string Machine = "") : Message;

/// <summary>To each worker once all have joined. The attempt is random, and goes into their links' keys.</summary>
internal sealed record Roster(int Rank, int LocalRank, int LocalCount, string[] EndPoints, string Attempt) : Message;

/// <summary>From a worker, which says if it is waiting for the others. The rendezvous answers each.</summary>
internal sealed record Heartbeat(bool IsWaiting) : Message;

/// <summary>A worker has waited too long. The rendezvous knows for whom.</summary>
internal sealed record Stalled(string Wait) : Message;

/// <summary>From a worker, a report. From the rendezvous, the first report, or its refusal of this worker.</summary>
internal sealed record Failure(string Cause, int? Rank = null) : Message
{
    private const int LongestCause = 2000;

    public string Cause { get; } = Cause.Length > LongestCause ? Cause[..LongestCause] : Cause;

    public DistributedException ToException() => new(Cause, Rank);
}

/// <summary>The worker has finished, so the end of its connection is not a death.</summary>
internal sealed record Goodbye : Message;

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Message))]
internal sealed partial class MessageJson : JsonSerializerContext;
