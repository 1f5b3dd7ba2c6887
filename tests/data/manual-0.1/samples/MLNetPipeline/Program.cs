using Microsoft.ML;
using Microsoft.ML.Data;

var context = new MLContext(seed: 1);
switch (args)
{
    case ["train", string path]:
        Train(path);
        return 0;
    case ["predict", string path]:
        Predict(path);
        return 0;
    default:
        Console.Error.WriteLine("Give the arguments 'train iris.zip', and then 'predict iris.zip'.");
        return 2;
}

void Train(string path)
{
    IDataView flowers = context.Data.LoadFromTextFile<Flower>(
        Path.Combine(AppContext.BaseDirectory, "iris.csv"), separatorChar: ',', hasHeader: true);
    var pipeline = context.Transforms.Conversion.MapValueToKey("Label", nameof(Flower.Species))
        .Append(context.MulticlassClassification.Trainers.Kindling(
            new() { FeatureColumnName = nameof(Flower.Sizes), Rounds = 30, Booster = new() { MaxDepth = 3 } }))
        .Append(context.Transforms.Conversion.MapKeyToValue(nameof(Guess.PredictedLabel)));

    double accuracy = context.MulticlassClassification.CrossValidate(flowers, pipeline)
        .Average(fold => fold.Metrics.MicroAccuracy);
    Console.WriteLine($"Held-out accuracy: {accuracy:P1}");

    context.Model.Save(pipeline.Fit(flowers), flowers.Schema, path);
}

// Nothing here names Kindling: the file does.
void Predict(string path)
{
    ITransformer model = context.Model.Load(path, out _);
    using var engine = context.Model.CreatePredictionEngine<Flower, Guess>(model);
    Guess guess = engine.Predict(new Flower { Sizes = [6.7f, 3.0f, 5.8f, 2.2f] });
    Console.WriteLine($"The flower is {guess.PredictedLabel}, with probability {guess.Score.Max():P1}");
}

internal sealed class Flower
{
    /// <summary>The sepal's length and width, and then the petal's.</summary>
    [LoadColumn(0, 3), VectorType(4)]
    public float[] Sizes { get; set; } = [];

    [LoadColumn(4)]
    public string Species { get; set; } = "";
}

internal sealed class Guess
{
    public string PredictedLabel { get; set; } = "";

    public float[] Score { get; set; } = [];
}
