using System.Text;
using Kindling.Data.Inference;

namespace Kindling.Data.Csv;

/// <summary>The first records of a file, split at one separator.</summary>
internal sealed class CsvSample
{
    private const byte Space = (byte)' ';
    private const int MostRecords = 100;
    private const int MostFields = 1 << 18;

    // Commas come last, since they are the likeliest to stand inside names and values.
    private static readonly byte[] Separators = [.. "\t;|,"u8];

    private CsvSample(byte[] text, Dialect dialect, long firstLine, IReadOnlyList<string> missing)
    {
        (Dialect, OtherFormat) = (dialect, OtherText.FormatOf(text));
        var records = new CsvRecords([.. text], text.Length, 1, dialect);
        for (int fields = 0; Rows.Count < MostRecords && fields < MostFields && records.MoveNext();)
        {
            IEnumerable<int> all = Enumerable.Range(0, records.FieldCount);
            var row = new SampledRow(
                records.Line,
                [.. all.Select(index => Cell.Decode(records[index]))],
                records.Fault,
                missing);
            if (row.Line >= firstLine && row.Extent > 0)
            {
                Rows.Add(row);
                fields += records.FieldCount;
            }
        }
    }

    public Dialect Dialect { get; }

    /// <summary>The name of the format, if the text is plainly no table.</summary>
    public string? OtherFormat { get; }

    /// <summary>The records that hold any value, but for Excel's line that names the separator.</summary>
    public List<SampledRow> Rows { get; } = [];

    /// <summary>The most records that have one number of fields, above one.</summary>
    private int Agreement => Rows.Where(row => row.Cells.Length > 1 && row.Fault is null)
        .GroupBy(row => row.Cells.Length, (_, rows) => rows.Count())
        .DefaultIfEmpty()
        .Max();

    /// <summary>Whether every record splits alike, and some column holds numbers.</summary>
    private bool IsEvenWithNumbers => Rows.Count > 0 && Agreement == Rows.Count
        && Enumerable.Range(0, Rows[0].Cells.Length).Any(column =>
            Rows[^1].IsQuantity(column) && !Rows.Skip(1).Any(row => row.IsWord(column)));

    public static CsvSample Take(byte[] text, ReadOptions options, bool hasBackslashes)
    {
        ReadOnlySpan<byte> first = text.AsSpan().TrimStart(Dialect.Quote);
        byte? declared = first.Length > 5 && Ascii.EqualsIgnoreCase(first[..4], "sep="u8)
            && first[4] is not ((byte)'\n' or (byte)'\r' or Dialect.Quote)
            && first[5] is (byte)'\n' or (byte)'\r' or Dialect.Quote
            ? first[4]
            : null;
        CsvSample Split(byte separator, bool isAligned = false) => new(
            text,
            new Dialect(separator, hasBackslashes) { IsAligned = isAligned },
            Math.Max(options.HeaderLine ?? 0, declared is null ? 1 : 2),
            options.Missing);

        // Two spaces may align columns, or have an empty field between them.
        CsvSample SplitAtSpaces() =>
            new[] { Split(Space, isAligned: true), Split(Space) }.MaxBy(sample => sample.Agreement)!;

        if (((byte?)options.Separator ?? declared) is { } known)
        {
            return known == Space ? SplitAtSpaces() : Split(known);
        }

        // A separator in only a few lines is part of the values of a single column.
        CsvSample? best = Separators.Where(text.Contains).Select(separator => Split(separator))
            .MaxBy(sample => (sample.Agreement, TabsOnlyPad(text, sample.Dialect)));
        if (best is not null && (best.Rows is [{ Cells.Length: > 1 }, ..] || 3 * best.Agreement > best.Rows.Count))
        {
            return best;
        }

        // One column of values such as 1 234 or 31 Jan 2024 has spaces too.
        CsvSample single = Split((byte)',');
        bool holdsValues = single.Rows.Skip(1).DefaultIfEmpty(single.Rows.FirstOrDefault())
            .All(row => row is null || row.IsQuantity(0));
        return !holdsValues && SplitAtSpaces() is { IsEvenWithNumbers: true } spaced ? spaced : single;
    }

    /// <summary>Whether there are tabs, and each is in the padding after another separator.</summary>
    private static bool TabsOnlyPad(ReadOnlySpan<byte> text, Dialect dialect)
    {
        bool hasTabs = false;
        while (text.LastIndexOf((byte)'\t') is >= 0 and int tab)
        {
            text = text[..tab].TrimEnd(" \t"u8);
            if (text.IsEmpty || text[^1] != dialect.Separator)
            {
                return false;
            }

            hasTabs = true;
        }

        return hasTabs;
    }
}
