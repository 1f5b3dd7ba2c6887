using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Manual.Tests;

/// <summary>Compiles each C# block of a Markdown page as a program that knows what the reader knows by then.</summary>
/// <remarks>
/// That is a new project's using directives, <c>Kindling</c>, and whatever the earlier blocks imported or declared.
/// A comment such as <c>&lt;!-- given: float[] row; --&gt;</c> is a block that the reader does not see.
/// </remarks>
internal sealed partial class PageCompiler
{
    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private static readonly CSharpCompilation Empty = CSharpCompilation.Create(
        "Block", references: References, options: new(OutputKind.ConsoleApplication, allowUnsafe: true));

    private readonly HashSet<string> _imports =
    [
        "using System;", "using System.Collections.Generic;", "using System.IO;", "using System.Linq;",
        "using System.Net.Http;", "using System.Threading;", "using System.Threading.Tasks;", "using Kindling;",
    ];

    private readonly Dictionary<string, string> _members = [];
    private readonly Dictionary<string, string> _types = [];

    /// <summary>Each error, with its line in the page.</summary>
    public static List<Diagnostic> Errors(string name, string markdown)
    {
        var compiler = new PageCompiler();
        return
        [
            .. Blocks().Matches(markdown).Select(block => block.Groups["code"]).SelectMany(code =>
                compiler.Compile(name, new string('\n', markdown.AsSpan(0, code.Index).Count('\n')) + code.Value)),
        ];
    }

    [GeneratedRegex(
        @"^ *```(?:csharp|cs|c#) *\n(?<code>.*?)^ *```|<!-- given:(?<code>.*?)-->",
        RegexOptions.Multiline | RegexOptions.Singleline | RegexOptions.IgnoreCase)]
    private static partial Regex Blocks();

    private static string? Declare(ISymbol? symbol) => symbol switch
    {
        ILocalSymbol { Type: { IsAnonymousType: false } and not IErrorTypeSymbol } local =>
            $"internal static {local.Type} @{local.Name} {{ get => throw null; set {{ }} }}",
        IMethodSymbol method =>
            $"internal static {method.ReturnType} {method.Name}({string.Join(", ", method.Parameters)}) => throw null;",
        _ => null,
    };

    private IEnumerable<Diagnostic> Compile(string name, string code)
    {
        SyntaxTree block = CSharpSyntaxTree.ParseText(code, path: name);
        CompilationUnitSyntax root = block.GetCompilationUnitRoot();

        // The solution must build where Microsoft.Spark cannot be restored, so its blocks are only parsed.
        if (root.Usings.Any(import => $"{import.Name}".StartsWith("Microsoft.Spark", StringComparison.Ordinal)))
        {
            return block.GetDiagnostics();
        }

        BaseTypeDeclarationSyntax[] types = [.. root.Members.OfType<BaseTypeDeclarationSyntax>()];
        Array.ForEach(types, type => _types.Remove(type.Identifier.Text));

        SyntaxTree earlier = CSharpSyntaxTree.ParseText($$"""
            {{string.Concat(_imports.Select(import => $"global {import}"))}}
            global using static Earlier;
            static class Earlier { {{string.Concat(_members.Values)}} }
            {{string.Concat(_types.Values)}}
            """);
        CSharpCompilation compilation = Empty.AddSyntaxTrees(block, earlier);

        SemanticModel model = compilation.GetSemanticModel(block);
        foreach (SyntaxNode node in root.Members.OfType<GlobalStatementSyntax>()
            .SelectMany(global => global.Statement.DescendantNodesAndSelf(inner =>
                inner is not (BlockSyntax or LambdaExpressionSyntax or ArrowExpressionClauseSyntax)))
            .Where(node =>
                node is VariableDeclaratorSyntax or SingleVariableDesignationSyntax or LocalFunctionStatementSyntax))
        {
            if (model.GetDeclaredSymbol(node) is { } symbol && Declare(symbol) is { } member)
            {
                _members[symbol.Name] = member;
            }
        }

        _imports.UnionWith(root.Usings.Select(import => import.ToString()));
        Array.ForEach(types, type => _types[type.Identifier.Text] = type.ToString());
        return model.GetDiagnostics().Where(diagnostic => diagnostic.Severity is DiagnosticSeverity.Error);
    }
}
