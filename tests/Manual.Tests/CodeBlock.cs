using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Manual.Tests;

/// <summary>A C# block of a Markdown page. Its lines have the numbers that they have in the page.</summary>
/// <param name="Root">The block's code.</param>
/// <param name="IsGiven">
/// Whether it is a comment such as <c>&lt;!-- given: float[] row; --&gt;</c>, which the reader does not see.
/// </param>
internal sealed partial record CodeBlock(CompilationUnitSyntax Root, bool IsGiven)
{
    public static IEnumerable<CodeBlock> ReadAll(string name, string markdown)
    {
        foreach (Match match in Pattern().Matches(markdown))
        {
            Group code = match.Groups["code"];
            string earlierLines = new('\n', markdown[..code.Index].Count(character => character == '\n'));
            yield return new CodeBlock(
                CSharpSyntaxTree.ParseText(earlierLines + code.Value, path: name).GetCompilationUnitRoot(),
                IsGiven: match.Value.StartsWith("<!--", StringComparison.Ordinal));
        }
    }

    /// <summary>Whether it imports the namespace, or one inside it.</summary>
    public bool Imports(string name) =>
        Root.Usings.Any(import => $"{import.Name}.".StartsWith($"{name}.", StringComparison.Ordinal));

    [GeneratedRegex(
        @"^ *```(?:csharp|cs|c#) *\n(?<code>.*?)^ *```|<!-- given:(?<code>.*?)-->",
        RegexOptions.Multiline | RegexOptions.Singleline | RegexOptions.IgnoreCase)]
    private static partial Regex Pattern();
}
