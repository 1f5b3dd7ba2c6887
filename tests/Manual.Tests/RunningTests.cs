using Kindling;

namespace Manual.Tests;

// The examples name files in the current folder. That belongs to the process, so no other test may rely on it.
public sealed class RunningTests : IDisposable
{
    private readonly string _earlierFolder = Environment.CurrentDirectory;
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("kindling-manual");

    public RunningTests()
    {
        NamedFiles.WriteTo(_folder.FullName);
        Environment.CurrentDirectory = _folder.FullName;
    }

    public static TheoryData<string> PagesWithCode => new(
        Pages.All.Where(page => PageRunner.RunnableBlocks(page, Pages.Read(page)).Any(block => !block.IsGiven)));

    [Theory]
    [MemberData(nameof(PagesWithCode))]
    public void EveryBlockThatNeedsNoSparkRuns(string page) => PageRunner.Run(page, Pages.Read(page));

    [Fact]
    public void ABlockRunsAfterThoseBeforeItAndAFailureIsPlaced()
    {
        const string Page = """
            <!-- given: DMatrix data; -->
            ```csharp
            using Booster booster = Booster.Train(data, new BoosterOptions(), rounds: 7);
            ```
            ```csharp
            booster.Save("seven.json");
            Booster.Load("absent.json");
            ```
            """;

        var error = Assert.Throws<FileNotFoundException>(() => PageRunner.Run("page.md", Page));

        Assert.Contains("page.md:line 7", error.StackTrace, StringComparison.Ordinal);
        using Booster saved = Booster.Load("seven.json");
        Assert.Equal(7, saved.Rounds);
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = _earlierFolder;
        _folder.Delete(recursive: true);
    }
}
