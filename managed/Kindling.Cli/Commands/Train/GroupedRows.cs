using Kindling.Data.Table;

namespace Kindling.Cli.Commands;

/// <summary>Reads groups that neither the parameters nor the format take for queries, for an automatic fit.</summary>
internal static class GroupedRows
{
    /// <summary>
    /// The groups are only held out whole, unless the labels lead to a ranker. They do so just as for plain boosting,
    /// so that leaving out the rounds does not change the task.
    /// </summary>
    public static FileRows Read(MatrixRequest request, BoosterOptions options, CancellationToken cancellation)
    {
        FileRows rows = (request with { GroupsAreQueries = false }).ReadToTrain(cancellation);
        if (rows.Table.WholeRowCount == 0 || !rows.Locating(() => LeadsToRanker(rows, options, request)))
        {
            return rows;
        }

        CheckAdjacent(rows);

        // Workers must divide the rows again, between queries.
        return (request with { GroupsAreQueries = true }).ReadToTrain(cancellation);
    }

    private static bool LeadsToRanker(FileRows rows, BoosterOptions options, MatrixRequest request)
    {
        Targets targets = rows.ToTargets();
        TargetSchema grouped = targets.Schema with { Group = TargetSchema.Column(ColumnRole.Group) };
        return TaskChooser.Choose(targets, grouped, options, NumberedClasses.IfLikely, request.Worker)
            .Objective.IsRanking();
    }

    private static void CheckAdjacent(FileRows rows)
    {
        long[] groups = rows.GroupIds;
        HashSet<long> seen = [];
        for (int row = 0; row < groups.Length; row++)
        {
            if (!seen.Add(groups[row]) && groups[row] != groups[row - 1])
            {
                throw new UsageException(
                    $"{rows.PlaceOf(row, null)}: this group has appeared before, but the labels look like grades to "
                    + "rank, and a query's rows must be adjacent. Sort by the group, or if it is only to be held out "
                    + "whole, name the objective, such as -p objective=binary:logistic.");
            }
        }
    }
}
