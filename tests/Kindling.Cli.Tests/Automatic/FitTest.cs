using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Kindling.Cli.Tests.Automatic;

/// <summary>Runs quick automatic fits. No test may know the candidates, their number or their rounds.</summary>
public abstract class FitTest : ToolTest
{
    protected const string Quick = "--label y --effort quick";

    protected static (string, int) HeldOut(JsonNode fit) => ((string)fit["held_out_by"]!, (int)fit["held_out_rows"]!);

    /// <summary>Fits <c>model.json</c>, and gives the report.</summary>
    protected JsonNode Fit(string arguments) => Json($"train {arguments} {Quick} --out ~/model.json")["fit"]!;

    protected void WriteRows(string name, string header, int count, Func<int, FormattableString> row) =>
        File.WriteAllLines(PathOf(name), [header, .. Enumerable.Range(0, count).Select(each => Invariant(row(each)))]);

    protected string[] Features() =>
        [.. Json("inspect ~/model.json")["features"]!.AsArray().Select(feature => (string)feature!["name"]!).Order()];
}
