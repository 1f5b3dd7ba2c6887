using System.Runtime.InteropServices;
using System.Text;
using Kindling.Cli;
using Kindling.Cli.Output;
using var interrupt = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

// mpirun's output looks like a terminal but is not one, and .NET would start it with an escape sequence.
if (Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_RANK") is not null)
{
    Environment.SetEnvironmentVariable("TERM", "dumb");
}

// Names from the data must come out whole, whatever the locale's character set.
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
TextWriter output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16) { NewLine = "\n" };
output = Console.IsOutputRedirected ? output : new ScreenWriter(output);
bool interactive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
return Tool.Run(args, new Terminal(output, Console.Error, interactive), interrupt.Token);

// The first signal lets the command keep its work. A second ends the process.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
}
