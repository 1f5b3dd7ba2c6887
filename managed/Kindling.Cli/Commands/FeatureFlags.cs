using System.CommandLine;
using Kindling.Data;
using Kindling.Data.Table;
using Kindling.Distributed;

namespace Kindling.Cli.Commands;

/// <summary><c>--features</c> and <c>--drop</c>, which choose the columns to learn from.</summary>
/// <param name="description">The help of <c>--features</c>.</param>
internal sealed class FeatureFlags(string description)
{
    public Option<string[]> Features { get; } = Flags.Columns("--features", description);

    public Option<string[]> Drop { get; } = Flags.Columns("--drop", "Columns to leave out.");

    /// <summary>A request for the chosen features, and for the columns that play other parts.</summary>
    public MatrixRequest Request(
        ParseResult parsed, DataFile file, ArrowColumns parts, Worker? worker, bool takesOnlyNumbers = false)
    {
        (string[] chosen, string[] dropped) = (parsed.ColumnsOf(Features, file), parsed.ColumnsOf(Drop, file));
        CheckPresent(Drop.Name, dropped.Where(name => !file.IsOnlyInLaterFiles(name)), file);
        CheckPresent("--categorical", parts.Categorical, file);
        return chosen is not [] && dropped is not []
            ? throw new UsageException("give --features or --drop, not both.")
            : new MatrixRequest(file, parts with { Features = chosen is [] ? null : chosen })
            {
                Dropped = dropped,
                Worker = worker,
                TakesOnlyNumbers = takesOnlyNumbers,
            };
    }

    /// <summary>The first of some features that the flags leave out, if they leave out any.</summary>
    public string? FirstLeftOut(ParseResult parsed, DataFile file, IEnumerable<string> features)
    {
        (string[] chosen, string[] dropped) = (parsed.ColumnsOf(Features, file), parsed.ColumnsOf(Drop, file));
        return features.Intersect(chosen is [] ? dropped : file.ColumnNames.Except(chosen)).FirstOrDefault();
    }

    private static void CheckPresent(string flag, IEnumerable<string> names, DataFile file)
    {
        if (names.Except(file.ColumnNames).FirstOrDefault() is { } absent)
        {
            throw new UsageException(
                $"{flag} names '{absent}', but {file.Path} has only {Phrases.List(file.ColumnNames)}.");
        }
    }
}
