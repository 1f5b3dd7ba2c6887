using System.Globalization;

namespace Kindling.Data.Csv;

/// <summary>Finds where a table starts, below any title, and whether its first record names the columns.</summary>
internal sealed class HeaderRules(List<SampledRow> rows)
{
    private const int MostTitleRows = 30;
    private const int FewestRowsToShowRepeats = 10;

    // The commonest, and of those the largest.
    private readonly int _width = rows.GroupBy(row => row.Extent).MaxBy(alike => (alike.Count(), alike.Key))!.Key;

    /// <summary>The first record of the table.</summary>
    public int FindStart()
    {
        int[] candidates = [.. Enumerable.Range(0, Math.Min(rows.Count, MostTitleRows)).Where(IsFull)];

        // A title may be as wide as the table, if a blank line sets it apart.
        int apart = candidates.FirstOrDefault(
            row => FollowsBlankLine(row) && IsPlainlyHeader(row) && !FollowsData(row), -1);
        if (apart >= 0)
        {
            return apart;
        }

        if (candidates is [int full, ..] && IsPlainlyHeader(full) && !FollowsData(full))
        {
            return full;
        }

        int start = Math.Max(0, rows.FindIndex(row => !IsTitle(row)));

        // With no header below it, a line of several names is the header after all, and the rows are at fault.
        return start > 0 && rows[start - 1].Filled > 1 && !IsHeader(start) ? start - 1 : start;
    }

    public bool IsHeader(int index)
    {
        SampledRow row = rows[index];
        if (row.HasQuantity)
        {
            return IsNumbered(row) || Contrasts(index).Any() || (index == rows.Count - 1 && row.IsWord(0));
        }

        if (!Enumerable.Range(0, row.Cells.Length).Any(row.IsWord))
        {
            return false;
        }

        // A row of words is data only if each comes again in its column.
        SampledRow[] below = [.. rows.Skip(index + 1).Where(other => other.Cells.Length == row.Cells.Length)];
        return below.Length < FewestRowsToShowRepeats
            || Contrasts(index).Any()
            || row.Cells.Where((cell, column) =>
                (cell == "" || row.IsWord(column)) && below.All(other => other.Cells[column] != cell)).Any();
    }

    /// <summary>Whether the records above the start may hold rows, so that they cannot be skipped as a title.</summary>
    public bool MaySkipRows(int start, bool hasHeader)
    {
        SampledRow[] above = [.. rows.Take(start).Where(row => row.Cells.Length == rows[start].Cells.Length)];
        if (!hasHeader)
        {
            // A name and then empty fields is a padded title, unless the rows start with a name too.
            return above is not [] && rows[start].IsWord(0);
        }

        int[] numbers = [.. Contrasts(start)];
        bool IsLikeRow(SampledRow row) => numbers.Any(row.IsQuantity) && !numbers.Any(row.IsWord);
        bool IsLikeHeader(SampledRow row) => row.Filled >= _width && !row.HasQuantity;

        // A block of names with values, such as Year,2024, is a title if a blank line sets it apart.
        bool IsCaption(SampledRow row) => FollowsBlankLine(start) && row.IsWord(0);
        return above.Count(row => IsLikeRow(row) && !IsCaption(row)) > 1
            || above.SkipWhile(row => !IsLikeHeader(row)).Any(IsLikeRow);
    }

    /// <summary>Whether a first record that holds numbers may as well not be what it is taken for.</summary>
    public bool IsAmbiguous(int index, bool isHeader)
    {
        SampledRow row = rows[index];
        if (!row.HasQuantity || index == rows.Count - 1)
        {
            return false;
        }

        var numbers = new NumericNames(row, rows[(index + 1)..]);
        if (!isHeader)
        {
            return numbers.StandOut;
        }

        int names = Contrasts(index).Count(row.IsName);
        return IsNumbered(row)
            ? names == 0 && row.Cells[0] != "" && numbers.CouldBeCounts
            : names == 0 || (names < numbers.Count && !numbers.AreLikeNames);
    }

    /// <summary>Whether the names are 0, 1, 2 and so on, as pandas writes them for an array.</summary>
    private static bool IsNumbered(SampledRow row)
    {
        string[] numbers = [.. row.Cells.Where((_, index) => row.IsQuantity(index))];
        return numbers.Length > 1
            && !numbers.Where((cell, index) => cell != index.ToString(CultureInfo.InvariantCulture)).Any();
    }

    private bool IsFull(int index) => rows[index].Filled >= _width;

    private bool FollowsBlankLine(int index) => index > 0 && rows[index].Line > rows[index - 1].Line + 1;

    private bool IsTitle(SampledRow row) =>
        !row.IsQuantity(0) && (row.Cells.Length < _width || (row.Filled == 1 && _width > 1));

    private bool IsPlainlyHeader(int index) => !rows[index].HasQuantity && Contrasts(index).Any();

    /// <summary>Whether a record above has a quantity wherever the rows below this one do.</summary>
    private bool FollowsData(int index)
    {
        int[] columns = [.. Contrasts(index)];
        return rows.Take(index).Any(row => row.Cells.Length == rows[index].Cells.Length && row.Filled >= _width
            && columns.All(row.IsQuantity));
    }

    /// <summary>The columns in which a record has a word, and most of those below it have quantities.</summary>
    private IEnumerable<int> Contrasts(int index) => Enumerable.Range(0, rows[index].Cells.Length).Where(column =>
        rows[index].IsWord(column)
        && rows.Skip(index + 1).Sum(row => row.IsQuantity(column) ? 1 : row.IsWord(column) ? -1 : 0) > 0);
}
