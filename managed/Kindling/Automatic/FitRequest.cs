using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Kindling.Models;

namespace Kindling;

/// <summary>Tells whether a checkpoint is of this very fit. That of another would pass for this one's result.</summary>
internal static class FitRequest
{
    /// <param name="empty">The model before any tree.</param>
    /// <param name="fit">What was asked for.</param>
    /// <param name="sample">Shows the order of the rows, which the model's own digest ignores.</param>
    /// <param name="validation">Null unless the caller gave some.</param>
    public static Dictionary<string, string> Describe(Model empty, AutomaticOptions fit, SearchSample sample, CodedRows? validation) => new()
    {
        ["another effort"] = Digest(Text($"{fit.Effort} {fit.EarlyStoppingRounds}")),
        ["other rows, columns, labels or weights"] = Digest(
            Text(string.Join(
                '\0', [empty.Schema.DataDigest, .. empty.Features.Names ?? [], .. empty.Schema.Targets.Classes ?? []])),
            Hash(sample.Rows)),
        ["other parameters"] = Digest(Text($"{empty.Objective.Kind} {string.Join(' ', empty.KeptParameters())}")),
        ["other held-out rows"] =
            Digest(Hash(sample.GroupIds), Hash(sample.Times), validation is null ? [] : Hash(validation)),
    };

    /// <summary>The record of a model that this fit may carry on from.</summary>
    public static FitRecord Match(Model earlier, Dictionary<string, string> request, string? path)
    {
        ArgumentException Refuse(string cause) => new(
            $"Cannot resume from {path ?? "the first worker's checkpoint"}: it {cause}. "
            + "To start afresh, delete it or choose another name.");

        FitRecord record =
            FitRecord.Of(earlier) ?? throw Refuse("is not of an automatic fit, so it needs a number of rounds");
        return request.Keys.FirstOrDefault(key => record.Request.GetValueOrDefault(key) != request[key]) is { } other
            ? throw Refuse($"was fitted with {other}")
            : record;
    }

    private static string Digest(params byte[][] parts) => Convert.ToHexString(Hash(parts), 0, 8);

    private static byte[] Text(string text) => Hash(Encoding.UTF8.GetBytes(text));

    private static byte[] Hash(CodedRows rows) => Hash(
        Hash(rows.Offsets),
        Hash(rows.Columns),
        Hash(rows.Values),
        Hash(rows.Targets.Labels),
        Hash(rows.Targets.Weights),
        Hash(rows.Targets.BaseMargins),
        Hash(rows.Targets.GroupSizes));

    private static byte[] Hash(params byte[][] parts) => SHA256.HashData([.. parts.SelectMany(part => part)]);

    private static byte[] Hash<T>(T[] values)
        where T : unmanaged => SHA256.HashData(MemoryMarshal.AsBytes(values.AsSpan()));
}
