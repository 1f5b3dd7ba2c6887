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

    protected override double Evaluate(Partition rows, WorkerGroup workers)
    {
        ClassColumn labels = ClassColumn.Read(rows, Label, workers);
        ClassColumn predictions = ClassColumn.Read(rows, Prediction, workers);
        if (labels.IsText != predictions.IsText)
        {
            throw new DataValidationException(
                $"The labels and the predictions in '{Prediction}' must both be text, or both be numbers.",
                column: Label);
        }

        if (Metric == "logLoss")
        {
            return LogLoss(rows, workers, labels, predictions);
        }

        Outcomes[] classes = Count(rows, workers, labels, predictions);
        double total = Positive(classes.Sum(outcomes => outcomes.Labelled));
        double Weighted(Func<Outcomes, double> metric) =>
            classes.Where(outcomes => outcomes.Labelled > 0).Sum(outcomes => metric(outcomes) * outcomes.Labelled)
            / total;
        double FalsePositiveRate(Outcomes outcomes) => outcomes.Mistaken / (total - outcomes.Labelled);
        Outcomes Chosen() => labels.Find(MetricLabel) is int place
            ? classes[place]
            : throw new DataValidationException(
                $"metricLabel is '{MetricLabel}', but the labels are {Phrases.List(labels.Classes)}.", column: Label);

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

    private Outcomes[] Count(Partition rows, WorkerGroup workers, ClassColumn labels, ClassColumn predictions)
    {
        ExactSum[] NewSums() => Array.ConvertAll(labels.Classes, _ => new ExactSum());

        ExactSum[] labelled = NewSums(), found = NewSums(), mistaken = NewSums();
        int?[] labelOfPrediction = predictions.PlacesIn(labels.Classes);
        foreach ((float label, float prediction, double weight) in labels.Labels.Zip(predictions.Labels, Weights(rows)))
        {
            labelled[(int)label].Add(weight);
            if (labelOfPrediction[(int)prediction] is int predicted)
            {
                (predicted == label ? found : mistaken)[predicted].Add(weight);
            }
        }

        return [.. workers.Sum(labelled).Zip(workers.Sum(found), workers.Sum(mistaken))
            .Select(sums => new Outcomes(sums.First, sums.Second, sums.Third))];
    }

    private double LogLoss(Partition rows, WorkerGroup workers, ClassColumn labels, ClassColumn predictions)
    {
        string column = Probability ?? throw new ArgumentException("logLoss needs a column of probabilities.");
        IEnumerable<string> union = labels.Classes.Union(predictions.Classes);
        string[] seen = labels.IsText ? LabelEncoder.Order(union) : [.. union.OrderBy(ClassColumn.NumberOf)];
        ExactSum loss = new(), total = new();
        int row = 0;
        foreach (Apache.Arrow.RecordBatch batch in rows)
        {
            (double[] probabilities, int width) = batch.Table(column, "probability");
            IReadOnlyList<string> classes = Classes ?? Infer(seen, labels.IsText, width);
            (int?[] labelPlaces, int?[] predictionPlaces) = (labels.PlacesIn(classes), predictions.PlacesIn(classes));
            foreach ((double[] own, double weight) in probabilities.Chunk(width).Zip(batch.Weights(Weight)))
            {
                double ofLabel = own.ElementAtOrDefault(labelPlaces[(int)labels.Labels[row]] ?? -1);
                double ofPrediction = own.ElementAtOrDefault(predictionPlaces[(int)predictions.Labels[row]] ?? -1);

                // Where a class is absent, numbers may count from 0 or from 1. The predictions tell.
                if (Classes is null && seen.Length != width && ofPrediction < own.Max())
                {
                    throw UnknownOrder(seen, width);
                }

                loss.Add(weight * -Math.Log(Math.Clamp(ofLabel, Epsilon, 1 - Epsilon)));
                total.Add(weight);
                row++;
            }
        }

        return workers.Sum(loss) / Positive(workers.Sum(total));
    }

    private IEnumerable<double> Weights(Partition rows) => rows.SelectMany(batch => batch.Weights(Weight));

    private string[] Infer(string[] seen, bool areText, int width)
    {
        if (seen.Length == width)
        {
            return seen;
        }

        string[] counting = ClassColumn.Counting(width);
        return !areText && seen.All(counting.Contains) ? counting : throw UnknownOrder(seen, width);
    }

    private DataValidationException UnknownOrder(string[] seen, int width) => new(
        Invariant($"A row has {width} probabilities, but the classes are {Phrases.List(seen)}. ")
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
