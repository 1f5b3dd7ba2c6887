using System.Text.Json.Nodes;
using Kindling.Cli;
using Kindling.Cli.Output;

namespace Kindling.Spark.Connect.Tests;

/// <summary>Runs the tool in this process. In a command line, <c>~/</c> is the folder.</summary>
internal sealed class Shell(string folder)
{
    public string Succeed(string commandLine)
    {
        (int status, string output, string error) = Run(commandLine);
        Assert.True(status == 0, error);
        return output;
    }

    public JsonNode Json(string commandLine) => JsonNode.Parse(Succeed($"{commandLine} --json"))!;

    /// <summary>Checks that a command fails and writes no file, and gives its one line of error.</summary>
    public string Fail(string commandLine)
    {
        string[] files = Directory.GetFiles(folder);
        (int status, _, string error) = Run(commandLine);
        Assert.Equal(1, status);
        Assert.Equal(files, Directory.GetFiles(folder));
        return Assert.Single(error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
    }

    private (int Status, string Output, string Error) Run(string commandLine)
    {
        (StringWriter output, StringWriter error) = (new(), new());
        string[] arguments = [.. commandLine.Split(' ').Select(word => word.Replace("~/", $"{folder}/"))];
        return (Tool.Run(arguments, new Terminal(output, error, interactive: false), default), $"{output}", $"{error}");
    }
}
