using System.Text;
using Kindling.Data.Inference;

namespace Kindling.Data.Csv;

/// <summary>The first records of a file, split at one separator.</summary>
internal sealed class CsvSample
{
    private const int MostRecords = 100;
    private const int MostFields = 1 << 20;

    // Commas come last, since they are the likeliest to stand inside names and values.
    private static readonly byte[] Separators = [.. "\t;|,"u8];

    private CsvSample(byte[] text, Dialect dialect, long firstLine, IReadOnlyList<string> missing)
    {
        Dialect = dialect;
        var records = new CsvRecords([.. text], text.Length, 1, dialect);
        for (int fields = 0; Rows.Count < MostRecords && fields < MostFields && records.MoveNext();)
        {
            IEnumerable<int> all = Enumerable.Range(0, records.FieldCount);
            var row = new SampledRow(
                records.Line,
                [.. all.Select(index => Cell.Decode(records[index]))],
                records.Fault,
                all.Any(index => Cell.EncodingOf(records[index]) != Encoding.UTF8),
                missing);
            if (row.Line >= firstLine && row.Extent > 0)
            {
                Rows.Add(row);
                fields += records.FieldCount;
            }
        }
    }

    public Dialect Dialect { get; }

    /// <summary>The records that hold any value, but for Excel's line that names the separator.</summary>
    public List<SampledRow> Rows { get; } = [];

    /// <summary>The most records that have one number of fields, above one.</summary>
    private int Agreement => Rows.Where(row => row.Cells.Length > 1 && row.Fault is null)
        .GroupBy(row => row.Cells.Length, (_, rows) => rows.Count())
        .DefaultIfEmpty()
        .Max();

    public static CsvSample Take(byte[] text, ReadOptions options, bool hasBackslashes)
    {
        ReadOnlySpan<byte> first = text.AsSpan().TrimStart(Dialect.Quote);
        byte? declared = first.Length > 5 && Ascii.EqualsIgnoreCase(first[..4], "sep="u8)
            && first[4] is not ((byte)'\n' or (byte)'\r' or Dialect.Quote)
            && first[5] is (byte)'\n' or (byte)'\r' or Dialect.Quote
            ? first[4]
            : null;
        CsvSample Split(byte separator) => new(
            text,
            new Dialect(separator, hasBackslashes),
            Math.Max(options.HeaderLine ?? 0, declared is null ? 1 : 2),
            options.Missing);
        if (((byte?)options.Separator ?? declared) is { } known)
        {
            return Split(known);
        }

        // A separator in only a few lines is part of the values of a single column.
        CsvSample? best = Separators.Where(text.Contains).Select(Split)
            .MaxBy(sample => (sample.Agreement, TabsOnlyPad(text, sample.Dialect)));
        return best is not null && (best.Rows is [{ Cells.Length: > 1 }, ..] || 3 * best.Agreement > best.Rows.Count)
            ? best
            : Split((byte)',');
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

/// <summary>A record near the start of a file.</summary>
internal sealed record SampledRow(
    long Line, string[] Cells, string? Fault, bool IsLegacy, IReadOnlyList<string> DeclaredMissing)
{
    /// <summary>The fields up to the last that has a value.</summary>
    public int Extent { get; } = Array.FindLastIndex(Cells, cell => cell != "") + 1;

    /// <summary>
    /// The fields that have a value. The first counts even without, as pandas leaves its index unnamed.
    /// </summary>
    public int Filled { get; } = 1 + Cells.Skip(1).Count(cell => cell != "");

    // A number that stands for a missing value, such as -999, still shows that its row is no header.
    private Shape[] Shapes => field ??= Array.ConvertAll(
        Cells,
        cell => DeclaredMissing.Contains(cell) && !Cell.IsValue(cell)
            ? Shape.Missing
            : Cell.Parse(cell, default, out _));

    public bool HasQuantity => Enumerable.Range(0, Cells.Length).Any(IsQuantity);

    /// <summary>Whether a field holds a number, a date or a time.</summary>
    public bool IsQuantity(int index) => index < Cells.Length
        && (Shapes[index].IsNumber() || Shapes[index].IsDate() || Shapes[index] is Shape.Time or Shape.Decorated);

    public bool IsWord(int index) => index < Cells.Length && !Shapes[index].IsMissing() && !IsQuantity(index);
}
