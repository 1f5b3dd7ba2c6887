using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Manual.Tests;

/// <summary>Runs the C# blocks of a Markdown page in order, as one program, in the current folder.</summary>
/// <remarks>
/// Each block becomes a local function of the block before it. So it sees what that declared, and may declare the same
/// names again. A given variable takes the value of the property of <see cref="Given"/> that has its name.
/// </remarks>
internal static partial class PageRunner
{
    /// <summary>The blocks before the first that needs Spark.</summary>
    public static CodeBlock[] RunnableBlocks(string name, string markdown) =>
        [.. CodeBlock.ReadAll(name, markdown).TakeWhile(block => !block.Imports("Kindling.Spark"))];

    public static void Run(string name, string markdown)
    {
        string program = OnThisMachine(WriteProgram(RunnableBlocks(name, markdown)));
        byte[] assembly = NewProject.Empty
            .WithOptions(NewProject.Empty.Options.WithOutputKind(OutputKind.DynamicallyLinkedLibrary))
            .AddSyntaxTrees(CSharpSyntaxTree.ParseText(program, path: "Page.cs", encoding: Encoding.UTF8))
            .Build();

        using var given = new Given();
        Assembly.Load(assembly).GetType("ManualPage")!.GetMethod("Run")!.CreateDelegate<Action<Given>>()(given);
    }

    private static string WriteProgram(CodeBlock[] blocks)
    {
        IEnumerable<string> imports = NewProject.Imports.Append("using Kindling;")
            .Union(blocks.SelectMany(block => block.Root.Usings).Select(import => import.ToString()));
        IEnumerable<string> types = blocks.SelectMany(block => block.Root.Members.OfType<BaseTypeDeclarationSyntax>())
            .GroupBy(type => type.Identifier.Text, (_, versions) => Placed(versions.Last(), $"{versions.Last()}"));
        IEnumerable<string> functions = blocks.Select((block, number) =>
            $"Block{number}(); void Block{number}() {{ {string.Concat(Statements(block))}");

        return $$"""
            {{string.Concat(imports)}}
            public static class ManualPage
            {
                public static void Run(Manual.Tests.Given given)
                {
                    {{string.Concat(functions)}}
                    {{new string('}', blocks.Length)}}
                }
            }
            {{string.Concat(types)}}
            """;
    }

    private static IEnumerable<string> Statements(CodeBlock block) =>
        block.Root.Members.OfType<GlobalStatementSyntax>().Select(global =>
            Placed(global, block.IsGiven ? Supplied(global.Statement) : global.Statement.ToString()));

    /// <summary>Makes errors and stack traces name the line in the page.</summary>
    private static string Placed(SyntaxNode origin, string code)
    {
        FileLinePositionSpan place = origin.GetLocation().GetLineSpan();
        return $"\n#line {place.StartLinePosition.Line + 1} \"{place.Path}\"\n{code}\n";
    }

    private static string Supplied(StatementSyntax statement)
    {
        switch (statement)
        {
            case LocalDeclarationStatementSyntax { Declaration: var declaration }:
                return string.Concat(declaration.Variables.Select(variable => variable.Initializer is null
                    ? $"{declaration.Type} {variable} = given.{Capitalised(variable.Identifier.Text)};"
                    : $"{declaration.Type} {variable};"));
            case LocalFunctionStatementSyntax function:
                IEnumerable<string> arguments =
                    function.ParameterList.Parameters.Select(each => $"{each.Modifiers} {each.Identifier}");
                return $"{function.ReturnType} {function.Identifier}{function.ParameterList} => "
                    + $"given.{function.Identifier}({string.Join(", ", arguments)});";
            default:
                return statement.ToString();
        }
    }

    private static string Capitalised(string name) => char.ToUpperInvariant(name[0]) + name[1..];

    // The CPU stands in for a GPU, and nothing listens beyond this machine.
    private static string OnThisMachine(string program) =>
        Gpu().Replace(program, "Device.Cpu").Replace("IPAddress.Any", "IPAddress.Loopback", StringComparison.Ordinal);

    [GeneratedRegex(@"\bDevice\.(Cuda\b|Gpu\(\d+\))")]
    private static partial Regex Gpu();
}
