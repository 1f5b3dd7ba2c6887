using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>Boosted trees that order the rows of each group. The objective is by default rank:ndcg.</summary>
public sealed class Ranker : BoostingEstimator<Ranker, RankerModel>
{
    /// <summary>Creates one with the default parameters.</summary>
    public Ranker()
    {
    }

    /// <summary>Creates one from parameters by their snake_case or camelCase names.</summary>
    /// <exception cref="ArgumentException">A name is unknown, or a value is refused.</exception>
    public Ranker(IReadOnlyDictionary<string, object> parameters) => this.SetParams(parameters);

    internal override string? Group =>
        IsSet(Params.GroupCol) ? Get(Params.GroupCol) : InitialModel?.Schema.Group?.Name ?? "";

    private protected override IEnumerable<Param> Definitions => base.Definitions.Append(Params.GroupCol);

    private protected override Objective? DefaultObjective => Objective.RankNdcg;

    /// <summary>Sets the column of queries: numbers or text. A query's rows may lie anywhere in the frame.</summary>
    public Ranker SetGroupCol(string value) => this.Set(Params.GroupCol.Name, value);

    private protected override bool Suits(Objective objective) => objective.IsRanking();

    private protected override TrainTask Complete(TrainTask task, FrameSchema input)
    {
        string group = IsSet(Params.GroupCol) ? Group! : Remembered(input).Group ?? Group!;
        return base.Complete(task with { Group = input.Require(Params.GroupCol, group, Inputs.Groups).Name }, input);
    }

    private protected override RankerModel Create(TrainedTrees trees) => new(trees);
}

/// <summary>What a <see cref="Ranker"/> fits.</summary>
public sealed class RankerModel : TreeModel<RankerModel>
{
    internal RankerModel(TrainedTrees trees)
        : base(trees)
    {
    }
}
