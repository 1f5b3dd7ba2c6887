using System.Globalization;
using System.Text.Json.Nodes;
using Kindling.Cli.Output;
using Kindling.Testing;
using static System.FormattableString;

namespace Kindling.Cli.Tests;

/// <summary>
/// Runs the tool in this process, in a folder of the test's own. In a command line, <c>~/</c> stands for that folder,
/// and <c>IRIS</c> and <c>SHOPS</c> for two tables. <c>COPY</c> is a copy of the shops, to be held out.
/// </summary>
public abstract class ToolTest : IDisposable
{
    protected ToolTest()
    {
        var random = new Random(1);
        string[] towns = ["Oslo", "Zürich", "İzmir", "Cork", "Lyon"];
        Shops = [.. Enumerable.Range(0, 300).Select(row =>
        {
            float size = random.NextSingle() * 10;
            int town = random.Next(towns.Length);
            int floor = random.Next(12);
            float sales = size + (town % 2 * 4) + (floor % 3) + random.NextSingle();
            return new Shop(size, towns[town], floor, sales, Weight: 1 + (row % 3), Street: row / 10);
        })];
        WriteShops("shops.csv", shop => $"{shop.Sales}");
    }

    protected string Folder { get; } = Directory.CreateTempSubdirectory("kindling-").FullName;

    protected IReadOnlyList<Shop> Shops { get; }

    public virtual void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The numbers below the header of a CSV text, row by row.</summary>
    protected static float[] Numbers(string csv) =>
        [.. Lines(csv).Skip(1).SelectMany(line => line.Split(',')).Select(cell =>
            float.Parse(cell, CultureInfo.InvariantCulture))];

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected byte[] Bytes(string name) => File.ReadAllBytes(PathOf(name));

    protected void Write(string name, string text) => File.WriteAllText(PathOf(name), text);

    /// <summary>Writes the shops, with a label <c>y</c>.</summary>
    protected void WriteShops(string name, Func<Shop, FormattableString> label) => File.WriteAllLines(PathOf(name),
    [
        "size,town,floor,weight,street,y",
        .. Shops.Select(shop => Invariant(
            $"{shop.Size},{shop.Town},{shop.Floor},{shop.Weight},{shop.Street},{Invariant(label(shop))}")),
    ]);

    protected string CopyOf(string name)
    {
        File.WriteAllBytes(PathOf($"copy-of-{name}"), Bytes(name));
        return PathOf($"copy-of-{name}");
    }

    protected string[] Arguments(string commandLine) =>
    [
        .. commandLine.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(argument => argument switch
        {
            "IRIS" => Path.Combine(Locations.Repository, "samples", "data", "iris.csv"),
            "SHOPS" => PathOf("shops.csv"),
            "COPY" => CopyOf("shops.csv"),
            ['~', '/', .. var name] => PathOf(name),
            _ => argument,
        }),
    ];

    protected Result Run(
        string commandLine,
        TextWriter? error = null,
        bool interactive = false,
        CancellationToken cancellationToken = default)
    {
        using var output = new StringWriter { NewLine = "\n" };
        error ??= new StringWriter { NewLine = "\n" };
        int status = Tool.Run(Arguments(commandLine), new Terminal(output, error, interactive), cancellationToken);
        return new Result(status, output.ToString(), error.ToString()!);
    }

    protected Result Succeed(string commandLine)
    {
        Result result = Run(commandLine);
        Assert.True(result.Status == 0, result.Error);
        return result;
    }

    protected JsonNode Json(string commandLine) => JsonNode.Parse(Succeed($"{commandLine} --json").Output)!;

    /// <summary>Asserts that the command exits 1, with no result and one line that gives this cause.</summary>
    protected Result Fail(string commandLine, string cause)
    {
        Result result = Run(commandLine);
        Assert.Equal((1, ""), (result.Status, result.Output));
        Assert.StartsWith("error: ", Assert.Single(Lines(result.Error)), StringComparison.Ordinal);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        return result;
    }

    protected sealed record Result(int Status, string Output, string Error);

    protected sealed record Shop(float Size, string Town, int Floor, float Sales, int Weight, int Street);
}
