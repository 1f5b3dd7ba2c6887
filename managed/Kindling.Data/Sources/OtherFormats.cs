using System.Text;

namespace Kindling.Data.Sources;

/// <summary>Recognises by their signatures the files that are not read, so that none is taken for text.</summary>
internal static class OtherFormats
{
    private const int TarSignatureOffset = 257;
    private const int CheckedBytes = 512;

    private const string Unpack = "unpack it.";
    private const string Decompress = "decompress it, or pipe it in as -.";
    private const string Resave = "save it as CSV or Parquet.";

    // Each character of a signature is one byte.
    private static readonly (string Signature, string Cause)[] Signatures =
    [
        ("PK\u0003\u0004", "this is a workbook or a zip archive; save it as CSV, or unpack it."),
        ("\u00D0\u00CF\u0011\u00E0", "this is an Excel workbook; save it as CSV."),
        ("7z\u00BC\u00AF\u0027\u001C", $"this is a 7-Zip archive; {Unpack}"),
        ("Rar!\u001A\u0007", $"this is a RAR archive; {Unpack}"),
        ("!<arch>\n", $"this is an ar archive; {Unpack}"),
        ("\u001F\u008B", $"this is compressed with gzip twice; {Decompress}"),
        ("\u001F\u009D", $"this is compressed with Unix's compress; {Decompress}"),
        ("\u0028\u00B5\u002F\u00FD", $"this is compressed with zstd; {Decompress}"),
        ("\u00FD7zXZ\0", $"this is compressed with xz; {Decompress}"),
        ("\u0004\u0022\u004D\u0018", $"this is compressed with LZ4; {Decompress}"),
        ("Obj\u0001", $"this is an Avro file; {Resave}"),
        ("FEA1\0", "this is Feather version 1; save it as version 2, or as Parquet."),
        ("\u0089HDF", $"this is an HDF5 file; {Resave}"),
        ("\u0093NUMPY", $"this is a NumPy array; {Resave}"),
        ("SQLite format 3\0", "this is a SQLite database; export a table as CSV or Parquet."),
        ("version https://git-lfs", "this is a Git LFS pointer, not the data that it points to; run git lfs pull."),
    ];

    /// <summary>What the file is and what to do about it, or null if it may be a table.</summary>
    public static string? Describe(Source source)
    {
        using Stream stream = source.Open();
        byte[] buffer = new byte[CheckedBytes];
        string head = Encoding.Latin1.GetString(buffer, 0, source.Fill(stream, buffer));
        return head switch
        {
            _ when IsTar(head) => $"this is a tar archive; {Unpack}",
            ['B', 'Z', 'h', _, '1', 'A', ..] => $"this is compressed with bzip2; {Decompress}",
            _ => Array.Find(Signatures, each => head.StartsWith(each.Signature, StringComparison.Ordinal)).Cause,
        };
    }

    // POSIX ends the word with a zero, and GNU with two spaces and a zero.
    private static bool IsTar(string head) =>
        head.AsSpan(Math.Min(TarSignatureOffset, head.Length)) is ['u', 's', 't', 'a', 'r', .. var rest]
        && rest is ['\0', ..] or [' ', ' ', '\0', ..];
}
