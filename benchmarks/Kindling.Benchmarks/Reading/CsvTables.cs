using static System.FormattableString;

namespace Kindling.Benchmarks.Reading;

/// <summary>Generated CSV files of any size.</summary>
internal static class CsvTables
{
    public const string Label = "c0";

    private const int NumberColumns = 29;
    private const int DistinctRows = 50_000;

    private static readonly OrderedDictionary<string, Func<Random, FormattableString>[]> Columns = new()
    {
        ["floats"] = Repeat(random => $"{(float)Signed(random)}"),
        ["doubles"] = Repeat(random => $"{Signed(random)}"),
        ["mixed"] =
        [
            random => $"{random.Next(1_000_000)}",
            random => $"{random.Next(12)}",
            random => $"{random.NextDouble() * 500:F2}",
            random => $"{(random.Next(10) == 0 ? (double?)null : Signed(random)):F5}",
            random => $"{40 + random.NextDouble():F6}",
            random => $"kind {random.Next(8)}",
            random => $"\"Town {random.Next(2000)}, North\"",
            random => $"{random.Next(2) == 0}",
            random => $"{DateTime.UnixEpoch.AddSeconds(random.Next()):yyyy-MM-dd HH:mm:ss}",
        ],
    };

    public static IEnumerable<string> Names => Columns.Keys;

    /// <summary>How many of a table's first columns hold numbers.</summary>
    public static int NumberCount(string name) => name == "mixed" ? 5 : NumberColumns;

    /// <summary>Repeats one block of rows, since formatting them takes longer than reading them.</summary>
    public static void Write(string name, string path, long bytes)
    {
        var random = new Random(0);
        string[] rows = [.. Enumerable.Range(0, DistinctRows).Select(_ =>
            string.Join(',', Columns[name].Select(value => Invariant(value(random)))))];
        using var stream = new FileStream(path, FileMode.Create);
        using var file = new StreamWriter(stream, bufferSize: 1 << 20) { NewLine = "\n" };
        file.WriteLine(string.Join(',', Columns[name].Select((_, column) => Invariant($"c{column}"))));
        for (int row = 0; bytes > 0; row = (row + 1) % rows.Length)
        {
            file.WriteLine(rows[row]);
            bytes -= rows[row].Length + 1;
        }

        // Or the system would write it out during a timing.
        file.Flush();
        stream.Flush(flushToDisk: true);
    }

    private static Func<Random, FormattableString>[] Repeat(Func<Random, FormattableString> value) =>
        [.. Enumerable.Repeat(value, NumberColumns)];

    private static double Signed(Random random) => (random.NextDouble() - 0.5) * 8;
}
