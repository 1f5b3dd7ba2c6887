namespace Kindling.Spark;

/// <summary>The result of a search. It transforms a frame as its best model does.</summary>
/// <typeparam name="TSelf">Its own type.</typeparam>
public abstract class TunedModel<TSelf> : Transformer<TSelf>
    where TSelf : TunedModel<TSelf>
{
    private protected TunedModel(Search search) => Search = search;

    /// <summary>The best candidate, fitted to the whole frame.</summary>
    public Transformer BestModel => Search.Model;

    /// <summary>The best candidate. Of several that are equally good, it is the first.</summary>
    public ParamMap BestParamMap => Search.Maps[Search.Best];

    /// <summary>The candidates, in the order that they were given.</summary>
    public IReadOnlyList<ParamMap> EstimatorParamMaps => Search.Maps;

    internal override IReadOnlyList<string>? ClassOrder => BestModel.ClassOrder;

    private protected Search Search { get; }

    internal override FrameSchema Check(FrameSchema input, CancellationToken cancellationToken) =>
        BestModel.Check(input, cancellationToken);

    internal override Frame Apply(Frame frame, CancellationToken cancellationToken) =>
        BestModel.Apply(frame, cancellationToken);

    internal override void Write(FolderWriter folder) => Search.Write(folder);
}
