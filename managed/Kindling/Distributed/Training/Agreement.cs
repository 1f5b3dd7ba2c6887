using Kindling.Models;
using static System.FormattableString;

namespace Kindling.Distributed;

/// <summary>Makes sure that the workers of a job were given the same work.</summary>
internal static class Agreement
{
    /// <summary>Fails the job if the workers' facts differ.</summary>
    public static void Compare(Worker worker, Shard own)
    {
        if (FindDisagreement(own.Exchange(worker)) is { } disagreement)
        {
            throw worker.Heartbeat.Report(disagreement);
        }
    }

    /// <summary>What the first worker resumes from, so that the others need no copy of the file.</summary>
    public static Model? ShareCheckpoint(Worker? worker, string? path)
    {
        if (worker is null)
        {
            return path is null ? null : ModelFile.Load(path);
        }

        byte[] own = worker.Rank == 0 && path is not null ? Shard.BytesOf(ModelFile.Load(path)) : [];
        return worker.Allgather(own)[0] is [_, ..] bytes ? ModelFile.Read(bytes) : null;
    }

    private static Failure? FindDisagreement(Shard[] shards)
    {
        Dictionary<string, int> firstToSay = [];
        for (int rank = 0; rank < shards.Length; rank++)
        {
            foreach ((string subject, string value) in shards[rank].Facts)
            {
                int first = firstToSay.TryAdd(subject, rank) ? rank : firstToSay[subject];
                if (shards[first].Facts[subject] is var expected && expected != value)
                {
                    string values = Invariant($"worker {first} has {expected}, but worker {rank} has {value}");
                    return new Failure($"The workers disagree on {subject}: {values}.", rank);
                }
            }
        }

        return null;
    }
}
