using Kindling.ML.Tests.Onnx;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.OnnxRuntime;

namespace Kindling.ML.Tests;

/// <summary>The manual's calls for what ML.NET does to a whole pipeline only if the trainer is its own.</summary>
public sealed class WholePipelineTests : PipelineTest
{
    private static readonly string[] Columns = [nameof(Row.Weight), nameof(Row.Amount)];

    [Theory]
    [MemberData(nameof(Tasks))]
    public void PermutationImportanceTakesTheLastTransformer(string task)
    {
        TransformerChain<KindlingTransformer> model = FitWithTransforms(task);
        (KindlingTransformer trees, IDataView rows) = (model.LastTransformer, model.Transform(View()));

        IEnumerable<double> losses = task switch
        {
            "regression" => Context.Regression.PermutationFeatureImportance(trees, rows)
                .Select(slot => slot.RootMeanSquaredError.Mean),
            "binary" => Context.BinaryClassification.PermutationFeatureImportance(trees, rows)
                .Select(slot => -slot.Accuracy.Mean),
            "multiclass" => Context.MulticlassClassification.PermutationFeatureImportance(trees, rows)
                .Select(slot => slot.LogLoss.Mean),
            _ => Context.Ranking.PermutationFeatureImportance(trees, rows)
                .Select(slot => -slot.NormalizedDiscountedCumulativeGains[^1].Mean),
        };

        Dictionary<string, double> byName = trees.Model.FeatureNames!.Zip(losses).ToDictionary();
        Assert.InRange(byName[nameof(Row.Weight)], -0.02, 0.02);
        Assert.InRange(byName[nameof(Row.Amount)], 0.2, double.MaxValue);
    }

    [Fact]
    public void TheTransformsAndTheTreesExportAsTwoGraphsThatGiveThePipelinesScores()
    {
        TransformerChain<KindlingTransformer> model = FitWithTransforms("regression");
        using var trees = new Exported(model.LastTransformer.Model);
        using var file = new MemoryStream();

        var transforms = new TransformerChain<ITransformer>([.. model.SkipLast(1)]);
        Context.Model.ConvertToOnnx(transforms, View(), file, "Features");

        using var session = new InferenceSession(file.ToArray());
        float[] Column(string name) => [.. View().GetColumn<float>(name)];
        Dictionary<string, OrtValue> inputs = Columns.ToDictionary(
            name => name, name => OrtValue.CreateTensorValueFromMemory(Column(name), [Column(name).Length, 1]));
        using var options = new RunOptions();
        using IDisposableReadOnlyCollection<OrtValue> outputs = session.Run(options, inputs, ["Features.output"]);
        Assert.Equal(
            Scores(model.Transform(View())),
            trees.Run(outputs[0].GetTensorDataAsSpan<float>().ToArray()),
            (expected, actual) => Math.Abs(expected - actual) < 1e-4);
    }

    private TransformerChain<KindlingTransformer> FitWithTransforms(string task) => Label(task)
        .Append(Context.Transforms.Concatenate("Features", Columns))
        .Append(Context.Transforms.NormalizeMinMax("Features"))
        .Append(Trainer(task))
        .Fit(View());
}
