using System.Runtime.InteropServices;
using Apache.Arrow;

namespace Kindling.Spark.Tasks;

/// <summary>The area under a curve with a point for each distinct score, as in Spark with <c>numBins</c> 0.</summary>
internal sealed record BinaryEvaluation : EvaluateTask
{
    private const int RowsPerStretch = 1 << 16;

    public static IReadOnlyList<string> Metrics => ["areaUnderROC", "areaUnderPR"];

    /// <summary>A column of numbers, or of arrays or vectors whose second element is the score.</summary>
    public required string RawPrediction { get; init; }

    public string? Weight { get; init; }

    /// <summary>The model's two class names, if known. By default the later of two labels is the positive.</summary>
    public IReadOnlyList<string>? Classes { get; init; }

    protected override IEnumerable<string?> Inputs() => [Label, RawPrediction, Weight];

    protected override double Evaluate(Partition rows, WorkerGroup workers)
    {
        if (!Metrics.Contains(Metric))
        {
            throw UnknownMetric();
        }

        bool isRoc = Metric == "areaUnderROC";
        List<ScoredRow> own = Read(rows, ClassColumn.Read(rows, Label, workers));
        var totals = new Dictionary<string, ExactSum> { ["positive"] = new(), ["negative"] = new() };
        own.ForEach(row => totals[row.Weight > 0 ? "positive" : "negative"].Add(Math.Abs(row.Weight)));
        Dictionary<string, double> sums = workers.Sum(totals);
        (double positives, double negatives) = (sums["positive"], sums["negative"]);
        Positive(positives + negatives);

        (double X, double Y)? last = isRoc ? (0, 0) : null;
        double area = 0;
        void Reach(double x, double y)
        {
            (double lastX, double lastY) = last ?? (0, y);
            area += (x - lastX) * (y + lastY) / 2;
            last = (x, y);
        }

        foreach ((double hits, double misses) in Thresholds(own, workers))
        {
            double recall = positives == 0 ? 0 : hits / positives;
            (double x, double y) = isRoc
                ? (negatives == 0 ? 0 : misses / negatives, recall)
                : (recall, hits / (hits + misses));
            Reach(x, y);
        }

        if (isRoc)
        {
            Reach(1, 1);
        }

        return Math.Min(area, 1);
    }

    /// <summary>For each distinct score, descending, the positive and negative weight at or above it.</summary>
    private static IEnumerable<(double Hits, double Misses)> Thresholds(List<ScoredRow> own, WorkerGroup workers)
    {
        own.Sort();
        (double hits, double misses) = (0, 0);
        for (int first = 0; ;)
        {
            // Workers merge a stretch of scores at a time, so that none holds all the rows.
            int limit = first + (RowsPerStretch / workers.Count);
            double proposal = limit < own.Count ? own[limit].Score : double.NegativeInfinity;
            double lowest = workers.Gather([proposal]).Max();
            int end = own.FindIndex(first, row => row.Score < lowest) is >= 0 and int below ? below : own.Count;
            ScoredRow[] stretch = workers.Gather<ScoredRow>(CollectionsMarshal.AsSpan(own)[first..end]);
            System.Array.Sort(stretch);
            for (int row = 0; row < stretch.Length; row++)
            {
                hits += Math.Max(stretch[row].Weight, 0);
                misses -= Math.Min(stretch[row].Weight, 0);
                if (row + 1 == stretch.Length || stretch[row + 1].Score != stretch[row].Score)
                {
                    yield return (hits, misses);
                }
            }

            if (double.IsNegativeInfinity(lowest))
            {
                yield break;
            }

            first = end;
        }
    }

    /// <summary>The place of the positive class among the labels, if they have it.</summary>
    private int? PositiveClass(ClassColumn labels)
    {
        if (Classes is [_, _] && labels.PlacesIn(Classes) is var places && !places.Contains(null))
        {
            return places.Contains(1) ? System.Array.IndexOf(places, 1) : null;
        }

        return (Classes, labels) switch
        {
            (null, { Classes: [_, _] }) => 1,
            (null, { IsText: false, Classes: ["-1" or "0" or "1"] }) => labels.Find("1"),
            _ => throw new DataValidationException(
                $"{Metric} needs two classes, but the labels are {Phrases.List(labels.Classes)}"
                + (Classes is null ? "." : $" and the model's classes are {Phrases.List(Classes)}."),
                column: Label),
        };
    }

    private List<ScoredRow> Read(Partition rows, ClassColumn labels)
    {
        int? positive = PositiveClass(labels);
        IEnumerable<double> weights = rows.SelectMany(batch => batch.Weights(Weight));
        List<ScoredRow> scored = [];
        foreach ((double score, double weight, float label) in rows.SelectMany(Scores).Zip(weights, labels.Labels))
        {
            if (weight > 0)
            {
                scored.Add(new ScoredRow(score, label == positive ? weight : -weight));
            }
        }

        return scored;
    }

    private IEnumerable<double> Scores(RecordBatch batch)
    {
        (double[] scores, int width) = batch.Table(RawPrediction, "raw prediction");
        return width <= 2 ? scores.Chunk(width).Select(row => row[^1]) : throw new DataValidationException(
            FormattableString.Invariant($"{Metric} needs two classes, but there are {width} scores in a row."),
            column: RawPrediction);
    }

    /// <summary>A negative row has its weight negated. Ties have an order, so their sums round alike.</summary>
    private readonly record struct ScoredRow(double Score, double Weight) : IComparable<ScoredRow>
    {
        public int CompareTo(ScoredRow other) =>
            Score == other.Score ? Weight.CompareTo(other.Weight) : other.Score.CompareTo(Score);
    }
}
