using System.Diagnostics;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Kindling.Cli.Output;

/// <summary>Builds and prints the one object of <c>--json</c>.</summary>
internal static class Json
{
    private static readonly JsonSerializerOptions Format = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>JSON has no infinity or NaN, so they are null.</summary>
    public static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    public static JsonArray Numbers(IEnumerable<double> values) => [.. values.Select(value => Number(value))];

    public static JsonArray? Strings(IEnumerable<string>? values) =>
        values is null ? null : [.. values.Select(value => (JsonNode)value)];

    public static JsonObject Object(IEnumerable<(string Name, JsonNode? Value)> members) =>
        new(members.Select(member => KeyValuePair.Create(member.Name, member.Value)));

    /// <summary>
    /// The time that reading took, and the time that the work took on a clock that was then restarted.
    /// </summary>
    public static JsonObject Seconds(TimeSpan read, string work, Stopwatch clock) =>
        new() { ["read"] = read.TotalSeconds, [work] = clock.Elapsed.TotalSeconds };

    public static void Print(this JsonNode result, Terminal terminal) =>
        terminal.Output.WriteLine(result.ToJsonString(Format));
}
