using System.Globalization;
using System.IO.Compression;
using nietras.SeparatedValues;

namespace Kindling.Testing;

/// <summary>A CSV file with a header, held as columns of text. It shares no code with the product's reader.</summary>
public sealed class CsvTable
{
    private readonly Dictionary<string, List<string>> _columns;

    private CsvTable(IReadOnlyList<string> names)
    {
        Names = names;
        _columns = names.ToDictionary(name => name, _ => new List<string>());
    }

    public IReadOnlyList<string> Names { get; }

    public int RowCount => _columns[Names[0]].Count;

    /// <summary>Reads a file, which is gzipped if its name ends in <c>.gz</c>.</summary>
    public static CsvTable Read(string path)
    {
        using FileStream file = File.OpenRead(path);
        using Stream text = Path.GetExtension(path) == ".gz" ? new GZipStream(file, CompressionMode.Decompress) : file;
        using SepReader reader = Sep.New(',').Reader(options => options with { Unescape = true }).From(text);
        var table = new CsvTable([.. reader.Header.ColNames]);
        foreach (SepReader.Row row in reader)
        {
            for (int column = 0; column < table.Names.Count; column++)
            {
                table._columns[table.Names[column]].Add(row[column].ToString());
            }
        }

        return table;
    }

    public IReadOnlyList<string> Text(string column) => _columns[column];

    /// <summary>A column of numbers, with NaN for an empty field.</summary>
    public float[] Numbers(string column) => [.. _columns[column].Select(Parse)];

    /// <summary>The distinct names in a column, in ordinal order.</summary>
    public string[] Categories(string column) =>
        [.. _columns[column].Where(name => name != "").Distinct().Order(StringComparer.Ordinal)];

    /// <summary>The position of each field among the categories, with NaN for one that is not there.</summary>
    public float[] Codes(string column, IEnumerable<string> categories)
    {
        var codes = categories.Index().ToDictionary(category => category.Item, category => (float)category.Index);
        return [.. _columns[column].Select(name => codes.GetValueOrDefault(name, float.NaN))];
    }

    /// <summary>Columns of numbers as one row-major table.</summary>
    public float[] Matrix(IEnumerable<string> columns) => RowMajor([.. columns.Select(Numbers)]);

    public static float[] RowMajor(IReadOnlyList<float[]> columns) =>
        [.. Enumerable.Range(0, columns[0].Length).SelectMany(row => columns.Select(column => column[row]))];

    private static float Parse(string field) => field switch
    {
        "" => float.NaN,
        "inf" => float.PositiveInfinity,
        _ => float.Parse(field, CultureInfo.InvariantCulture),
    };
}
