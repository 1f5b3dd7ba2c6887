using Kindling.Data;
using Kindling.Data.Table;

namespace Kindling.Cli.Commands;

/// <summary>Gives the library's faults in some rows by their line in the file.</summary>
internal static class Input
{
    /// <summary>The matrix of some rows, which must not be none if they are labelled.</summary>
    public static DMatrix Load(this FileRows rows) => rows is { Parts.Labels.Count: > 0, Table.WholeRowCount: 0 }
        ? throw new UsageException(
            $"{rows.File.Path}: there are no rows{(rows.File.Options.SkipUnlabelled ? " with a label" : "")}.")
        : rows.Locating(rows.ToMatrix);

    public static TResult Locating<TResult>(this FileRows rows, Func<TResult> work)
    {
        try
        {
            return work();
        }
        catch (DataValidationException error)
        {
            throw rows.Locate(error);
        }
    }

    public static UsageException Locate(this FileRows rows, DataValidationException error)
    {
        Advice advice = rows.File.Options.Advice;
        string flags = error is { MayHoldCodes: true, Column: { } column } && !rows.File.IsSparse
            ? $" To leave it out, {advice.Drop(column)}; if it holds codes, {advice.Categorical(column)}."
            : "";
        return new($"{rows.PlaceOf(error.Row, error.Column)}: {error.Reason}{flags}");
    }

    /// <summary>Names the flag that a ranker's rows lack.</summary>
    public static void CheckQueries(this FileRows rows, Objective objective)
    {
        if (objective.IsRanking() && rows.Parts is { Labels.Count: > 0, Group: null })
        {
            throw new UsageException(
                $"{rows.File.Path}: {objective.ToXGBoostName()} ranks the rows of each query; "
                + "add --group COL to name it.");
        }
    }
}
