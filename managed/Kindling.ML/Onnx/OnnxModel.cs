using Kindling.Models;

namespace Kindling.ML.Onnx;

/// <summary>Describes a booster as an ONNX model.</summary>
internal static class OnnxModel
{
    // Those of ONNX 1.8, from 2020. The first version of the tree operator is the one that most runtimes have.
    private const int FormatVersion = 7;
    private const int OperatorSet = 13;
    private const int TreeOperatorSet = 1;
    private const int LabelEncoderOperatorSet = 2;

    public static ModelProto Describe(Booster booster)
    {
        Model model = booster.Model;
        if (booster.FeatureCount == 0)
        {
            throw new NotSupportedException("A model without features cannot be exported to ONNX.");
        }

        var graph = new GraphBuilder();
        string features = graph.MarkMissing(graph.Input("features", booster.FeatureCount), model.Features);

        // A row's base margins take the place of the base scores.
        string? baseMargins = model.Schema.BaseMargins is [] ? null : graph.Input("base_margin", model.OutputCount);
        string margins = model.LinearWeights is { } weights
            ? AddLinear(graph, features, baseMargins, model, weights)
            : AddTrees(graph, features, baseMargins, model);
        string values = graph.Transform(margins, booster.Objective, booster.OutputCount);
        graph.Output("value", values, (int)booster.GetPredictionWidth());
        graph.Output("margin", margins, booster.OutputCount);
        var onnx = new ModelProto
        {
            IrVersion = FormatVersion,
            ProducerName = "Kindling",
            OpsetImport = { new OperatorSetProto { Domain = "", Version = OperatorSet } },
            Graph = graph.Graph,
            MetadataProps = { OnnxMetadata.Describe(booster) },
        };
        if (graph.Graph.Node.Any(node => node.Domain == GraphBuilder.MLDomain))
        {
            bool hasEncoder = graph.Graph.Node.Any(node => node.OpType == GraphBuilder.LabelEncoder);
            int version = hasEncoder ? LabelEncoderOperatorSet : TreeOperatorSet;
            onnx.OpsetImport.Add(new OperatorSetProto { Domain = GraphBuilder.MLDomain, Version = version });
        }

        return onnx;
    }

    private static string AddTrees(GraphBuilder graph, string features, string? baseMargins, Model model)
    {
        NodeProto node = graph.Node("TreeEnsembleRegressor", [features], TreeEnsemble.Describe(model));
        node.Domain = GraphBuilder.MLDomain;

        // The operator has base_values, but ONNX Runtime leaves them out of an output that no tree adds to.
        return graph.Apply("Add", node.Output[0], baseMargins ?? graph.Constant(Intercepts(model), model.OutputCount));
    }

    // A missing value adds nothing.
    private static string AddLinear(
        GraphBuilder graph, string features, string? baseMargins, Model model, float[] weights)
    {
        int outputs = model.OutputCount;
        float[] intercepts = baseMargins is null ? Intercepts(model) : new float[outputs];
        float[] biases = [.. weights[^outputs..].Zip(intercepts, (bias, intercept) => bias + intercept)];
        string sums = graph.Apply(
            "Gemm",
            graph.Apply("Where", graph.Apply("IsNaN", features), graph.Constant(0), features),
            graph.Constant(weights[..^outputs], model.Features.Count, outputs),
            graph.Constant(biases, outputs));
        return baseMargins is null ? sums : graph.Apply("Add", sums, baseMargins);
    }

    // The core knows each objective's link, and a model of the base scores alone shows its result.
    private static float[] Intercepts(Model model)
    {
        using var intercept = new Booster(new Model
        {
            Features = new FeatureSchema { Count = 1 },
            Objective = model.Objective,
            BaseScores = model.BaseScores,
        });
        return intercept.Predict([0], new PredictionOptions { Kind = PredictionKind.Margin });
    }
}
