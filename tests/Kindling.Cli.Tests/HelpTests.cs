using System.CommandLine;
using System.CommandLine.Parsing;

namespace Kindling.Cli.Tests;

public sealed class HelpTests : ToolTest
{
    public static TheoryData<string> Commands =>
        new(Tool.Parse([]).RootCommandResult.Command.Subcommands.Select(command => command.Name));

    [Theory]
    [MemberData(nameof(Commands))]
    public void EachCommandHasAnExampleThatParses(string command)
    {
        string[] help = Lines(Succeed($"{command} --help").Output);

        ParseResult parsed = Tool.Parse([.. CommandLineParser.SplitCommandLine(help[^1]).Skip(1)]);

        Assert.Equal("Example:", help[^2]);
        Assert.Empty(parsed.Errors);
        Assert.Equal(command, parsed.CommandResult.Command.Name);
        Assert.Contains(help[^1], Lines(Succeed("--help").Output));
    }
}
