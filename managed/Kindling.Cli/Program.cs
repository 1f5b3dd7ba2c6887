using System.Text;
using Kindling.Cli;
using Kindling.Cli.Output;

using var interruption = new Interruption();

// mpirun's output looks like a terminal but is not one, and .NET would start it with an escape sequence.
if (Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_RANK") is not null)
{
    Environment.SetEnvironmentVariable("TERM", "dumb");
}

// Names from the data must come out whole, whatever the locale's character set.
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
TextWriter output = new StreamWriter(new StandardOutput(), bufferSize: 1 << 16) { NewLine = "\n" };
output = Console.IsOutputRedirected ? output : new ScreenWriter(output);
bool interactive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
var terminal = new Terminal(output, Console.Error, interactive);
return interruption.Run(token => Tool.Run(args, terminal, token), terminal);
