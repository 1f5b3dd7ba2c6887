namespace Kindling.Cli.Reports.Errors;

/// <summary>The label, prediction and weight of every row.</summary>
internal sealed class Outcomes(Booster model, ReportData data, PredictionKind kind)
{
    private readonly float[] _predictions =
        model.Predict(data.Rows, new PredictionOptions { Kind = kind, Threads = data.Threads });

    public Booster Model => model;

    public ReportData Data => data;

    public IEnumerable<int> Rows => Enumerable.Range(0, (int)data.Rows.RowCount);

    /// <summary>A row's label for an output. Several quantiles share one.</summary>
    public double Label(int row, int output = 0) =>
        data.Rows.Labels.Span[(row * data.Rows.LabelWidth) + (output % data.Rows.LabelWidth)];

    public double Prediction(int row, int output = 0) => _predictions[(row * model.OutputCount) + output];

    public double Weight(int row) => data.Rows.Weights.IsEmpty ? 1 : data.Rows.Weights.Span[row];

    /// <summary>The rows that have weight, by ascending score.</summary>
    public Scored[] Sorted(Func<int, double> score, Func<int, double> label)
    {
        Scored[] rows =
            [.. Rows.Where(row => Weight(row) > 0).Select(row => new Scored(score(row), label(row), Weight(row)))];
        Array.Sort(Array.ConvertAll(rows, row => row.Score), rows);
        return rows;
    }
}

/// <summary>A row's prediction, and what it should have been.</summary>
internal readonly record struct Scored(double Score, double Label, double Weight);
