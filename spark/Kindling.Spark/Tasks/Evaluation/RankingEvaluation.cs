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

    private static double AveragePrecision(Query query, int depth) => query.Ranked.Take(depth)
        .Select((grade, place) => (Grade: grade, Rank: place + 1.0))
        .Where(item => item.Grade > 0)
        .Select((item, earlier) => (earlier + 1) / item.Rank)
        .Sum() / Math.Min(query.Ideal.Length, depth);

    private double Measure(Query query)
    {
        double Found() => query.Ranked.Take(K).Count(grade => grade > 0);
        double Gain(double[] grades) =>
            grades.Take(K).Select((grade, place) => (Math.Pow(2, grade) - 1) / Math.Log(place + 2)).Sum();

        return Metric switch
        {
            "meanAveragePrecision" => AveragePrecision(query, int.MaxValue),
            "meanAveragePrecisionAtK" => AveragePrecision(query, K),
            "precisionAtK" => Found() / K,
            "recallAtK" => Found() / query.Ideal.Length,
            "ndcgAtK" => Gain(query.Ranked) / Gain(query.Ideal),
            _ => throw UnknownMetric(),
        };
    }

    private IEnumerable<Query> OfArrays(RecordBatch batch)
    {
        ArrowVectors predicted = batch.Vectors(Prediction), relevant = batch.Vectors(Label);
        return Enumerable.Range(0, batch.Length).Select(row =>
        {
            HashSet<double> ids = [.. relevant.Row(row)];
            return new Query([.. predicted.Row(row).Select(id => ids.Contains(id) ? 1 : 0)], [.. ids.Select(_ => 1)]);
        });
    }

    private IEnumerable<Query> OfGroups(Partition rows, string group)
    {
        var groups = new QueryIds(group);
        List<(double Score, double Grade)> items = [];
        long current = 0;

        // Of tied items the worst comes first, so the rows' order cannot matter and a constant score gains nothing.
        Query Finish() => new(
            [.. items.OrderByDescending(item => item.Score).ThenBy(item => item.Grade).Select(item => item.Grade)],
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

    /// <summary>The grades in predicted order, and those of the relevant items from the highest down.</summary>
    private sealed record Query(double[] Ranked, double[] Ideal);
}
