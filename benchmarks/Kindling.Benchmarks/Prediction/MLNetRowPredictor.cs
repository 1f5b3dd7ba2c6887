using Kindling.Benchmarks.Workloads;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.LightGbm;

namespace Kindling.Benchmarks.Prediction;

/// <summary>
/// ML.NET's PredictionEngine, with its input and output reused. The model is a regression that reads category codes
/// as numbers, so it has no link to apply and no set to search.
/// </summary>
internal sealed class MLNetRowPredictor : IDisposable
{
    private readonly PredictionEngine<Input, Output> _engine;
    private readonly Input _input = new();
    private Output _output = new();

    public MLNetRowPredictor(Rows training, Workload workload)
    {
        var context = new MLContext(seed: 0);
        var schema = SchemaDefinition.Create(typeof(Input));
        schema[nameof(Input.Features)].ColumnType =
            new VectorDataViewType(NumberDataViewType.Single, training.ColumnCount);
        IDataView data = context.Data.LoadFromEnumerable(
            training.Values.Chunk(training.ColumnCount)
                .Zip(training.Labels, (features, label) => new Input { Features = features, Label = label }),
            schema);
        ITransformer model = context.Regression.Trainers.LightGbm(new LightGbmRegressionTrainer.Options
        {
            NumberOfIterations = workload.Rounds,
            NumberOfLeaves = 1 << workload.Depth,
            MinimumExampleCountPerLeaf = 1,
            LearningRate = workload.Eta,
            NumberOfThreads = 1,
            Booster = new GradientBooster.Options
            {
                MaximumTreeDepth = workload.Depth,
                L2Regularization = 1,
                MinimumChildWeight = 1,
            },
        }).Fit(data);
        _engine = context.Model.CreatePredictionEngine<Input, Output>(model, inputSchemaDefinition: schema);
    }

    public float Predict(float[] row)
    {
        _input.Features = row;
        _engine.Predict(_input, ref _output);
        return _output.Score;
    }

    public void Dispose() => _engine.Dispose();

    private sealed class Input
    {
        public float[] Features { get; set; } = [];

        public float Label { get; set; }
    }

    private sealed class Output
    {
        public float Score { get; set; }
    }
}
