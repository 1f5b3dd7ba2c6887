using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Manual.Tests;

/// <summary>Compiles each C# block of a Markdown page as a program that knows what the reader knows by then.</summary>
/// <remarks>
/// That is a new project's using directives, <c>Kindling</c>, and whatever the earlier blocks imported or declared.
/// A comment such as <c>&lt;!-- given: float[] row; --&gt;</c> is a block that the reader does not see.
/// </remarks>
internal sealed class PageCompiler
{
    private readonly HashSet<string> _imports = [.. NewProject.Imports, "using Kindling;"];
    private readonly Dictionary<string, string> _members = [];
    private readonly Dictionary<string, string> _types = [];

    /// <summary>Each error, with its line in the page.</summary>
    public static List<Diagnostic> Errors(string name, string markdown)
    {
        var compiler = new PageCompiler();
        return [.. CodeBlock.ReadAll(name, markdown).SelectMany(compiler.Compile)];
    }

    private static string? Declare(ISymbol? symbol) => symbol switch
    {
        ILocalSymbol { Type: { IsAnonymousType: false } and not IErrorTypeSymbol } local =>
            $"internal static {local.Type} @{local.Name} {{ get => throw null; set {{ }} }}",
        IMethodSymbol method =>
            $"internal static {method.ReturnType} {method.Name}({string.Join(", ", method.Parameters)}) => throw null;",
        _ => null,
    };

    private IEnumerable<Diagnostic> Compile(CodeBlock code)
    {
        CompilationUnitSyntax root = code.Root;
        SyntaxTree block = root.SyntaxTree;

        // The solution must build where Microsoft.Spark cannot be restored, so its blocks are only parsed.
        if (code.Imports("Microsoft.Spark"))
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
        CSharpCompilation compilation = NewProject.Empty.AddSyntaxTrees(block, earlier);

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
