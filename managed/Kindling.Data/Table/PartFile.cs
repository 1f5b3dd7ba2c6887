using Kindling.Data.Sources;
using static Kindling.Phrases;

namespace Kindling.Data.Table;

/// <summary>One of a table's files, in any format, whose columns are known. It is not kept open.</summary>
internal abstract class PartFile(Source source, ReadOptions options)
{
    public Source Source => source;

    /// <summary>The columns inside the file. One that has no name has an empty one.</summary>
    public abstract IReadOnlyList<string> OwnNames { get; }

    /// <summary>Whether it is known to have no rows, so that its columns do not matter.</summary>
    public virtual bool IsEmpty => false;

    /// <summary>The columns that it declares to be its index.</summary>
    public virtual IReadOnlyList<string> Indexes => [];

    public (string Name, string Value)[] FolderColumns => field ??=
        [.. source.FolderColumns.ExceptBy(OwnNames, column => column.Name, StringComparer.OrdinalIgnoreCase)];

    public string[] Names => field ??= [.. OwnNames, .. FolderColumns.Select(column => column.Name)];

    protected ReadOptions Options => options;

    protected virtual long? HeaderLine => null;

    /// <summary>What else to say when a column is absent.</summary>
    protected virtual string HintForAbsentColumn => "";

    private ILookup<string, int> Positions => field ??=
        Enumerable.Range(0, Names.Length).ToLookup(position => Names[position], StringComparer.OrdinalIgnoreCase);

    /// <summary>Its lines, or its rows if it has no lines, counted without parsing any value.</summary>
    public abstract long CountLines();

    /// <summary>Cuts the rows that start on some lines into work that any thread can do.</summary>
    public abstract IEnumerable<Func<Piece>> Split(FilePlan plan, long from, long to);

    /// <summary>Whatever was skipped or guessed in finding the columns.</summary>
    public virtual IEnumerable<(long? Line, string? Column, string Text)> Warnings() => [];

    /// <summary>The columns that an array or a vector of this name is spread into, if it is one.</summary>
    public virtual IEnumerable<string> ElementsOf(string name) => [];

    /// <summary>The columns that have exactly this name, or else those that have it in another letter case.</summary>
    public int[] Match(string name)
    {
        name = Spellings.Tidy(name);
        int[] alike = name == "" ? [] : [.. Positions[name]];
        return alike.Length > 1 && Array.FindAll(alike, position => Names[position] == name) is [_, ..] exact
            ? exact
            : alike;
    }

    /// <summary>The position in <see cref="Names"/> of the one column that has a name.</summary>
    public int Find(string name) => Match(name) switch
    {
        [] => throw Absent(name),
        [int position] => position,
        [int first, int second, ..] => throw source.Error(
            HeaderLine, null, $"columns {first + 1} and {second + 1} are both named {Quote(name)}; rename one."),
    };

    public DataFileException Absent(string name) => source.Error(
        HeaderLine,
        null,
        $"there is no column {Quote(name)}; the columns are {QuotedList(Names)}.{HintForAbsentColumn}");
}
