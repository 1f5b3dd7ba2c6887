using System.Collections.Concurrent;
using System.Globalization;
using Kindling.Data.Csv;
using Kindling.Data.LibSvm;
using Kindling.Data.Sources;
using Kindling.Data.Table;
using Kindling.Distributed;

namespace Kindling.Data;

/// <summary>A table in CSV, Parquet, Arrow or LIBSVM: one file, a folder or glob of them, or standard input.</summary>
/// <example>
/// <code>
/// using DMatrix data = DataFile.Open("diamonds.csv.gz").ToMatrix("price");
/// </code>
/// </example>
public sealed class DataFile
{
    // A folder may hold thousands of files that were saved alike.
    private const int MostWarningsAlike = 3;

    private readonly Lazy<PartFile>[] _parts;
    private readonly ConcurrentDictionary<(string? Column, string Text), int> _warningCounts = [];

    private DataFile(string path, ReadOptions options)
    {
        (Options, Sources) = (options, FileSet.Find(path));
        Path = path == Source.StandardInput ? Sources[0].Path : path;

        // Spark writes a file even for a partition with no rows.
        First = FormatDetector.Open(Sources[0], options, null);
        while (First.IsEmpty && FirstFile + 1 < Sources.Count)
        {
            First = FormatDetector.Open(Sources[++FirstFile], options, null);
        }

        if (First.OwnNames.Count == 0)
        {
            throw First.Source.Error(null, null, "the file is empty; it needs columns and rows.");
        }

        Warn(First, First.Warnings());
        ColumnNames = Array.FindAll(First.Names, name => name != "").AsReadOnly();
        _parts =
            [.. Sources.Select((source, file) => new Lazy<PartFile>(() => file == FirstFile ? First : Follow(source)))];
    }

    /// <summary>The path that it was opened with.</summary>
    public string Path { get; }

    /// <summary>
    /// The names of the columns, in order. A LIBSVM file has <c>features</c>, <c>label</c> and perhaps <c>qid</c>.
    /// </summary>
    public IReadOnlyList<string> ColumnNames { get; }

    internal ReadOptions Options { get; }

    internal IReadOnlyList<Source> Sources { get; }

    /// <summary>The first file that has rows, which decides the columns.</summary>
    internal PartFile First { get; }

    internal int FirstFile { get; }

    internal bool IsSparse => First is LibSvmFile;

    /// <summary>The label column, if the format has one.</summary>
    internal string? OwnLabel => IsSparse ? LibSvmFile.Label : null;

    /// <summary>The column of queries, if the format has one.</summary>
    internal string? OwnGroup => IsSparse && First.OwnNames.Contains(LibSvmFile.Query) ? LibSvmFile.Query : null;

    /// <summary>Finds the files, their format and their columns. No file is kept open.</summary>
    /// <param name="path">
    /// A file, a folder, a glob with <c>*</c>, <c>?</c> or <c>**</c>, or <c>-</c> for standard input.
    /// </param>
    /// <param name="options">Whatever the files leave ambiguous.</param>
    /// <exception cref="IOException">There is no such file, or it is not a table.</exception>
    public static DataFile Open(string path, ReadOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return options?.Separator is '"' or '\n' or '\r' or > '\x7F'
            ? throw new ArgumentException(
                "The separator must be ASCII, and neither a quote nor a line end.", nameof(options))
            : new DataFile(path, options ?? new ReadOptions());
    }

    /// <summary>Reads rows to train on: one column is the label, and all others are features.</summary>
    /// <exception cref="DataFileException">The label is absent, or a row or value is malformed or
    /// ambiguous.</exception>
    public DMatrix ToMatrix(string label) => ToMatrix(new ArrowColumns { Labels = [label] });

    /// <summary>Reads rows to train on or to predict.</summary>
    /// <param name="columns">The part that each column plays. A <c>Categorical</c> column is read as text.</param>
    /// <param name="model">
    /// If given, its columns are found by name, and each is read as it was in training. With labels, those include its
    /// weights and queries.
    /// </param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="DataFileException">A column is absent, or a row or value is malformed or ambiguous.</exception>
    public DMatrix ToMatrix(
        ArrowColumns? columns = null, Booster? model = null, CancellationToken cancellationToken = default)
    {
        var request = new MatrixRequest(this, columns ?? new ArrowColumns());
        ReadingPurpose purpose = columns?.Labels is [_, ..] ? ReadingPurpose.Continuing : ReadingPurpose.Predicting;
        FileRows rows = model is null
            ? request.ReadToTrain(cancellationToken)
            : request.ReadFor(model.Schema, purpose, cancellationToken);
        return rows.ToMatrix();
    }

    /// <summary>Reads every row as Arrow batches.</summary>
    /// <param name="columns">The columns to read, in the order wanted. By default, all, with inferred types.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="DataFileException">A column is absent, or a row or value is malformed or ambiguous.</exception>
    public FileTable Read(IEnumerable<ColumnRequest>? columns = null, CancellationToken cancellationToken = default)
    {
        if (columns is null)
        {
            RefuseLaterColumns(unwanted: []);
        }

        columns ??= ColumnNames.Select(name => new ColumnRequest(name));
        return Read([.. columns], null, null, cancellationToken);
    }

    /// <summary>Reads a worker's share of the rows, with the types and categories of all.</summary>
    internal FileTable Read(
        ColumnRequest[] columns,
        Worker? worker,
        string? group,
        CancellationToken cancellationToken,
        bool keepsTotals = false)
    {
        RowRange share = worker is null ? RowRange.All : Shares.Of(worker, this, columns, group, cancellationToken);
        return new TableReader(this, share, worker, cancellationToken).Read(columns, keepsTotals);
    }

    internal bool IsOnlyInLaterFiles(string name) =>
        First.Match(name) is [] && LaterColumns().Any(column => column.Part.Match(name) is not []);

    /// <summary>Where every column is wanted, the order of the files must not decide which there are.</summary>
    internal void RefuseLaterColumns(IEnumerable<string> unwanted)
    {
        HashSet<string> dropped = new(unwanted, StringComparer.OrdinalIgnoreCase);
        if (LaterColumns().FirstOrDefault(column => !dropped.Contains(column.Name)) is (string name, PartFile part))
        {
            throw part.Source.Error(
                null,
                name,
                $"{First.Source.Path} has no such column; give every file the same, or {Options.Advice.Drop(name)}.");
        }
    }

    /// <summary>
    /// The columns that a user means, as the file spells them: by name in any letter case, by the name of their
    /// vector, or by position where there is no header. A name that fits none is given back, for reading to refuse.
    /// </summary>
    internal IEnumerable<string> Resolve(string name) =>
        First.Match(name) is [int position] ? [First.Names[position]]
        : First is CsvFile { HasHeader: false }
            && int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int place)
            && place >= 1 && place <= ColumnNames.Count ? [ColumnNames[place - 1]]
        : First.ElementsOf(name).DefaultIfEmpty(name);

    internal PartFile Part(int file) => _parts[file].Value;

    internal string Describe(Place place) => Sources[place.File].Place(place.Line);

    /// <summary>The columns that the first file lacks, with each file that has one.</summary>
    private IEnumerable<(string Name, PartFile Part)> LaterColumns() =>
        from part in _parts.Skip(FirstFile + 1).Select(part => part.Value)
        where !part.IsEmpty
        from name in part.Names
        where name != "" && First.Match(name) is []
        select (name, part);

    private PartFile Follow(Source source)
    {
        PartFile part = FormatDetector.Open(source, Options, First);
        if (!part.IsEmpty)
        {
            Warn(part, part.Warnings());
        }

        return part;
    }

    private void Warn(PartFile part, IEnumerable<(long? Line, string? Column, string Text)> warnings)
    {
        foreach ((long? line, string? column, string text) in warnings)
        {
            int count = _warningCounts.AddOrUpdate((column, text), 1, (_, earlier) => earlier + 1);
            if (count <= MostWarningsAlike)
            {
                string ending = count == MostWarningsAlike ? " Later files like this are not listed." : "";
                Options.Warn(part.Source.Place(line), column, text + ending);
            }
        }
    }
}
