using System.Text;
using Microsoft.Extensions.Logging;

namespace Kindling.Data;

/// <summary>Decides what a file leaves ambiguous. Most that is null is found from the file, or a model.</summary>
public sealed record ReadOptions
{
    /// <summary>The ASCII character between the fields of a CSV file.</summary>
    public char? Separator { get; init; }

    /// <summary>The line of the column names, counted from one, or zero if there is none.</summary>
    public int? HeaderLine { get; init; }

    /// <summary>The names of the columns of a CSV file that has no header.</summary>
    public IReadOnlyList<string>? ColumnNames { get; init => field = ByValue.Copy(value); }

    /// <summary>The encoding of text that has no byte-order mark. By default it is UTF-8.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>Whether 1,234 is a little over one, and 1.234 is over a thousand.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>Whether 01/02/2024 is in February.</summary>
    public bool? DayFirst { get; init; }

    /// <summary>More spellings of a missing value. A model remembers them.</summary>
    public IReadOnlyList<string> Missing { get; init => field = ByValue.Copy(value); } = [];

    /// <summary>Usual spellings of a missing value, such as NA, that in a column of text are categories.</summary>
    public IReadOnlyList<string> NotMissing { get; init => field = ByValue.Copy(value); } = [];

    /// <summary>Whether rows with no label are left out, with a warning that counts them, and not refused.</summary>
    public bool SkipUnlabelled { get; init; }

    /// <summary>The threads that parse. Zero uses every processor.</summary>
    public int Threads { get; init; }

    /// <summary>The most bytes of parsed rows to hold in memory. A larger table goes to a temporary file.</summary>
    public long MemoryLimit { get; init; } = 128 << 20;

    /// <summary>Gets a warning of whatever was skipped or guessed.</summary>
    public ILogger? Logger { get; init; }

    internal Advice Advice { get; init; } = Advice.ForCode;

    /// <summary>The least text that a thread parses at a time.</summary>
    internal int ChunkBytes { get; init; } = 2 << 20;

    internal void Warn(string place, string? column, string text) =>
        Logger?.LogWarning("{Place}: {Warning}", Phrases.InColumn(place, column), text);
}
