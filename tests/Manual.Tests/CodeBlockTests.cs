using Kindling.Testing;
using Microsoft.CodeAnalysis;

namespace Manual.Tests;

public class CodeBlockTests
{
    // CONTRIBUTING.md is left out, because it quotes the inside of the product and not its use.
    public static TheoryData<string> Pages => new(
        new DirectoryInfo(Locations.Repository).EnumerateDirectories()
            .Where(folder => folder.Name is not ("artifacts" or ".git"))
            .SelectMany(folder => folder.EnumerateFiles("*.md", SearchOption.AllDirectories))
            .Select(page => Path.GetRelativePath(Locations.Repository, page.FullName))
            .Append("README.md"));

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryBlockCompiles(string page)
    {
        List<Diagnostic> errors = PageCompiler.Errors(page, File.ReadAllText(Path.Combine(Locations.Repository, page)));

        Assert.True(errors.Count == 0, $"""
            {string.Join('\n', errors)}
            What a block takes for granted goes in a comment before it: <!-- given: using System.Net; float[] row; -->
            """);
    }

    [Fact]
    public void ABlockKnowsWhatCameBeforeItAndAMistakeIsPlaced()
    {
        const string Page = """
            <!-- given: using System.Text; string path; -->
            ```csharp
            using Booster booster = Booster.Load(path);
            record Row(float[] Values);
            ```
            ```sh
            not code
            ```
            ```csharp
            booster.Predict(new Row([Encoding.UTF8.CodePage]).Values);
            booster.Guess(later);
            ```
            <!-- given: int later; -->
            """;

        Assert.Equal(
            [("CS0103", 11), ("CS1061", 11)],
            PageCompiler.Errors("page.md", Page)
                .Select(error => (error.Id, error.Location.GetLineSpan().StartLinePosition.Line + 1))
                .Order());
    }
}
