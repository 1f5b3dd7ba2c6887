using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>Checks what an automatic fit is asked, and whether a checkpoint is of the very same request.</summary>
internal static class FitRequest
{
    public static void Check(DMatrix data, BoosterOptions options, AutomaticOptions fit)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(
            fit.EarlyStoppingRounds ?? 1, nameof(fit.EarlyStoppingRounds));
        FoldUnits.CheckGroupIds(data.Targets, fit.GroupIds);
        bool[] ways = [fit.Validation is not null, !fit.GroupIds.IsEmpty, !fit.Times.IsEmpty];
        string? fault =
            options.HasDropout
                ? "Dropout changes earlier trees, so no round is the best. Train for a number of rounds instead."
            : ways.Count(isGiven => isGiven) > 1
                ? "Validation rows, groups and times each decide which rows are held out, so give only one of them."
            : fit.Validation == data ? "The validation rows are the training rows, so they are not held out."
            : !fit.Times.IsEmpty && fit.Times.Length != data.RowCount
                ? Invariant($"There are {fit.Times.Length} times for {data.RowCount} rows.")
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }

        if (fit.Times.Span.IndexOf(double.NaN) is >= 0 and var row)
        {
            throw new DataValidationException("The time is missing.", row);
        }
    }

    /// <summary>A digest of each thing that decides the model, by what a refusal calls a change in it.</summary>
    /// <param name="empty">The model before any tree.</param>
    /// <param name="fit">What was asked for.</param>
    /// <param name="sample">Shows the order of the rows, which the model's own digest ignores.</param>
    /// <param name="validation">Null unless the caller gave some.</param>
    public static Dictionary<string, string> Describe(
        Model empty, AutomaticOptions fit, SearchSample sample, CodedRows? validation)
    {
        string?[] schema =
            [empty.Schema.DataDigest, .. empty.Features.Names ?? [], .. empty.Schema.Targets.Classes ?? []];
        byte[] given = validation is null ? [] : Hash(validation);
        return new()
        {
            ["another effort"] = Digest(Text($"{fit.Effort} {fit.EarlyStoppingRounds}")),
            ["other rows, columns, labels or weights"] = Digest(Text(string.Join('\0', schema)), Hash(sample.Rows)),
            ["other parameters"] = Digest(Text($"{empty.Objective.Kind} {string.Join(' ', empty.KeptParameters())}")),
            ["other held-out rows"] = Digest(Hash(sample.GroupIds), Hash(sample.Times), given),
        };
    }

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
