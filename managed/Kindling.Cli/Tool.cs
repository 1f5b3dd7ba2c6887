using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Globalization;
using Kindling.Cli.Commands;
using Kindling.Cli.Output;
using Kindling.Distributed;

namespace Kindling.Cli;

/// <summary>Runs a command line, and turns each failure into one line and an exit status.</summary>
internal static class Tool
{
    public const int Interrupted = 130;

    private const int Success = 0;
    private const int Failure = 1;

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellationToken)
    {
        CultureInfo locale = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            Dispatch(Parse(arguments), terminal, cancellationToken);
            terminal.ReleaseNotes();
            terminal.Output.Flush();
            return Success;
        }
        catch (OperationCanceledException error)
        {
            terminal.Abort(error is InterruptedException ? error.Message : "Interrupted.");
            return Interrupted;
        }
        catch (ReaderGoneException)
        {
            return Success;
        }
        catch (Exception error)
        {
            terminal.Abort($"error: {Describe(error)}");
            return Failure;
        }
        finally
        {
            CultureInfo.CurrentCulture = locale;
        }
    }

    public static ParseResult Parse(string[] arguments)
    {
        var root = new Command("kindling", "Gradient boosting on files, with XGBoost's parameters and model files.")
        {
            new TrainCommand(),
            new PredictCommand(),
            new EvalCommand(),
            new CrossValidateCommand(),
            new InspectCommand(),
            new ReportCommand(),
            new ConvertCommand(),
            new KMeansCommand(),
            new PcaCommand(),
            new LinearRegressionCommand(),
            new DoctorCommand(),
            new HelpOption { Action = new HelpWithExample() },
            new VersionOption(),
        };

        // Without this, a file or column whose name starts with @ would be read as a list of arguments.
        var syntax = new ParserConfiguration { ResponseFileTokenReplacer = null };
        return root.Parse(arguments is [] ? ["--help"] : arguments, syntax);
    }

    private static void Dispatch(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        Command command = parsed.CommandResult.Command;
        if (parsed.Errors is [var first, ..])
        {
            string cause = parsed.UnmatchedTokens is [var stray, ..]
                ? $"'{stray}' is not expected here."
                : first.Message;
            string name = command is ToolCommand ? $"{command.Name} " : "";
            throw new UsageException($"{cause} See 'kindling {name}--help'.");
        }

        if (parsed.Action is null && command is ToolCommand chosen)
        {
            chosen.Run(parsed, terminal, cancellationToken);
        }
        else
        {
            parsed.Invoke(
                new InvocationConfiguration { Output = terminal.Output, EnableDefaultExceptionHandler = false });
        }
    }

    private static string Describe(Exception error) => error switch
    {
        DistributedException => error.Message,
        FileNotFoundException { FileName: { } file } => $"{file}: there is no such file.",
        ArgumentException { ParamName: { } name } =>
            error.Message.Replace($" (Parameter '{name}')", "", StringComparison.Ordinal),
        InsufficientMemoryException => $"there is not enough memory for this data. {error.Message}",
        OutOfMemoryException => "there is not enough memory for this data with these parameters.",
        UsageException or IOException or UnauthorizedAccessException or ArgumentException or FormatException
            or NotSupportedException or DeviceException => error.Message,
        TypeInitializationException { InnerException: { } cause } => Describe(cause),
        _ => $"{error.Message} ({error.GetType().Name})",
    };

    private sealed class HelpWithExample : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            new HelpAction().Invoke(parseResult);
            Command command = parseResult.CommandResult.Command;
            TextWriter output = parseResult.InvocationConfiguration.Output;
            output.WriteLine(command is ToolCommand ? "Example:" : "Examples:");
            foreach (ToolCommand shown in command.Subcommands.Prepend(command).OfType<ToolCommand>())
            {
                output.WriteLine($"  kindling {shown.Name} {shown.Example}");
            }

            return Success;
        }
    }
}
