using System.CommandLine;
using Kindling.Cli.Output;

namespace Kindling.Cli.Commands;

/// <summary>A command of the tool. It reports failure by throwing.</summary>
internal abstract class ToolCommand(string name, string description) : Command(name, description)
{
    /// <summary>Typical arguments, for the help.</summary>
    public abstract string Example { get; }

    public abstract void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken);

    protected void Add(params IEnumerable<Option> options)
    {
        foreach (Option option in options)
        {
            Options.Add(option);
        }
    }
}
