using Apache.Arrow;

namespace Kindling.Spark.Tasks;

/// <summary>The weighted mean silhouette of the clusters that the label column holds.</summary>
/// <remarks>
/// A row's mean squared distance from a cluster's rows is its squared distance from their mean, plus their variance. So
/// three passes serve, with no pairs of rows. Between rows of length one, the cosine distance is half the squared one,
/// and the half cancels.
/// </remarks>
internal sealed record SilhouetteEvaluation : EvaluateTask
{
    public required FeatureColumns Features { get; init; }

    public string? Weight { get; init; }

    public bool IsCosine { get; init; }

    protected override IEnumerable<string?> Inputs() => [.. Features.Names, Label, Weight];

    protected override double Evaluate(Partition rows, WorkerGroup workers)
    {
        FeatureLayout layout = FeatureLayout.Gather(workers, rows, Features);
        double[] own = [.. rows.SelectMany(Members).Where(row => row.Weight > 0).Select(row => row.Id).Distinct()];
        double[] ids = [.. workers.Gather<double>(own).Distinct().Order()];
        if (ids.Length < 2)
        {
            throw new DataValidationException("A silhouette needs two clusters that have weight.", column: Label);
        }

        IEnumerable<Row> all = rows.SelectMany(batch => Read(batch, layout, ids));
        Cluster[] clusters = Summarise(all, ids.Length, layout.Count, workers);
        var (scores, weights) = (new ExactSum(), new ExactSum());
        foreach (Row row in all)
        {
            scores.Add(row.Weight * Silhouette(row, clusters));
            weights.Add(row.Weight);
        }

        return workers.Sum(scores) / workers.Sum(weights);
    }

    private static Cluster[] Summarise(IEnumerable<Row> rows, int count, int features, WorkerGroup workers)
    {
        static ExactSum[] Zeros(int length) => [.. Enumerable.Range(0, length).Select(_ => new ExactSum())];

        // The last sum of each cluster is its weight.
        ExactSum[][] sums = [.. Enumerable.Range(0, count).Select(_ => Zeros(features + 1))];
        foreach (Row row in rows)
        {
            for (int feature = 0; feature < features; feature++)
            {
                sums[row.Cluster][feature].Add(row.Weight * row.Point[feature]);
            }

            sums[row.Cluster][features].Add(row.Weight);
        }

        double[][] totals = [.. sums.Select(own => workers.Sum(own))];
        double[][] means = [.. totals.Select(total => total[..^1].Select(sum => sum / total[^1]).ToArray())];
        ExactSum[] spreads = Zeros(count);
        foreach (Row row in rows)
        {
            spreads[row.Cluster].Add(row.Weight * SquaredDistance(row.Point, means[row.Cluster]));
        }

        return [.. workers.Sum(spreads)
            .Select((sum, at) => new Cluster(means[at], sum / totals[at][^1], totals[at][^1]))];
    }

    // As in Spark ML, the row is left out of its own cluster's weight, and one that is alone scores zero.
    private static double Silhouette(Row row, Cluster[] clusters)
    {
        Cluster own = clusters[row.Cluster];
        if (own.Weight == row.Weight)
        {
            return 0;
        }

        double within = own.MeanDistance(row.Point) * own.Weight / (own.Weight - row.Weight);
        double between = double.PositiveInfinity;
        for (int other = 0; other < clusters.Length; other++)
        {
            between = other == row.Cluster ? between : Math.Min(between, clusters[other].MeanDistance(row.Point));
        }

        return within == between ? 0 : (between - within) / Math.Max(within, between);
    }

    private static double SquaredDistance(double[] first, double[] second)
    {
        double sum = 0;
        for (int index = 0; index < first.Length; index++)
        {
            sum += (first[index] - second[index]) * (first[index] - second[index]);
        }

        return sum;
    }

    /// <summary>The cluster and weight of each row.</summary>
    private IEnumerable<(double Id, double Weight)> Members(RecordBatch batch) =>
        batch.Finite(Label, "cluster").Zip(batch.Weights(Weight));

    private IEnumerable<Row> Read(RecordBatch batch, FeatureLayout layout, double[] ids) =>
        from row in layout.Points(batch, Features).Zip(Members(batch))
        where row.Second.Weight > 0
        let point = IsCosine ? ToUnitLength(row.First) : row.First
        select new Row(point, ids.AsSpan().BinarySearch(row.Second.Id), row.Second.Weight);

    private double[] ToUnitLength(double[] point) => Math.Sqrt(point.Sum(value => value * value)) is > 0 and var length
        ? [.. point.Select(value => value / length)]
        : throw new DataValidationException(
            "A row's features are all zero, so it has no cosine distance.", column: Features.Names[0]);

    private readonly record struct Row(double[] Point, int Cluster, double Weight);

    private sealed record Cluster(double[] Mean, double Variance, double Weight)
    {
        public double MeanDistance(double[] point) => SquaredDistance(point, Mean) + Variance;
    }
}
