using System.Text;

namespace Kindling.Formats;

/// <summary>Tells from its first bytes how a model is encoded, or what a file is that holds something else.</summary>
internal static class FileSignature
{
    /// <summary>The bytes that are enough to tell.</summary>
    public const int Length = 1024;

    public const string LightGbmDump =
        "The file is LightGBM's JSON dump. Kindling reads the text that LightGBM's save_model writes.";

    public const string CatBoostModel = "The file is a CatBoost model. Kindling reads XGBoost's and LightGBM's.";

    private const string Resave = "and call save_model(\"model.json\").";

    /// <summary>The length of the byte order mark that some editors put before UTF-8.</summary>
    public static int MarkLength(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;

    public static FileKind Identify(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes[..Math.Min(bytes.Length, Length)];
        ReadOnlySpan<byte> text = bytes[MarkLength(bytes)..].TrimStart(" \t\r\n"u8);

        // The retired format begins with a float, whose first byte may be a brace.
        return IsRetiredBinary(bytes) ? throw new ModelFormatException(
                $"The file is in XGBoost's retired binary format. Load it in XGBoost 1.7 to 3.0 {Resave}")
            : bytes is [(byte)'{', byte next, ..] && "LlIiU#$"u8.Contains(next) ? FileKind.Ubjson
            : text is [(byte)'{', ..] and not [_, 0, ..] ? FileKind.Json
            : text.StartsWith("tree\n"u8) || text.StartsWith("tree\r"u8) ? FileKind.LightGbm
            : throw new ModelFormatException(Describe(text));
    }

    // Its header of 136 bytes ends in reserved zeros, and the length of the objective's name follows in 64 bits.
    private static bool IsRetiredBinary(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith("binf"u8) || bytes.StartsWith("bs64\t"u8) || bytes.StartsWith("CONFIG-offset:"u8)
        || (bytes.Length > 144 && !bytes[72..136].ContainsAnyExcept((byte)0) && bytes[136] != 0
            && !bytes[137..144].ContainsAnyExcept((byte)0));

    private static string Describe(ReadOnlySpan<byte> text) => text switch
    {
        [] => "The model file is empty.",
        [0x80, >= 2 and <= 5, ..] =>
            $"The file is a Python pickle, which is not safe to open. If you trust it, load it in Python {Resave}",
        [0x1F, 0x8B, ..] =>
            "The file is compressed with gzip. Unpack it, or if joblib or R wrote it, save it there as JSON.",
        [0x78, 0x01 or 0x5E or 0x9C or 0xDA, ..] =>
            $"The file is compressed with zlib, as joblib's are. If you trust it, load it with joblib {Resave}",
        [(byte)'P', (byte)'K', 3, 4, ..] =>
            "The file is a zip archive, as ML.NET's models are. Kindling reads XGBoost's JSON and UBJSON.",
        [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [(byte)'{', 0, ..] => "The file is UTF-16 text. Save it as UTF-8.",
        _ when text.StartsWith("CBM1"u8) => CatBoostModel,
        _ when text.StartsWith("version https://git-lfs"u8) =>
            "The file is a Git LFS pointer, not the model that it points to. Run git lfs pull.",
        _ when text.StartsWith("booster["u8) || (text[0] == '[' && text.IndexOf("\"nodeid\""u8) >= 0) =>
            $"The file is a dump of trees, which lacks the intercept. Load the model in XGBoost {Resave}",
        _ => "The file is not an XGBoost model in JSON or UBJSON, or a LightGBM text model.",
    };
}
