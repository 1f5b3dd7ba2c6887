using System.Text.RegularExpressions;
using CppAst;

namespace Kindling.Generator;

/// <summary>Parses the C header with libclang, without any of the machine's own headers.</summary>
internal static partial class Header
{
    // All that the header takes from stdint.h, in terms of what clang itself predefines.
    private static readonly string FixedWidthIntegers = string.Concat(
        from bits in new[] { 8, 16, 32, 64 }
        select $"typedef __INT{bits}_TYPE__ int{bits}_t; typedef __UINT{bits}_TYPE__ uint{bits}_t; ");

    public static CppCompilation Parse(string text)
    {
        var options = new CppParserOptions
        {
            ParserKind = CppParserKind.C,
            ParseSystemIncludes = false,
            AutoSquashTypedef = false,
            TargetCpu = CppTargetCpu.X86_64,
            TargetSystem = "linux",
            TargetVendor = "unknown",
            AdditionalArguments = { "-nostdinc" },
        };

        // Clang attaches only documentation comments to declarations, so plain ones are marked as such.
        string marked = SectionComment().Replace(text, "");
        marked = TrailingComment().Replace(marked, "/**< ");
        marked = marked.Replace("/* ", "/** ", StringComparison.Ordinal);
        marked = marked.Replace("#include <stdint.h>", FixedWidthIntegers, StringComparison.Ordinal);

        CppCompilation compilation = CppParser.Parse(marked, options);
        return compilation.HasErrors
            ? throw new InvalidDataException($"The header does not parse: {compilation.Diagnostics}")
            : compilation;
    }

    [GeneratedRegex(@"/\* ----.*---- \*/")]
    private static partial Regex SectionComment();

    [GeneratedRegex(@"(?<=\S +)/\* ")]
    private static partial Regex TrailingComment();
}
