using Kindling.Data.Table;
using Kindling.Distributed;

namespace Kindling.Data.Inference;

/// <summary>
/// Tells codes that look like whole numbers, such as postcodes and part numbers, by their spelling. Such a column is
/// text if its codes are padded to five digits or more, or if two of its spellings would be one number.
/// </summary>
internal static class CodeSpellings
{
    // Hours, days and years are padded to fewer.
    private const int FewestPaddedDigits = 5;

    private const int ManyNumbers = 50;

    // More than there are shorter padded numbers.
    private const int MostKept = 2048;

    /// <summary>A quick test that every whole number passes that is not spelled in the plain way.</summary>
    public static bool MayBeOdd(ReadOnlySpan<byte> number) =>
        number is [(byte)'0', _, ..] or [.., (byte)'E' or (byte)'e', _] or [.., (byte)'E' or (byte)'e', _, _];

    /// <summary>Counts a number that is written as 007 or 1E3.</summary>
    public static void Count(string number, ShapeCounts shapes)
    {
        bool isPadded = number.StartsWith('0') && number.All(char.IsAsciiDigit);
        if (isPadded && number.Length >= FewestPaddedDigits)
        {
            shapes.HasPaddedCodes = true;
        }
        else if (number.All(char.IsAsciiLetterOrDigit) && ValueText.PlainInteger(number) is null)
        {
            Add(shapes, number, 1);
        }
    }

    public static void Add(ShapeCounts shapes, string spelling, long count)
    {
        SortedDictionary<string, long> counts = shapes.OddSpellings ??= new(StringComparer.Ordinal);
        counts[spelling] = counts.GetValueOrDefault(spelling) + count;

        // Keeping the first in order gives the same counts however the rows are divided.
        if (counts.Count > MostKept)
        {
            counts.Remove(counts.Keys.Last());
        }
    }

    /// <summary>Marks each column of a pass in which an odd spelling shares its number with another spelling.</summary>
    /// <param name="pass">This worker's rows.</param>
    /// <param name="tallies">Those of all workers' rows.</param>
    /// <param name="worker">Null in a single process.</param>
    public static void FindCollisions(Pass pass, ShapeCounts[] tallies, Worker? worker)
    {
        for (int column = 0; column < tallies.Length; column++)
        {
            if (pass.Columns[column].IsText || tallies[column].OddSpellings is not { Count: > 0 } spellings)
            {
                continue;
            }

            HashSet<double> numbers =
                [.. spellings.Keys.Select(text => ValueText.Parse(text, ColumnType.Number) ?? double.NaN)];
            long rows = pass.Store.ReadColumn(column).LongCount(numbers.Contains);
            rows = worker?.Gather(rows, FindingsJson.Default.Int64).Sum() ?? rows;
            tallies[column].HasCollisions = numbers.Count < spellings.Count || rows > spellings.Values.Sum();
            if (tallies[column].HasCollisions)
            {
                double[] some = [.. pass.Store.ReadColumn(column).Where(double.IsFinite).Distinct().Take(ManyNumbers)];
                double[][] all = worker?.Gather(some, FindingsJson.Default.DoubleArray) ?? [some];
                tallies[column].HasManyNumbers = all.SelectMany(each => each).Distinct().Count() >= ManyNumbers;
            }
        }
    }
}
