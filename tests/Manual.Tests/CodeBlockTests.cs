using Microsoft.CodeAnalysis;

namespace Manual.Tests;

public class CodeBlockTests
{
    public static TheoryData<string> AllPages => new(Pages.All);

    [Theory]
    [MemberData(nameof(AllPages))]
    public void EveryBlockCompiles(string page)
    {
        List<Diagnostic> errors = PageCompiler.Errors(page, Pages.Read(page));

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
