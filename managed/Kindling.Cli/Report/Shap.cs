using Kindling.Cli.Output;
using Kindling.Models;

namespace Kindling.Cli.Reports;

/// <summary>The SHAP values of a report's sample, and the features in the order of their effect.</summary>
internal sealed class Shap
{
    private readonly float[] _values;
    private readonly int _width;

    public Shap(Booster model, ReportData data, CancellationToken cancellationToken)
    {
        (Model, Data, Names) = (model, data, model.NamesOfFeatures());
        var options = new PredictionOptions { Kind = PredictionKind.Contributions, Threads = data.Threads };
        int rows = data.Sample.Rows.Length;
        _width = (int)model.GetPredictionWidth(options);
        _values = new float[rows * _width];

        // A few rows at a time, since a large model takes long and Ctrl-C must be heard.
        const int Step = 128;
        ReadOnlyMemory<float> margins = data.Sample.BaseMargins;
        int marginWidth = margins.Length / rows;
        for (int first = 0; first < rows; first += Step)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int count = Math.Min(Step, rows - first);
            model.Predict(
                data.Sample.Values.AsSpan(first * model.FeatureCount, count * model.FeatureCount),
                count,
                _values.AsSpan(first * _width),
                options with { BaseMargins = margins.Slice(first * marginWidth, count * marginWidth) });
        }

        IEnumerable<int> used = Importance.OfUsedFeatures(model.Model, ImportanceKind.Weight).Keys;
        Features = [.. used.Where(each => Size(each) > 0).OrderByDescending(Size)];
    }

    public Booster Model { get; }

    public ReportData Data { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>The features that have any effect, the strongest first.</summary>
    public int[] Features { get; }

    public IEnumerable<int> Outputs => Enumerable.Range(0, Model.OutputCount);

    /// <summary>The mean absolute value.</summary>
    public double Size(int feature, int output) =>
        Effects(feature, output).Sum(effect => Math.Abs(effect) / Data.Sample.Rows.Length);

    public double Size(int feature) => Outputs.Sum(output => Size(feature, output));

    /// <summary>The value for each row of the sample.</summary>
    public double[] Effects(int feature, int output) =>
        [.. Data.Sample.Rows.Select((_, row) => (double)_values[(row * _width) + Place(feature, output)])];

    /// <summary>The output that a feature moves most.</summary>
    public int StrongestOutput(int feature) => Outputs.MaxBy(output => Size(feature, output));

    private int Place(int feature, int output) => (output * (Model.FeatureCount + 1)) + feature;
}
