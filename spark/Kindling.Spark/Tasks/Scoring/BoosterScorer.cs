using Apache.Arrow;
using static System.FormattableString;
using Array = System.Array;

namespace Kindling.Spark.Tasks;

/// <summary>Answers a <see cref="ScoreTask"/>.</summary>
internal sealed class BoosterScorer : Scorer
{
    private readonly ScoreTask _task;
    private readonly Booster[] _models;
    private readonly PredictionOptions _options;
    private readonly ClassScores _classes;

    public BoosterScorer(ScoreTask task, TaskContext context)
    {
        _task = task;
        _models = task.OneVsRestClasses is null ? [context.LoadBooster()] : [.. ModelBundle.Unpack(context.Model)];
        _classes = new ClassScores(task, _models[0]);
        _options = new PredictionOptions
        {
            Threads = context.Threads,
            Device = task.UsesGpu ? context.ChooseGpu(context.Rank) : Device.Cpu,
            Logger = context.Log,
        };
    }

    public override int WidthOf(ScoreColumn output) => KindOf(output) switch
    {
        { } kind => checked((int)_models.Sum(model => model.GetPredictionWidth(_options with { Kind = kind }))),
        null => output.Content == ScoreContent.Prediction ? 1 : _classes.Count,
    };

    public override Array[] Score(RecordBatch rows)
    {
        FeatureLayout layout = FeatureLayout.Of(rows, _task.Features);
        layout = layout.IsPacked ? layout with { Count = _models[0].FeatureCount } : layout;
        Targets targets = TargetColumns.Read([rows], new ArrowColumns { BaseMargins = _task.BaseMargins });
        using DMatrix data = layout.Read(rows, _task.Features, targets, _models[0].Model.Features);

        // All of a classifier's outputs follow from one prediction.
        double[]? margins = null;
        return
        [
            .. _task.Outputs.Select(output => KindOf(output) is { } kind
                ? Fit(output, Predict(data, kind))
                : _classes.Answer(output, margins ??= Predict(data, PredictionKind.Margin))),
        ];
    }

    public override void Dispose() => Array.ForEach(_models, model => model.Dispose());

    /// <summary>The prediction that an output is, or null if it follows from a classifier's margins.</summary>
    private PredictionKind? KindOf(ScoreColumn output) => output.Content switch
    {
        ScoreContent.Leaves => PredictionKind.Leaf,
        ScoreContent.Contributions => PredictionKind.Contributions,
        _ when _task.LabelUse != LabelUse.Number => null,
        ScoreContent.RawPrediction => PredictionKind.Margin,
        _ => PredictionKind.Value,
    };

    private double[] Fit(ScoreColumn output, double[] values) =>
        output.Kind is ColumnKind.Array or ColumnKind.Vector || WidthOf(output) == 1
            ? values
            : throw new DataValidationException(
                Invariant($"It holds one number, but the model gives {WidthOf(output)} a row."), column: output.Name);

    /// <summary>Each row has every model's numbers in turn.</summary>
    private double[] Predict(DMatrix data, PredictionKind kind)
    {
        float[][] tables = Array.ConvertAll(_models, model => model.Predict(data, _options with { Kind = kind }));
        double[] all = new double[tables.Sum(table => table.Length)];
        int end = 0;
        for (int row = 0; row < data.RowCount; row++)
        {
            foreach (float[] table in tables)
            {
                int width = (int)(table.Length / data.RowCount);
                foreach (float value in table.AsSpan(row * width, width))
                {
                    all[end++] = value;
                }
            }
        }

        return all;
    }
}
