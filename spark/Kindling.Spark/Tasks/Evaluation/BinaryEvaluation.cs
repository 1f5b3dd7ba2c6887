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

    /// <summary>The model's two class names, if known. By default the later of the two labels is the positive.</summary>
    public IReadOnlyList<string>? Classes { get; init; }

    protected override IEnumerable<string?> Inputs() => [Label, RawPrediction, Weight];

    protected override double Evaluate(Partition rows, Team team)
    {
        bool isRoc = Metric == "areaUnderROC" || (Metric == "areaUnderPR" ? false : throw UnknownMetric());
        string positive = PositiveClass(LabelSet.Gather(team, rows, Label));
        var totals = new Dictionary<string, ExactSum> { ["positive"] = new(), ["negative"] = new() };
        List<ScoredRow> own = [.. rows.SelectMany(batch => Read(batch, positive))];
        own.ForEach(row => totals[row.Weight > 0 ? "positive" : "negative"].Add(Math.Abs(row.Weight)));
        Dictionary<string, double> sums = team.Sum(totals);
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

        foreach ((double hits, double misses) in Thresholds(own, team))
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
    private static IEnumerable<(double Hits, double Misses)> Thresholds(List<ScoredRow> own, Team team)
    {
        own.Sort();
        (double hits, double misses) = (0, 0);
        for (int first = 0; ;)
        {
            // Workers merge a stretch of scores at a time, so that none holds all the rows.
            int limit = first + (RowsPerStretch / team.Count);
            double proposal = limit < own.Count ? own[limit].Score : double.NegativeInfinity;
            double lowest = team.Gather([proposal]).Max();
            int end = own.FindIndex(first, row => row.Score < lowest) is >= 0 and int below ? below : own.Count;
            ScoredRow[] stretch = team.Gather<ScoredRow>(CollectionsMarshal.AsSpan(own)[first..end]);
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

    private string PositiveClass(LabelSet labels) => (Classes, labels) switch
    {
        ([_, string second], _) when !labels.Values.Except(Classes).Any() => second,
        (null, { Values: [_, string second] }) => second,
        (null, { IsText: false, Values: [] or ["-1" or "0" or "1"] }) => "1",
        _ => throw new DataValidationException(
            $"{Metric} needs two classes, but the labels are {LabelSet.List(labels.Values)}"
            + (Classes is null ? "." : $" and the model's classes are {LabelSet.List(Classes)}."),
            column: Label),
    };

    private IEnumerable<ScoredRow> Read(RecordBatch batch, string positive)
    {
        (double[] scores, int width) = batch.Table(RawPrediction, "raw prediction");
        if (width > 2)
        {
            throw new DataValidationException(
                FormattableString.Invariant($"{Metric} needs two classes, but there are {width} scores in a row."),
                column: RawPrediction);
        }

        (string[] labels, double[] weights) = (batch.Spelled(Label, "label"), batch.Weights(Weight));
        return Enumerable.Range(0, batch.Length).Where(row => weights[row] > 0).Select(row => new ScoredRow(
            scores[((row + 1) * width) - 1], labels[row] == positive ? weights[row] : -weights[row]));
    }

    /// <summary>A negative row has its weight negated. Ties have an order, so their sums round alike.</summary>
    private readonly record struct ScoredRow(double Score, double Weight) : IComparable<ScoredRow>
    {
        public int CompareTo(ScoredRow other) =>
            Score == other.Score ? Weight.CompareTo(other.Weight) : other.Score.CompareTo(Score);
    }
}
