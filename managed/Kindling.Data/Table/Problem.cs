namespace Kindling.Data.Table;

/// <summary>A reason to refuse a table. Reading goes on after one, so that a single run can name them all.</summary>
/// <param name="Place">Null if no one line is at fault.</param>
/// <param name="Column">Null if a whole row is.</param>
/// <param name="Cause">What is wrong, and the fix.</param>
internal sealed record Problem(Place? Place, string? Column, string Cause)
{
    private const int MostListed = 5;

    /// <summary>Adds a problem of a row to those of earlier rows, unless one is in the same column.</summary>
    public void AddTo(List<Problem> earlier)
    {
        if (!earlier.Exists(problem => problem.Column == Column))
        {
            earlier.Add(this);
        }
    }

    /// <summary>Throws one error, if there are any problems, which lists them from the top of the table.</summary>
    public static void ThrowIfAny(DataFile table, IEnumerable<Problem> problems)
    {
        if (problems.OrderBy(problem => problem.Place).ToArray() is not [var first, .. var others])
        {
            return;
        }

        string PlaceOf(Problem problem) => problem.Place is { } place ? table.Describe(place) : table.Path;
        IEnumerable<string> listed = others.Take(MostListed - 1)
            .Select(other => $" Also {Phrases.InColumn(PlaceOf(other), other.Column)}: {other.Cause}");
        string[] unlisted = [.. others.Skip(MostListed - 1).Select(other => other.Column).OfType<string>().Distinct()];
        string rest = unlisted is [] ? "" : $" There are more problems in {Phrases.QuotedList(unlisted)}.";
        throw new DataFileException(
            PlaceOf(first), first.Place?.Line, first.Column, first.Cause + string.Concat(listed) + rest);
    }
}
