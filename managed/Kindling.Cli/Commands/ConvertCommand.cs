using System.CommandLine;
using Kindling.Cli.Output;
using Kindling.ML;
using Kindling.Models;

namespace Kindling.Cli.Commands;

internal sealed class ConvertCommand : ToolCommand
{
    private readonly Argument<string> _model = Flags.Model();
    private readonly Argument<string> _out = Flags.File("OUT", "The file to write, ending in .json, .ubj or .onnx.");
    private readonly Option<Range?> _rounds = Flags.Rounds();

    public ConvertCommand()
        : base("convert", "Write a model as JSON, UBJSON or ONNX, whole or in part.")
    {
        Arguments.Add(_model);
        Arguments.Add(_out);
        Add(_rounds);
    }

    public override string Example => "model.json small.ubj --rounds 50";

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        string source = parsed.GetRequiredValue(_model);
        string destination = parsed.GetRequiredValue(_out);
        Action<Booster> save = Path.GetExtension(destination).ToUpperInvariant() switch
        {
            ".JSON" => booster => booster.Save(destination, ModelFormat.Json),
            ".UBJ" => booster => booster.Save(destination, ModelFormat.Ubjson),
            ".ONNX" => booster => booster.SaveOnnx(destination),
            _ => throw new UsageException($"the name {destination} gives no format; end it in .json, .ubj or .onnx."),
        };
        bool isOnnx = destination.EndsWith(".onnx", StringComparison.OrdinalIgnoreCase);
        OutputFile.Check(destination, isOnnx ? Content.Onnx : Content.Model, source);

        using Booster whole = ModelInput.Load(source, terminal);
        using Booster? slice = parsed.RoundsOf(_rounds, whole) is { } range ? whole.Slice(range) : null;
        Booster model = slice ?? whole;
        save(model);
        int rounds = isOnnx ? model.DefaultRounds : model.Rounds;
        terminal.Output.WriteLine(
            $"Saved {destination}: {Phrases.Count(rounds, "round")} of {model.Objective.ToXGBoostName()}.");
    }
}
