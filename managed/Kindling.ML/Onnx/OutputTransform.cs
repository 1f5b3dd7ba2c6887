using static Kindling.ML.Onnx.GraphBuilder;

namespace Kindling.ML.Onnx;

/// <summary>The operators that turn each objective's margins into its values.</summary>
internal static class OutputTransform
{
    // The core's least gap between two expectiles.
    private const float LeastGap = 1e-6f;

    public static string Transform(this GraphBuilder graph, string margins, Objective objective, int outputs) =>
        objective.Facts().Link switch
        {
            Link.Identity => margins,
            Link.Sigmoid => graph.Logistic(margins),
            Link.Exp => graph.Apply("Exp", margins),
            Link.Step => graph.ToFloat(graph.Apply("Greater", margins, graph.Constant(0))),
            Link.Softmax => graph.Node("Softmax", [margins], Attribute("axis", 1)).Output[0],
            Link.ArgMax => graph.ToFloat(graph.Node("ArgMax", [margins], Attribute("axis", 1)).Output[0]),
            Link.Sorted => outputs == 1 ? margins : graph.Sort(margins, outputs),
            Link.SoftplusGaps => outputs == 1 ? margins : graph.AddGaps(margins, outputs),
            _ => throw new NotSupportedException($"{objective.ToXGBoostName()} cannot be exported to ONNX."),
        };

    // 1 / (1 + exp(-x)). ONNX Runtime's own Sigmoid is an approximation that loses small probabilities.
    private static string Logistic(this GraphBuilder graph, string margins) => graph.Apply(
        "Reciprocal", graph.Apply("Add", graph.Constant(1), graph.Apply("Exp", graph.Apply("Neg", margins))));

    // ONNX Runtime's TopK crashes on a table without rows, so a spare row goes in before it and comes out after.
    private static string Sort(this GraphBuilder graph, string margins, int outputs)
    {
        string spare = graph.Constant(new float[outputs], 1, outputs);
        string padded = graph.Node("Concat", [spare, margins], Attribute("axis", 0)).Output[0];
        NodeProto node = graph.Node("TopK", [padded, graph.Integer(outputs, shape: 1)], Attribute("largest", 0));
        node.Output.Add(node.Name + "_indices");
        return graph.Apply("Slice", node.Output[0], graph.Integer(1, shape: 1), graph.Integer(long.MaxValue, shape: 1));
    }

    // The first expectile is its margin, and each of the others is the one before it plus a softplus.
    private static string AddGaps(this GraphBuilder graph, string margins, int outputs)
    {
        string gaps = graph.Apply("Add", graph.Constant(LeastGap), graph.Apply("Softplus", margins));
        string isFirst = graph.Flags([true, .. new bool[outputs - 1]]);
        return graph.Apply("CumSum", graph.Apply("Where", isFirst, margins, gaps), graph.Integer(1));
    }
}
