using System.Globalization;
using System.IO.Compression;
using System.Text;
using Kindling.Data.Inference;
using Kindling.Data.Table;
using Kindling.Testing;

namespace Kindling.Data.Tests;

/// <summary>Three tables, saved in each way that people save them, give the model of the clean file.</summary>
public sealed class VariantTests : FileTest
{
    private static readonly Dictionary<string, (string Label, string[][] Rows)> Tables = new()
    {
        ["iris"] = ("Petal.Width", Split(File.ReadLines(Sample("iris.csv")))),
        ["diamonds"] = ("price", Split(Diamonds().Take(200))),
        ["orders"] = ("cost", Split(Orders())),
    };

    private static readonly Dictionary<string, Func<string[][], byte[]>> Variants = new()
    {
        ["UTF-8 with a mark"] = rows => Encode(rows, Encoding.UTF8),
        ["UTF-16"] = rows => Encode(rows, Encoding.Unicode),
        ["UTF-16, big-endian"] = rows => Encode(rows, Encoding.BigEndianUnicode),
        ["gzip"] = rows => Gzip(Join(rows)),
        ["separate accents"] = rows => Bytes(Join(rows).Normalize(NormalizationForm.FormD)),
        ["no-break spaces"] = rows => Bytes(Join(rows).Replace(' ', '\u00A0')),
        ["semicolons"] = rows => Bytes(Join(rows, ";")),
        ["tabs"] = rows => Bytes(Join(rows, "\t")),
        ["pipes"] = rows => Bytes(Join(rows, "|")),
        ["a sep line"] = rows => Bytes("sep=^\r\n" + Join(rows, "^")),
        ["quotes"] = rows => Bytes(Join(Map(rows, cell => $"\"{cell}\""))),
        ["padding"] = rows => Bytes(Join(Map(rows, cell => $"  {cell} "))),
        ["tabs as padding"] = rows => Bytes(Join(rows, ",\t")),
        ["padded quotes"] = rows => Bytes(Join(Map(rows, cell => $" \"{cell}\" "))),
        ["CRLF"] = rows => Bytes(Join(rows, end: "\r\n")),
        ["CR"] = rows => Bytes(Join(rows, end: "\r")),
        ["no last line end"] = rows => Bytes(Join(rows).TrimEnd()),
        ["blank rows"] = rows => Bytes(Join(rows, end: "\n \n")),
        ["rows of separators"] = rows => Bytes(Join([.. rows, .. Map(rows[..3], _ => "")])),
        ["a trailing separator"] = rows => Bytes(Join(rows, end: ",\n")),
        ["a trailing separator below the header"] = rows => Bytes(Join(rows[..1]) + Join(rows[1..], end: ",\n")),
        ["a title"] = rows => Bytes("Figures for 2024\n\n" + Join(rows)),
        ["a padded title"] = rows => Bytes("Figures" + Join(Map(rows[..2], _ => "")) + Join(rows)),
        ["an index"] =
            rows => Bytes(Join([.. rows.Select((row, index) => (string[])[index == 0 ? "" : $"{index}", .. row])])),
        ["decimal commas"] = rows => Bytes(Join(Numbers(rows, "", ","), ";")),
        ["quoted decimal commas"] = rows => Bytes(Join(Map(Numbers(rows, "", ","), cell => $"\"{cell}\""))),
        ["thousands commas"] = rows => Bytes(Join(Numbers(rows, ",", "."), "\t")),
        ["thousands points"] = rows => Bytes(Join(Numbers(rows, ".", ","), ";")),
        ["thousands spaces"] = rows => Bytes(Join(Numbers(rows, "\u202F", ","), ";")),
        ["days first"] = rows => Dates(rows, "dd/MM/yyyy"),
        ["months first"] = rows => Dates(rows, "M/d/yyyy"),
        ["dates with points"] = rows => Dates(rows, "dd.MM.yyyy"),
        ["names of months"] = rows => Dates(rows, "d MMM yyyy"),
        ["TRUE and FALSE"] = rows => Booleans(rows, "TRUE", "FALSE"),
        ["yes and no"] = rows => Booleans(rows, "yes", "no"),
        ["Y and N"] = rows => Booleans(rows, "Y", "N"),
    };

    public static TheoryData<string> Kinds => [.. Variants.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AVariantGivesTheCleanModel(string kind) => AssertCleanModels(Variants[kind]);

    [Theory]
    [InlineData(1200)]
    [InlineData(1252)]
    public void ANamedEncodingGivesTheCleanModel(int codePage)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        AssertCleanModels(rows => encoding.GetBytes(Join(rows)), Options with { Encoding = encoding });
    }

    [Theory]
    [InlineData("NA")]
    [InlineData("N/A")]
    [InlineData("NaN")]
    [InlineData("null")]
    [InlineData("?")]
    [InlineData("#N/A")]
    [InlineData("\\N")]
    public void ASpellingOfMissingGivesTheCleanModel(string missing) =>
        AssertCleanModels(rows => Bytes(Join(Map(rows, cell => cell == "" ? missing : cell))));

    [Fact]
    public void AFileWithNoHeaderGivesTheCleanTrees() => AssertCleanPredictions(
        rows => rows[1..], (label, header) => $"{Array.IndexOf(header, label) + 1}");

    [Fact]
    public void NamesInAnotherCaseGiveTheCleanTrees() => AssertCleanPredictions(
        rows => [.. Map(rows[..1], name => name.ToUpperInvariant()), .. rows[1..]], (label, _) => label);

    [Fact]
    public void ChunksAndSpoolingChangeNothing() => AssertCleanModels(
        rows => Bytes(Join(Map(rows, cell => $"\"{cell}\r\n\""), end: "\r\n")),
        Options with { ChunkBytes = 300, MemoryLimit = 2000, Threads = 3 });

    [Fact]
    public void ATableBeyondTheLimitLeavesNoRowInMemory()
    {
        Options = Options with { ChunkBytes = 300, MemoryLimit = 500 };
        ColumnPlan cost = new(new ColumnRequest("cost"), Options);

        using PieceStore store = new Pass(Open(Join(Tables["orders"].Rows)), [cost], RowRange.All, default).Store;

        Assert.InRange(store.Entries[0].Values.Length, 1, Options.MemoryLimit);
        Assert.All(store.Entries, entry => Assert.Null(entry.Values.InMemory));
    }

    private static string Sample(string name) => Path.Combine(Locations.Repository, "samples", "data", name);

    private static IEnumerable<string> Diamonds()
    {
        using var text =
            new StreamReader(new GZipStream(File.OpenRead(Sample("diamonds.csv.gz")), CompressionMode.Decompress));
        while (text.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    private static IEnumerable<string> Orders()
    {
        var random = new Random(1);
        string[] towns = ["Zürich", "Malmö", "Cork", "Besançon"];
        return Enumerable.Range(0, 120).Select(_ =>
        {
            (int day, bool paid, int town) = (random.Next(300), random.Next(2) == 1, random.Next(towns.Length));
            double amount = random.Next(2_000_000) / 100.0;
            int cost = day + (paid ? 90 : 0) + (town * 70) + (int)(amount / 80);
            return FormattableString.Invariant(
                $"{new DateOnly(2024, 1, 1).AddDays(day):O},{(paid ? "true" : "false")},{towns[town]},{amount},{cost}");
        }).Prepend("day,paid,città,amount,cost");
    }

    /// <summary>Also empties the third field of some rows.</summary>
    private static string[][] Split(IEnumerable<string> lines) =>
        [.. lines.Select((line, row) =>
            line.Split(',').Select((cell, column) => column == 2 && row % 9 == 8 ? "" : cell).ToArray())];

    private static string Join(string[][] rows, string separator = ",", string end = "\n") =>
        string.Concat(rows.Select(row => string.Join(separator, row) + end));

    private static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Encode(string[][] rows, Encoding encoding) =>
        [.. encoding.Preamble, .. encoding.GetBytes(Join(rows))];

    private static string[][] Map(string[][] rows, Func<string, string> change) =>
        [.. rows.Select(row => row.Select(change).ToArray())];

    private static string[][] Numbers(string[][] rows, string thousands, string mark) => Map(rows, cell =>
        decimal.TryParse(cell, CultureInfo.InvariantCulture, out decimal number)
            ? number.ToString(
                "#,0.####", new NumberFormatInfo { NumberGroupSeparator = thousands, NumberDecimalSeparator = mark })
            : cell);

    private static byte[] Dates(string[][] rows, string format) => Bytes(Join(Map(rows, cell =>
        DateOnly.TryParseExact(cell, "O", out DateOnly date)
            ? date.ToString(format, CultureInfo.InvariantCulture)
            : cell)));

    private static byte[] Booleans(string[][] rows, string yes, string no) =>
        Bytes(Join(Map(rows, cell => cell switch { "true" => yes, "false" => no, _ => cell })));

    private void AssertCleanModels(Func<string[][], byte[]> save, ReadOptions? options = null) =>
        Assert.All(Tables.Values, table => Assert.Equal(
            SavedModel.WithoutNotation(ModelOf(Open(Join(table.Rows)).ToMatrix(table.Label))),
            SavedModel.WithoutNotation(
                ModelOf(DataFile.Open(Write("variant", save(table.Rows)), options ?? Options).ToMatrix(table.Label)))));

    private void AssertCleanPredictions(Func<string[][], string[][]> change, Func<string, string[], string> labelOf) =>
        Assert.All(Tables.Values, table => Assert.Equal(
            Fit(table.Rows, table.Label), Fit(change(table.Rows), labelOf(table.Label, table.Rows[0]))));

    private float[] Fit(string[][] rows, string label)
    {
        DataFile file = Open(Join(rows));
        using Booster model = Booster.Load(new MemoryStream(ModelOf(file.ToMatrix(label))));
        using DMatrix data = file.ToMatrix(model: model);
        return model.Predict(data);
    }
}
