using Kindling.Models;

namespace Kindling;

/// <summary>A chosen candidate, and the rounds of it that have been grown on all the rows.</summary>
internal sealed record Member(FitCandidate Choice, List<Tree[]> Grown)
{
    public bool IsFinished => Grown.Count >= Choice.Rounds;
}

/// <summary>Makes one ordinary model of the members' trees.</summary>
internal static class BlendedModel
{
    /// <summary>
    /// The members take turns at their own pace, so that the first rounds of the model are a blend too. Each tree has
    /// its member's weight, and its leaves as they were grown.
    /// </summary>
    public static Model Join(Model empty, Member[] members) => empty.WithRounds(
        Turns(members.Select(member => member.Choice), [.. members.Select(member => member.Grown.Count)]).Select(turn =>
            Array.ConvertAll(
                members[turn.Member].Grown[turn.Round],
                tree => tree with { Weight = (float)members[turn.Member].Choice.Weight })));

    /// <summary>The reverse, given how many rounds each member has.</summary>
    public static Member[] Part(Model joined, FitCandidate[] choices, int[] grown)
    {
        Member[] members = Array.ConvertAll(choices, choice => new Member(choice, []));
        foreach ((int member, int round) in Turns(choices, grown).Select((turn, round) => (turn.Member, round)))
        {
            members[member].Grown.Add(Array.ConvertAll(joined.TreesOf(round), tree => tree with { Weight = 1 }));
        }

        return members;
    }

    /// <summary>
    /// With the weights in the leaves, since XGBoost would take weighted trees for a model with dropout.
    /// </summary>
    public static Model WithoutWeights(Model joined) => joined with
    {
        Trees =
        [
            .. joined.Trees.Select(tree => tree with
            {
                Weight = 1,
                LeafValues = Array.ConvertAll(tree.LeafValues, leaf => leaf * tree.Weight),
            }),
        ],
    };

    private static IEnumerable<(int Member, int Round)> Turns(IEnumerable<FitCandidate> choices, int[] grown) =>
        from member in choices.Select((choice, index) => (choice.Rounds, Index: index))
        from round in Enumerable.Range(0, grown[member.Index])
        orderby (double)round / member.Rounds, member.Index
        select (member.Index, round);
}
