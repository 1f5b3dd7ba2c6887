using System.Text.RegularExpressions;

namespace Manual.Tests;

/// <summary>The <c>kindling</c> commands of 0.1.0's manual, run by today's tool.</summary>
public sealed partial class OldCommandTests : ProgramTest
{
    public static TheoryData<string> PagesWithCommands => new(Pages.OfFirstRelease.Where(page => Commands(page).Any()));

    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public async Task EveryCommandThatNeedsNoClusterOrGpuGivesAResult(string page)
    {
        NamedFiles.WriteTo(Folder);
        foreach (string[] command in Commands(page))
        {
            string? written = FileWrittenBy(command) is { } name ? Path.Combine(Folder, name) : null;
            if (written is not null)
            {
                File.Delete(written);
            }

            string printed = await Finish(Start("Kindling.Cli", command));

            Assert.NotEmpty(written is null ? printed : File.ReadAllText(written));
        }
    }

    // A line that starts with mpirun or srun needs a cluster too, and is not matched. Long runs are cut short.
    private static IEnumerable<string[]> Commands(string page) => Command().Matches(Pages.Read(page))
        .Select(command => Rounds().Replace(command.Groups["arguments"].Value, "--rounds 50").Trim().Split(' '))
        .Where(arguments => !arguments.Contains("--spark") && !arguments.Contains("--device"));

    private static string? FileWrittenBy(string[] command) => command is ["convert", _, string target]
        ? target
        : command.SkipWhile(word => word != "--out").ElementAtOrDefault(1);

    [GeneratedRegex(
        @"^(\S*kindling|dotnet run --project \S*Kindling\.Cli --) (?<arguments>[^#\n]+)", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"--rounds \d+")]
    private static partial Regex Rounds();
}
