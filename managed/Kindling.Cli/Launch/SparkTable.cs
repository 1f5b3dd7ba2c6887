using Kindling.Spark;
using Kindling.Spark.Connect;

namespace Kindling.Cli.Launch;

/// <summary>A path or a table that Spark reads, and the columns that flags name in it.</summary>
internal sealed class SparkTable
{
    private static readonly string[] Compressions = [".gz", ".bz2", ".zst"];

    private readonly SparkFlags _flags;
    private readonly string _path;

    public SparkTable(SparkSession spark, SparkFlags flags, string path, CancellationToken cancellationToken)
    {
        (_flags, _path) = (flags, path);
        Frame = Open(spark, out DataFrameReader? csv);
        Columns = ((Frame)Frame).Describe(cancellationToken);

        // A category is the text in the file, which Spark loses when it infers that 02134 is a number.
        FrameColumn[] categorical = ColumnsOf("--categorical");
        if (csv is not null && categorical.Any(column => column.Kind != ColumnKind.Text))
        {
            Untyped = [.. categorical.Select(column => column.Name)];
            IEnumerable<string> fields = Columns.Select(column =>
                $"{SqlText.Quote(column.Name)} {(categorical.Contains(column) ? "string" : InferredType(column))}");
            Frame = csv.Schema(string.Join(", ", fields)).Csv(path);
            Columns = ((Frame)Frame).Describe(cancellationToken);
        }
    }

    public DataFrame Frame { get; }

    public IReadOnlyList<FrameColumn> Columns { get; }

    /// <summary>The columns of a CSV file that are read as text only to keep their spelling.</summary>
    public string[] Untyped { get; } = [];

    public string[] NamesOf(string flag) => [.. ColumnsOf(flag).Select(column => column.Name)];

    public string? NameOf(string flag) => _flags.One(flag) is { } name ? Column(name).Name : null;

    /// <summary>The columns in a list. A value that is itself a name is not split at its commas.</summary>
    public FrameColumn[] ColumnsOf(string flag) =>
    [
        .. _flags.All(flag)
            .SelectMany(value => Find(value) is null ? value.Split(',', StringSplitOptions.TrimEntries) : [value])
            .Select(Column),
    ];

    public FrameColumn Column(string name) => Find(name) ?? throw new UsageException(
        $"{_path}: there is no column '{name}'; it has {Phrases.List(Columns.Select(column => column.Name))}.");

    /// <summary>Names the rows for SQL.</summary>
    public string View(string name, CancellationToken cancellationToken)
    {
        Frame.CreateOrReplaceTempView(name, cancellationToken);
        return name;
    }

    // The client does not read a decimal's digits. In CSV, Spark infers one only for a very long whole number.
    private static string InferredType(FrameColumn column) =>
        column.TypeName == "decimal" ? "decimal(38, 0)" : column.TypeName;

    private FrameColumn? Find(string name) => Columns.FirstOrDefault(column => column.Name == name)
        ?? Columns.FirstOrDefault(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private DataFrame Open(SparkSession spark, out DataFrameReader? csv)
    {
        string name = _path.TrimEnd('/').ToLowerInvariant();
        string extension = Path.GetExtension(
            Compressions.Contains(Path.GetExtension(name)) ? Path.GetFileNameWithoutExtension(name) : name);
        string format = _flags.One(SparkFlags.Format)?.ToLowerInvariant() ?? extension switch
        {
            ".csv" or ".tsv" => "csv",
            ".json" or ".jsonl" => "json",
            ".orc" => "orc",
            ".parquet" or "" => "parquet",
            _ => throw new UsageException($"{_path}: add {SparkFlags.Format} FORMAT to say how Spark should read it."),
        };
        (string? separator, string? missing) = (_flags.One("--separator"), _flags.One("--missing"));
        if (format != "csv")
        {
            csv = null;
            return (separator ?? missing) is not null
                ? throw new UsageException($"--separator and --missing are for CSV, but {_path} is read as {format}.")
                : format == "table" ? spark.Table(_path) : spark.Read().Load(format, _path);
        }

        // The tool doubles a quote, like RFC 4180, and takes a time with no zone as UTC. By default Spark does neither.
        csv = spark.Read().Option("header", true).Option("inferSchema", true)
            .Option("escape", "\"").Option("timeZone", "UTC");
        separator ??= extension == ".tsv" ? "tab" : ",";
        csv.Option("sep", separator == "tab" ? "\t" : separator);
        return (missing is null ? csv : csv.Option("nullValue", missing)).Csv(_path);
    }
}
