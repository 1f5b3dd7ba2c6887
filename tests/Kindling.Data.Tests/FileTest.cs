using System.IO.Compression;
using System.Text;
using Apache.Arrow;
using Microsoft.Extensions.Logging;

namespace Kindling.Data.Tests;

/// <summary>Gives each test a folder, a file in it to write and read back, and the warnings of that reading.</summary>
public abstract class FileTest : IDisposable
{
    protected FileTest() => Options = new ReadOptions { Logger = new Recorder(Warnings), Threads = 2 };

    protected string Folder { get; } = Directory.CreateTempSubdirectory("kindling-").FullName;

    protected string FilePath => Path.Combine(Folder, "table");

    protected List<string> Warnings { get; } = [];

    protected ReadOptions Options { get; set; }

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static byte[] Gzip(string text)
    {
        using var compressed = new MemoryStream();
        using (var gzip = new GZipStream(compressed, CompressionLevel.Optimal))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return compressed.ToArray();
    }

    /// <summary>
    /// A column's values as strings, booleans, or doubles in a model's units, and null where missing.
    /// </summary>
    protected static object?[] Values(FileTable table, string column) =>
    [
        .. table.Batches.SelectMany(batch => Enumerable.Range(0, batch.Length).Select(row => batch.Column(column) switch
        {
            var array when array.IsNull(row) => null,
            DoubleArray numbers => double.IsNaN(numbers.Values[row]) ? null : (object)numbers.Values[row],
            BooleanArray booleans => booleans.GetValue(row),
            Date32Array dates => (double)dates.Values[row],
            PrimitiveArray<long> microseconds => microseconds.Values[row] / 1e6,
            DictionaryArray { Indices: Int32Array codes, Dictionary: StringArray names } =>
                names.GetString(codes.Values[row]),
            var array => throw new InvalidOperationException($"Unexpected type {array.Data.DataType.Name}."),
        })),
    ];

    protected static byte[] ModelOf(DMatrix data, Objective objective = Objective.SquaredError)
    {
        using (data)
        {
            var options = new BoosterOptions { Objective = objective, MaxDepth = 4, MinChildWeight = 0, Threads = 1 };
            using Booster model = Booster.Train(data, options, rounds: 3);
            using var saved = new MemoryStream();
            model.Save(saved);
            return saved.ToArray();
        }
    }

    protected string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    protected string Write(string name, byte[] bytes)
    {
        string path = Path.Combine(Folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    protected DataFile Open(string text) => DataFile.Open(Write("table", text), Options);

    protected FileTable Read(string text, params ColumnRequest[] columns) =>
        Read(Encoding.UTF8.GetBytes(text), columns);

    protected FileTable Read(byte[] bytes, params ColumnRequest[] columns) =>
        DataFile.Open(Write("table", bytes), Options).Read(columns.Length == 0 ? null : columns);

    protected DataFileException Refused(string text, params ColumnRequest[] columns) =>
        Refused(Encoding.UTF8.GetBytes(text), columns);

    protected DataFileException Refused(byte[] bytes, params ColumnRequest[] columns)
    {
        var error = Assert.Throws<DataFileException>(() => Read(bytes, columns));
        Assert.StartsWith(FilePath, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain(error.Message, char.IsControl);
        return error;
    }

    protected void AssertWarned(string text) =>
        Assert.Contains(Warnings, warning => warning.Contains(text, StringComparison.Ordinal));

    private sealed class Recorder(List<string> warnings) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter)
        {
            lock (warnings)
            {
                warnings.Add(formatter(state, exception));
            }
        }
    }
}
