using System.Text.Json;
using Kindling.Models;

namespace Kindling.ML.Onnx;

/// <summary>Describes a booster as an ONNX model.</summary>
internal static class OnnxModel
{
    // Those of ONNX 1.8, from 2020. The first version of the tree operator is the one that most runtimes have.
    private const int FormatVersion = 7;
    private const int OperatorSet = 13;
    private const string TreeDomain = "ai.onnx.ml";
    private const int TreeOperatorSet = 1;

    public static ModelProto Describe(Booster booster)
    {
        Model model = booster.Model;
        if (booster.FeatureCount == 0)
        {
            throw new NotSupportedException("A model without features cannot be exported to ONNX.");
        }

        var graph = new GraphBuilder();
        string features = graph.Input("features", booster.FeatureCount);
        string margins = model.LinearWeights is { } weights
            ? AddLinear(graph, features, model, weights)
            : AddTrees(graph, features, model);
        string values = graph.Transform(margins, booster.Objective, booster.OutputCount);
        graph.Output("value", values, (int)booster.GetPredictionWidth());
        graph.Output("margin", margins, booster.OutputCount);
        var onnx = new ModelProto
        {
            IrVersion = FormatVersion,
            ProducerName = "Kindling",
            OpsetImport = { new OperatorSetProto { Domain = "", Version = OperatorSet } },
            Graph = graph.Graph,
            MetadataProps = { Metadata(booster) },
        };
        if (model.LinearWeights is null)
        {
            onnx.OpsetImport.Add(new OperatorSetProto { Domain = TreeDomain, Version = TreeOperatorSet });
        }

        return onnx;
    }

    private static string AddTrees(GraphBuilder graph, string features, Model model)
    {
        NodeProto node = graph.Node("TreeEnsembleRegressor", [features], TreeEnsemble.Describe(model));
        node.Domain = TreeDomain;

        // The operator has base_values, but ONNX Runtime leaves them out of an output that no tree adds to.
        return graph.Apply("Add", node.Output[0], graph.Constant(BaseMargins(model), model.OutputCount));
    }

    // A missing value adds nothing.
    private static string AddLinear(GraphBuilder graph, string features, Model model, float[] weights)
    {
        int outputs = model.OutputCount;
        float[] biases = [.. weights[^outputs..].Zip(BaseMargins(model), (bias, margin) => bias + margin)];
        return graph.Apply(
            "Gemm",
            graph.Apply("Where", graph.Apply("IsNaN", features), graph.Constant(0), features),
            graph.Constant(weights[..^outputs], model.Features.Count, outputs),
            graph.Constant(biases, outputs));
    }

    // The core knows each objective's link, and a model of the base scores alone shows its result.
    private static float[] BaseMargins(Model model)
    {
        using var intercept = new Booster(new Model
        {
            Features = new FeatureSchema { Count = 1 },
            Objective = model.Objective,
            BaseScores = model.BaseScores,
        });
        return intercept.Predict([0], new PredictionOptions { Kind = PredictionKind.Margin });
    }

    private static IEnumerable<PropertyProto> Metadata(Booster booster)
    {
        int[] categorical = [.. Enumerable.Range(0, booster.FeatureCount).Where(booster.IsCategorical)];
        (string Key, object? Value)[] lists =
        [
            ("feature_names", booster.FeatureNames),
            ("categories", categorical is [] ? null : categorical.ToDictionary(place => place, booster.GetCategories)),
            ("class_names", booster.ClassNames),
            ("label_names", booster.LabelNames),
        ];
        return lists.Where(list => list.Value is not null)
            .Select(list => new PropertyProto { Key = list.Key, Value = JsonSerializer.Serialize(list.Value) })
            .Prepend(new PropertyProto { Key = "objective", Value = booster.Objective.ToXGBoostName() });
    }
}
