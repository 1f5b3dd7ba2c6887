namespace Kindling;

/// <summary>Finds what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    private const int LongestName = 64;

    /// <summary>A sentence, with a leading space, that offers the nearest candidate; empty if there is none.</summary>
    public static string Suggest(string name, IEnumerable<string> candidates)
    {
        string typed = name[..Math.Min(name.Length, LongestName)].ToLowerInvariant();
        return candidates.MinBy(candidate => Distance(typed, candidate.ToLowerInvariant())) is { } nearest
            ? $" Did you mean '{nearest}'?"
            : "";
    }

    // Levenshtein's distance, one row of the table at a time.
    private static int Distance(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = row[0]++;
            for (int column = 1; column < row.Length; column++)
            {
                int replaced = diagonal + (letter == second[column - 1] ? 0 : 1);
                diagonal = row[column];
                row[column] = Math.Min(replaced, Math.Min(row[column], row[column - 1]) + 1);
            }
        }

        return row[^1];
    }
}
