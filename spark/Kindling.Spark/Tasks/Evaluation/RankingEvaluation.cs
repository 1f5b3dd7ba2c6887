using Apache.Arrow;

namespace Kindling.Spark.Tasks;

/// <summary>
/// The mean of a metric over queries. With a group, a row is a ranker's score for an item and its grade, and a query's
/// rows must be adjacent on one worker. Without, a row is a query, as in Spark ML: an array of ids in predicted order,
/// and an array of the relevant ids.
/// </summary>
internal sealed record RankingEvaluation : EvaluateTask
{
    public static IReadOnlyList<string> Metrics =>
        ["meanAveragePrecision", "meanAveragePrecisionAtK", "precisionAtK", "ndcgAtK", "recallAtK"];

    public required string Prediction { get; init; }

    public string? Group { get; init; }

    public int K { get; init; } = 10;

    protected override IEnumerable<string?> Inputs() => [Label, Prediction, Group];

    protected override double Evaluate(Partition rows, WorkerGroup workers)
    {
        ExactSum sum = new(), count = new();
        foreach (Query query in Group is null ? rows.SelectMany(OfArrays) : OfGroups(rows, Group))
        {
            sum.Add(query.Ideal.Length == 0 ? 0 : Measure(query));
            count.Add(1);
        }

        return workers.Sum(sum) / Positive(workers.Sum(count));
    }

    /// <summary>Each place, with the mean value of the tied items that share it.</summary>
    private static IEnumerable<double> Places(Query query, Func<double, double> value) =>
        query.Ties.SelectMany(tie => Enumerable.Repeat(tie.Average(value), tie.Length));

    private static double AveragePrecision(Query query, int depth)
    {
        double sum = 0;
        int rank = 0, earlierHits = 0;
        foreach (double[] tie in query.Ties)
        {
            // If one place is a hit, the tie's other hits are spread evenly over its other places.
            int hits = tie.Count(grade => grade > 0);
            double hitRate = tie.Length == 1 ? 0 : (hits - 1.0) / (tie.Length - 1);
            for (int place = 0; place < tie.Length && rank < depth; place++)
            {
                sum += (double)hits / tie.Length * (earlierHits + (place * hitRate) + 1) / ++rank;
            }

            earlierHits += hits;
        }

        return sum / Math.Min(query.Ideal.Length, depth);
    }

    private double Measure(Query query)
    {
        static double Gain(double grade) => Math.Pow(2, grade) - 1;
        double Found() => Places(query, grade => grade > 0 ? 1 : 0).Take(K).Sum();
        double Discounted(IEnumerable<double> gains) =>
            gains.Take(K).Select((gain, place) => gain / Math.Log(place + 2)).Sum();

        return Metric switch
        {
            "meanAveragePrecision" => AveragePrecision(query, int.MaxValue),
            "meanAveragePrecisionAtK" => AveragePrecision(query, K),
            "precisionAtK" => Found() / K,
            "recallAtK" => Found() / query.Ideal.Length,
            "ndcgAtK" => Discounted(Places(query, Gain)) / Discounted(query.Ideal.Select(Gain)),
            _ => throw UnknownMetric(),
        };
    }

    private IEnumerable<Query> OfArrays(RecordBatch batch)
    {
        ArrowVectors predicted = batch.Vectors(Prediction), relevant = batch.Vectors(Label);
        return Enumerable.Range(0, batch.Length).Select(row =>
        {
            HashSet<double> ids = [.. relevant.Row(row)];
            double[][] places = [.. predicted.Row(row).Select(id => new[] { ids.Contains(id) ? 1.0 : 0 })];
            return new Query(places, [.. ids.Select(_ => 1)]);
        });
    }

    private IEnumerable<Query> OfGroups(Partition rows, string group)
    {
        var groups = new QueryIds(group);
        List<(double Score, double Grade)> items = [];
        long current = 0;

        Query Finish() => new(
            [.. items.OrderDescending().GroupBy(item => item.Score, item => item.Grade).Select(tie => tie.ToArray())],
            [.. items.Select(item => item.Grade).Where(grade => grade > 0).OrderDescending()]);

        foreach (RecordBatch batch in rows)
        {
            double[] scores = batch.Finite(Prediction, "prediction"), grades = batch.Finite(Label, "label");
            long[] ids = groups.Read(batch);
            for (int row = 0; row < batch.Length; row++)
            {
                if (ids[row] != current)
                {
                    yield return Finish();
                    items.Clear();
                    current = ids[row];
                }

                items.Add((scores[row], Math.Max(grades[row], 0)));
            }
        }

        if (items.Count > 0)
        {
            yield return Finish();
        }
    }

    /// <summary>The grades of each score, and those of the relevant items, both from the highest down.</summary>
    private sealed record Query(double[][] Ties, double[] Ideal);
}
