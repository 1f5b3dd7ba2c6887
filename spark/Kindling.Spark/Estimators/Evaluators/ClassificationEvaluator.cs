namespace Kindling.Spark;

/// <summary>An evaluator whose labels are classes: text, numbers or Booleans.</summary>
/// <typeparam name="TSelf">Its own type, which its setters return.</typeparam>
public abstract class ClassificationEvaluator<TSelf> : Evaluator<TSelf>
    where TSelf : ClassificationEvaluator<TSelf>
{
    private static readonly Param<IReadOnlyList<string>> Classes = new("classes", ParamText.DistinctNames, []);

    private protected ClassificationEvaluator()
    {
    }

    private protected override IEnumerable<Param> Definitions => [.. base.Definitions, Params.WeightCol, Classes];

    /// <summary>Sets a column of weights.</summary>
    public TSelf SetWeightCol(string value) => (TSelf)this.Set(Params.WeightCol.Name, value);

    /// <summary>
    /// Sets the class of each element of a probability or a raw prediction, as a model's <c>Classes</c> gives them. It
    /// is needed only when the rows lack one of them. A tuner uses each model's own.
    /// </summary>
    public TSelf SetClasses(params IEnumerable<string> value) => (TSelf)this.Set(Classes.Name, value);

    private protected IReadOnlyList<string>? ClassOrder(IReadOnlyList<string>? models) =>
        models ?? (Get(Classes) is [_, ..] given ? given : null);
}
