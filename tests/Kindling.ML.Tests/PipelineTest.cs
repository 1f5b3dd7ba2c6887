using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML.Tests;

/// <summary>A table with a label for each task, and a pipeline for each.</summary>
public abstract class PipelineTest
{
    protected const int Width = 4;

    protected static readonly KindlingTrainerOptions Quick = new() { Rounds = 8, Booster = new() { Threads = 1 } };

    public static TheoryData<string> Tasks => ["regression", "binary", "multiclass", "ranking"];

    protected MLContext Context { get; } = new(seed: 1);

    protected static Row[] Rows(int count = 300, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(index =>
        {
            // Zeros and missing values lie among the other values, and say different things about the label.
            float[] features = [.. Enumerable.Range(0, Width).Select(_ => (float)random.Next(-3, 4))];
            features[3] = features[3] == 3 ? float.NaN : features[3];
            float amount = features[0] + (features[1] == 0 ? 3 : 0) + (float.IsNaN(features[3]) ? -2 : 0);
            return new Row
            {
                Features = new(Width, features),
                Amount = amount,
                Flag = amount > 0,
                Kind = amount < -1 ? "low" : amount < 2 ? "middle" : "high",
                Grade = Math.Clamp(amount, 0, 4),
                GroupId = (uint)(index / 10),
                Weight = 1 + (index / 10 % 3),
            };
        })];
    }

    protected static float[] Table(IEnumerable<Row> rows) => [.. rows.SelectMany(row => row.Features.DenseValues())];

    protected static string Trees(Booster booster) => string.Concat(booster.Dump(statistics: true));

    protected static float[] Scores(IDataView data) => data.Schema["Score"].Type is VectorDataViewType
        ? [.. data.GetColumn<float[]>("Score").SelectMany(scores => scores)]
        : [.. data.GetColumn<float>("Score")];

    protected static string[] Visible(DataViewSchema schema) =>
        [.. schema.Where(column => !column.IsHidden).Select(column => $"{column.Name}: {column.Type}").Order()];

    protected static void AssertRefused(string message, Func<object> action) =>
        Assert.Contains(message, Assert.Throws<DataValidationException>(action).Message);

    /// <summary>The rows, with some of their columns as the slots of the features.</summary>
    protected IDataView Gather(params string[] columns) =>
        Context.Transforms.Concatenate("Features", columns).Fit(View()).Transform(View());

    protected IDataView View(IEnumerable<Row>? rows = null) => Context.Data.LoadFromEnumerable(rows ?? Rows());

    protected IEstimator<ITransformer> Label(string task) => task switch
    {
        "regression" => Context.Transforms.CopyColumns("Label", nameof(Row.Amount)),
        "binary" => Context.Transforms.CopyColumns("Label", nameof(Row.Flag)),
        "multiclass" => Context.Transforms.Conversion.MapValueToKey("Label", nameof(Row.Kind)),
        _ => Context.Transforms.CopyColumns("Label", nameof(Row.Grade)),
    };

    protected KindlingTrainer Trainer(string task, KindlingTrainerOptions? options = null) => task switch
    {
        "regression" => Context.Regression.Trainers.Kindling(options ?? Quick),
        "binary" => Context.BinaryClassification.Trainers.Kindling(options ?? Quick),
        "multiclass" => Context.MulticlassClassification.Trainers.Kindling(options ?? Quick),
        _ => Context.Ranking.Trainers.Kindling(options ?? Quick),
    };

    protected EstimatorChain<KindlingTransformer> Pipeline(string task, KindlingTrainerOptions? options = null) =>
        Label(task).Append(Trainer(task, options));

    protected Booster Fit(string task, IEnumerable<Row> rows, KindlingTrainerOptions? options = null) =>
        Pipeline(task, options).Fit(View(rows)).LastTransformer.Model;

    /// <summary>A score from ML.NET's evaluator for the task, where one is perfect.</summary>
    protected double Quality(string task, IDataView scored) => task switch
    {
        "regression" => Context.Regression.Evaluate(scored).RSquared,
        "binary" => Context.BinaryClassification.Evaluate(scored).F1Score,
        "multiclass" => Math.Min(
            Context.MulticlassClassification.Evaluate(scored).MicroAccuracy,

            // That evaluator reads only the scores.
            scored.GetColumn<uint>("Label").Zip(scored.GetColumn<uint>("PredictedLabel"))
                .Average(pair => pair.First == pair.Second ? 1 : 0)),
        _ => Context.Ranking.Evaluate(scored).NormalizedDiscountedCumulativeGains[^1],
    };

    protected ITransformer Reload(ITransformer model, DataViewSchema? schema = null)
    {
        using var file = new MemoryStream();
        Context.Model.Save(model, schema, file);
        return new MLContext().Model.Load(file, out _);
    }

    public sealed record Row
    {
        [VectorType(Width)]
        public VBuffer<float> Features { get; set; }

        public float Amount { get; set; }

        public bool Flag { get; set; }

        public string Kind { get; set; } = "";

        public float Grade { get; set; }

        [KeyType(60)]
        public uint GroupId { get; set; }

        public float Weight { get; set; }

        public Row Sparse()
        {
            KeyValuePair<int, float>[] entries = [.. Features.Items().Where(entry => entry.Value != 0)];
            return this with
            {
                Features = new(
                    Width,
                    entries.Length,
                    [.. entries.Select(entry => entry.Value)],
                    [.. entries.Select(entry => entry.Key)]),
            };
        }
    }

    public sealed class Prediction<TLabel, TScore>
    {
        public TLabel PredictedLabel { get; set; } = default!;

        public TScore Score { get; set; } = default!;
    }
}
