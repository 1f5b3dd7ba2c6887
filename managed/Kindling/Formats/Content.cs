using System.Text;
using System.Text.RegularExpressions;
using Kindling.Formats;

namespace Kindling.Models;

/// <summary>A kind of file that Kindling writes, and so may replace with another of that kind.</summary>
/// <param name="Name">For messages.</param>
/// <param name="IsIn">Whether a file, which is open at its start, is of this kind.</param>
internal sealed partial record Content(string Name, Func<Stream, bool> IsIn)
{
    /// <summary>A boosted or numeric model in any format that can be read, even if it is cut short.</summary>
    public static Content Model { get; } = Starting("a model", ModelStart());

    public static Content Onnx { get; } = Starting("an ONNX model", OnnxStart());

    /// <summary>What a script leaves to hold a name: blanks, or a few plain words such as "pending".</summary>
    public static Content Placeholder { get; } = Starting("a placeholder", FewWords());

    /// <summary>A kind that shows in the first bytes. The pattern sees each byte as a character.</summary>
    public static Content Starting(string name, Regex start) => new(name, file =>
    {
        Span<byte> head = stackalloc byte[FileSignature.Length];
        head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        return start.IsMatch(Encoding.Latin1.GetString(head[FileSignature.MarkLength(head)..]));
    });

    // XGBoost's first key in JSON, and after its length in UBJSON; a numeric model's; and LightGBM's first lines.
    [GeneratedRegex(
        $$"""^\s*(\{[\s\S]*("learner"\s*:\s*\{|\x07learner\{|"{{NumericFile.KindMember}}")|tree\r?\nversion=)""")]
    private static partial Regex ModelStart();

    [GeneratedRegex(@"^[A-Za-z ]{0,24}[\r\n]{0,2}\z")]
    private static partial Regex FewWords();

    // Protobuf's tag of the first field, ir_version, and its value.
    [GeneratedRegex(@"^\x08[\x01-\x7F]")]
    private static partial Regex OnnxStart();
}
