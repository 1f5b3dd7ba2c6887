using Kindling.Data.Arrow;
using Kindling.Data.Csv;
using Kindling.Data.LibSvm;
using Kindling.Data.Table;

namespace Kindling.Data.Sources;

/// <summary>Tells the format of a file from its content, whatever its name.</summary>
internal static class FormatDetector
{
    private const int CheckedBytes = 256;

    private static readonly byte[] Padding = new byte[32];

    /// <param name="source">The file.</param>
    /// <param name="options">What is known of it.</param>
    /// <param name="leader">The first file of its table, unless this is that.</param>
    public static PartFile Open(Source source, ReadOptions options, PartFile? leader)
    {
        if (source.IsTyped)
        {
            return new TypedFile(
                source, options, source.IsParquet ? new ParquetFile(source) : new ArrowIpcFile(source));
        }

        if (OtherFormats.Describe(source) is { } cause)
        {
            throw source.Error(null, null, cause);
        }

        var text = new TextFile(source, options);
        byte[] start = text.Sample();
        if (options.Separator is null && IsBinary(start))
        {
            throw source.Error(null, null, "this is binary data; save it as CSV, Parquet, Arrow or LIBSVM.");
        }

        if (leader is LibSvmFile sparse)
        {
            return new LibSvmFile(source, options, text, sparse.OwnNames.Contains(LibSvmFile.Query));
        }

        if (leader is null
            && options.Separator is null && LibSvmFile.TryOpen(source, options, text, start) is { } found)
        {
            return found;
        }

        bool bySpark = Path.GetFileName(source.Path).StartsWith("part-", StringComparison.Ordinal);
        CsvSample sample = CsvSample.Take(start, options, hasBackslashes: bySpark);
        return sample.Rows.Count > 0
            ? new CsvFile(source, options, text, sample, leader as CsvFile)
            : new EmptyFile(source, options);
    }

    // One kind of control character may be a stray mark in a value, but a run of zeros pads a field of a binary header.
    private static bool IsBinary(byte[] start) =>
        start.Take(CheckedBytes).Where(value => value < '\t').Distinct().Skip(1).Any()
        || start.AsSpan(0, Math.Min(start.Length, CheckedBytes)).IndexOf(Padding) >= 0;

    private sealed class EmptyFile(Source source, ReadOptions options) : PartFile(source, options)
    {
        public override IReadOnlyList<string> OwnNames => [];

        public override bool IsEmpty => true;

        public override long CountLines() => 0;

        public override IEnumerable<Func<Piece>> Split(FilePlan plan, long from, long to) => [];
    }
}
