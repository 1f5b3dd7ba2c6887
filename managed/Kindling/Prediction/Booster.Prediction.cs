namespace Kindling;

public sealed partial class Booster
{
    /// <summary>The numbers that a prediction writes for each row.</summary>
    public long GetPredictionWidth(PredictionOptions options = default) => Request(options).Width;

    /// <summary>Predicts one row, on the calling thread and without allocating.</summary>
    /// <param name="row">
    /// The features in the model's order, with categories as its codes and NaN for a missing value.
    /// </param>
    /// <param name="output">Room for at least <see cref="GetPredictionWidth"/> numbers.</param>
    /// <param name="options">What to predict.</param>
    /// <exception cref="DataValidationException">The row has another length, or an infinite value.</exception>
    public void Predict(ReadOnlySpan<float> row, Span<float> output, PredictionOptions options = default) =>
        Request(options).Predict(row, 1, output);

    /// <summary>Predicts one row into a new array.</summary>
    /// <exception cref="DataValidationException">The row has another length, or an infinite value.</exception>
    public float[] Predict(ReadOnlySpan<float> row, PredictionOptions options = default) => Predict(row, 1, options);

    /// <summary>Predicts a row-major table.</summary>
    /// <param name="values">
    /// The features in the model's order, with categories as its codes and NaN for a missing value.
    /// </param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="output">Room for at least <see cref="GetPredictionWidth"/> numbers for each row.</param>
    /// <param name="options">What to predict.</param>
    /// <exception cref="DataValidationException">The table has another shape, or an infinite value.</exception>
    public void Predict(
        ReadOnlySpan<float> values, int rows, Span<float> output, PredictionOptions options = default) =>
        Request(options).Predict(values, rows, output);

    /// <summary>Predicts a row-major table into a new array.</summary>
    /// <exception cref="DataValidationException">The table has another shape, or an infinite value.</exception>
    public float[] Predict(ReadOnlySpan<float> values, int rows, PredictionOptions options = default)
    {
        DenseBlock.CheckShape(values.Length, rows, FeatureCount);
        float[] output = Request(options).Allocate(rows);
        Predict(values, rows, output, options);
        return output;
    }

    /// <summary>
    /// Predicts data, whose features and categories are matched to the model's by name where both have names.
    /// </summary>
    /// <param name="data">
    /// The rows. Their base margins, or the columns that held those in training, replace the base score.
    /// </param>
    /// <param name="output">Room for at least <see cref="GetPredictionWidth"/> numbers for each row.</param>
    /// <param name="options">What to predict.</param>
    /// <exception cref="DataValidationException">A feature is absent, or has a value that cannot be used.</exception>
    public void Predict(DMatrix data, Span<float> output, PredictionOptions options = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        Request(options).Predict(data, output);
    }

    /// <summary>Predicts data into a new array.</summary>
    /// <exception cref="DataValidationException">A feature is absent, or has a value that cannot be used.</exception>
    /// <exception cref="NotSupportedException">
    /// The result is too large for an array: use <see cref="PredictBatches"/>.
    /// </exception>
    public float[] Predict(DMatrix data, PredictionOptions options = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        float[] output = Request(options).Allocate(data.RowCount);
        Predict(data, output, options);
        return output;
    }

    /// <summary>Predicts data of any size, as it is enumerated. Each array holds the next whole rows.</summary>
    /// <remarks>A batch takes about a twentieth of a second at most, so a caller can stop soon.</remarks>
    /// <exception cref="DataValidationException">A feature is absent, or has a value that cannot be used.</exception>
    public IEnumerable<float[]> PredictBatches(DMatrix data, PredictionOptions options = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        Predictor request = Request(options);
        request.Match(data);
        ReadOnlyMemory<float> baseMargins = request.BaseMarginsOf(data);
        return Batches(request.BatchRows);

        IEnumerable<float[]> Batches(int batchRows)
        {
            SchemaMatcher matcher = request.Match(data);
            foreach ((Block block, long firstRow) in data.Read(batchRows))
            {
                float[] output = request.Allocate(block.RowCount);
                request.Predict(block, matcher, baseMargins, firstRow, output);
                yield return output;
            }
        }
    }

    /// <summary>Scores the model on labelled data.</summary>
    /// <param name="data">
    /// The rows, matched to the model's schema. A table gives labels, weights and queries from the columns that
    /// training had, unless it names others.
    /// </param>
    /// <param name="metrics">XGBoost's names for the metrics; by default, the objective's own.</param>
    /// <param name="threads">The threads to use. Zero uses every processor.</param>
    /// <param name="cancellationToken">Stops between batches of rows, and between metrics.</param>
    /// <returns>The score of each metric, by its name.</returns>
    /// <exception cref="DataValidationException">A feature is absent, or a label does not suit a metric.</exception>
    public IReadOnlyDictionary<string, double> Evaluate(
        DMatrix data,
        IEnumerable<string>? metrics = null,
        int threads = 0,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        Metric[] chosen =
            [.. (metrics ?? []).Distinct().Select(Metric.Parse).DefaultIfEmpty(Metric.DefaultFor(Model.Objective))];
        using DMatrix labelled = data.As(Model);
        if (labelled.LabelWidth == 0)
        {
            throw new DataValidationException("The data has no labels to score against.");
        }

        Predictor request = Request(new PredictionOptions { Kind = PredictionKind.Margin, Threads = threads });
        float[] margins = request.Allocate(labelled.RowCount);
        request.Predict(labelled, margins, cancellationToken);
        return chosen.ToDictionary(metric => metric.Name, metric =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            return Evaluation.Score(metric, Model, labelled, margins, threads);
        });
    }

    private Predictor Request(in PredictionOptions options) => new(Model, _handle, _missingRules, options);
}
