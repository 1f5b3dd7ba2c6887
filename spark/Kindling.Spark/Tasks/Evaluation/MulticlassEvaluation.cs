using Apache.Arrow;
using static System.FormattableString;

namespace Kindling.Spark.Tasks;

/// <summary>Compares predicted classes with labels. Both are numbers, or both are text.</summary>
internal sealed record MulticlassEvaluation : EvaluateTask
{
    public static IReadOnlyList<string> Metrics =>
    [
        "f1", "accuracy", "weightedPrecision", "weightedRecall", "weightedTruePositiveRate",
        "weightedFalsePositiveRate", "weightedFMeasure", "truePositiveRateByLabel", "falsePositiveRateByLabel",
        "precisionByLabel", "recallByLabel", "fMeasureByLabel", "logLoss", "hammingLoss",
    ];

    public required string Prediction { get; init; }

    /// <summary>Only logLoss needs it.</summary>
    public string? Probability { get; init; }

    public string? Weight { get; init; }

    /// <summary>The class that the metrics "ByLabel" describe: its text, or its number.</summary>
    public string MetricLabel { get; init; } = "0";

    public double Beta { get; init; } = 1;

    /// <summary>How near logLoss lets a probability come to 0 or 1.</summary>
    public double Epsilon { get; init; } = 1e-15;

    /// <summary>The class of each probability, if known. By default they are found from the rows.</summary>
    public IReadOnlyList<string>? Classes { get; init; }

    protected override IEnumerable<string?> Inputs() => [Label, Prediction, Probability, Weight];

    protected override double Evaluate(Partition rows, Team team)
    {
        LabelSet labels = LabelSet.Gather(team, rows, Label);
        LabelSet predictions = LabelSet.Gather(team, rows, Prediction);
        if (labels.IsText != predictions.IsText)
        {
            throw new DataValidationException(
                $"The labels and the predictions in '{Prediction}' must both be text, or both be numbers.",
                column: Label);
        }

        if (Metric == "logLoss")
        {
            return LogLoss(rows, team, LabelSet.Merge([labels, predictions]));
        }

        Outcomes[] classes = Count(rows, team, labels.Values);
        double total = Positive(classes.Sum(outcomes => outcomes.Labelled));
        double Weighted(Func<Outcomes, double> metric) =>
            classes.Where(outcomes => outcomes.Labelled > 0).Sum(outcomes => metric(outcomes) * outcomes.Labelled)
            / total;
        double FalsePositiveRate(Outcomes outcomes) => outcomes.Mistaken / (total - outcomes.Labelled);
        Outcomes Chosen() => labels.IndexOf(MetricLabel) is >= 0 and int place
            ? classes[place]
            : throw new DataValidationException(
                $"metricLabel is '{MetricLabel}', but the labels are {LabelSet.List(labels.Values)}.", column: Label);

        return Metric switch
        {
            "accuracy" or "weightedRecall" or "weightedTruePositiveRate" =>
                classes.Sum(outcomes => outcomes.Found) / total,
            "hammingLoss" => classes.Sum(outcomes => outcomes.Labelled - outcomes.Found) / total,
            "f1" => Weighted(outcomes => outcomes.FMeasure(1)),
            "weightedFMeasure" => Weighted(outcomes => outcomes.FMeasure(Beta)),
            "weightedPrecision" => Weighted(outcomes => outcomes.Precision),
            "weightedFalsePositiveRate" => Weighted(FalsePositiveRate),
            "recallByLabel" or "truePositiveRateByLabel" => Chosen().Recall,
            "falsePositiveRateByLabel" => FalsePositiveRate(Chosen()),
            "precisionByLabel" => Chosen().Precision,
            "fMeasureByLabel" => Chosen().FMeasure(Beta),
            _ => throw UnknownMetric(),
        };
    }

    private Outcomes[] Count(Partition rows, Team team, string[] classes)
    {
        Dictionary<string, ExactSum> NewSums() => classes.ToDictionary(name => name, _ => new ExactSum());

        Dictionary<string, ExactSum> labelled = NewSums(), found = NewSums(), mistaken = NewSums();
        foreach (RecordBatch batch in rows)
        {
            string[] labels = batch.Spelled(Label, "label"), predictions = batch.Spelled(Prediction, "prediction");
            double[] weights = batch.Weights(Weight);
            for (int row = 0; row < batch.Length; row++)
            {
                labelled[labels[row]].Add(weights[row]);
                (labels[row] == predictions[row] ? found : mistaken).GetValueOrDefault(predictions[row])
                    ?.Add(weights[row]);
            }
        }

        Dictionary<string, double>[] sums = [team.Sum(labelled), team.Sum(found), team.Sum(mistaken)];
        return [.. classes.Select(name => new Outcomes(sums[0][name], sums[1][name], sums[2][name]))];
    }

    private double LogLoss(Partition rows, Team team, LabelSet seen)
    {
        string column = Probability ?? throw new ArgumentException("logLoss needs a column of probabilities.");
        ExactSum loss = new(), total = new();
        foreach (RecordBatch batch in rows)
        {
            (double[] probabilities, int width) = batch.Table(column, "probability");
            Dictionary<string, int> places = NameIndex.Places([.. Classes ?? Infer(seen, width)]);
            string[] labels = batch.Spelled(Label, "label"), predictions = batch.Spelled(Prediction, "prediction");
            double[] weights = batch.Weights(Weight);
            for (int row = 0; row < batch.Length; row++)
            {
                double[] own = probabilities[(row * width)..((row + 1) * width)];
                double ProbabilityOf(string name) => own.ElementAtOrDefault(places.GetValueOrDefault(name, -1));

                // Where a class is absent, numbers may count from 0 or from 1. The predictions tell.
                if (Classes is null && seen.Values.Length != width && ProbabilityOf(predictions[row]) < own.Max())
                {
                    throw UnknownOrder(seen, width);
                }

                loss.Add(weights[row] * -Math.Log(Math.Clamp(ProbabilityOf(labels[row]), Epsilon, 1 - Epsilon)));
                total.Add(weights[row]);
            }
        }

        return team.Sum(loss) / Positive(team.Sum(total));
    }

    private string[] Infer(LabelSet seen, int width) => seen.Values.Length == width ? seen.Values
        : seen.AreBelow(width) ? LabelSet.Counting(width)
        : throw UnknownOrder(seen, width);

    private DataValidationException UnknownOrder(LabelSet seen, int width) => new(
        Invariant($"A row has {width} probabilities, but the classes are {LabelSet.List(seen.Values)}. ")
        + "Give the evaluator the model's classes.",
        column: Probability);

    /// <summary>The weight of a class's rows, of those predicted as it, and of others predicted as it.</summary>
    private sealed record Outcomes(double Labelled, double Found, double Mistaken)
    {
        public double Precision => Found == 0 ? 0 : Found / (Found + Mistaken);

        public double Recall => Found / Labelled;

        public double FMeasure(double beta) =>
            Found == 0 ? 0 : (1 + (beta * beta)) * Precision * Recall / ((beta * beta * Precision) + Recall);
    }
}
