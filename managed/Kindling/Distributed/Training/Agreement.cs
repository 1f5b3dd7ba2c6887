using Kindling.Models;
using static System.FormattableString;

namespace Kindling.Distributed;

/// <summary>What one process would know from holding the rows of all workers.</summary>
/// <param name="Features">With one dictionary for each categorical feature.</param>
/// <param name="Labels">A row that stands for all: it has their width, their names and the largest class.</param>
/// <param name="Checkpoint">What the first worker resumes from, so that the others need no copy of the file.</param>
internal sealed record Agreement(FeatureSchema Features, Targets Labels, Model? Checkpoint)
{
    public static Agreement Reach(Worker worker, DMatrix data, Shard own, string? resumeFrom)
    {
        // A worker with no rows has no say in the dictionaries.
        Shard[] shards = Array.FindAll(Compare(worker, own), shard => shard.LabelWidth > 0);
        Shard labelled = shards.FirstOrDefault()
            ?? throw new DataValidationException("No worker's training data has labelled rows.");
        float[] row = [.. Enumerable.Repeat<float>(shards.Max(shard => shard.LargestLabel), labelled.LabelWidth)];
        var labels = new Targets(1, row, [], [], [])
        {
            LabelNames = labelled.LabelNames,
            ColumnTypes = data.Targets.ColumnTypes,
            Sentinels = data.Targets.Sentinels,
            ClassNames = labelled.Classes is null ? null : Merge(shards.Select(shard => shard.Classes ?? [])),
        };

        byte[] checkpoint =
            worker.Allgather(
                worker.Rank == 0 && resumeFrom is not null ? Shard.BytesOf(ModelFile.Load(resumeFrom)) : [])[0];
        return new Agreement(
            MergeCategories(data.Features.Schema, shards), labels, checkpoint.Length == 0
                ? null
                : ModelFile.Read(checkpoint));
    }

    /// <summary>Gives every worker's shard, or fails the job if their facts differ.</summary>
    public static Shard[] Compare(Worker worker, Shard own)
    {
        Shard[] shards = own.Exchange(worker);
        return FindDisagreement(shards) is { } disagreement ? throw worker.Lifeline.Report(disagreement) : shards;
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

    private static FeatureSchema MergeCategories(FeatureSchema features, Shard[] shards)
    {
        var categories = new CategoryNames?[features.Count];
        foreach (IGrouping<int, Shard.Names> lists in shards.SelectMany(shard => shard.Categories)
            .GroupBy(pair => pair.Key, pair => pair.Value))
        {
            string[] names = Merge(lists.Select(list => list.Values));
            categories[lists.Key] = lists.All(list => list.AreIntegers)
                ? ColumnSurvey.Sort([.. names], integers: true)
                : new CategoryNames.Text(names);
        }

        return features with { Categories = categories.Any(names => names is not null) ? categories : null };
    }

    /// <summary>
    /// A list that all give keeps its order. Otherwise the names are sorted, as one process sorts them.
    /// </summary>
    private static string[] Merge(IEnumerable<string[]> lists)
    {
        string[][] given = [.. lists.Where(list => list.Length > 0)];
        return given.Length > 0 && given.All(list => list.AsSpan().SequenceEqual(given[0]))
            ? given[0]
            : [.. given.SelectMany(list => list).Distinct().Order(StringComparer.Ordinal)];
    }
}
