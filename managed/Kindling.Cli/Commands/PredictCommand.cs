using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Kindling.Cli.Output;
using Kindling.Data;
using Kindling.Data.Table;
using Kindling.Models;

namespace Kindling.Cli.Commands;

internal sealed class PredictCommand : ToolCommand
{
    private readonly Argument<string> _model = Flags.Model();
    private readonly Argument<string> _data = Flags.Data();
    private readonly ReadingFlags _reading = new();
    private readonly ModelDataFlags _columns = new(labels: null);
    private readonly Option<Range?> _rounds = Flags.Rounds();
    private readonly Option<int?> _threads = Flags.Threads();
    private readonly Option<Device?> _device = Flags.Device("Where to predict. By default, cpu.");
    private readonly Option<string> _out =
        Flags.FileOption("--out", "The CSV file to write. By default, standard output.");
    private readonly Option<bool> _json = Flags.Json();
    private readonly Option<Output?> _output = Flags.Choice<Output>(
        "--output",
        "What to predict. By default, value.",
        ("value", new(PredictionKind.Value)),
        ("margin", new(PredictionKind.Margin)),
        ("leaf", new(PredictionKind.Leaf)),
        ("contributions", new(PredictionKind.Contributions)),
        ("interactions", new(PredictionKind.Interactions)),
        ("class", new(PredictionKind.Margin, AsClasses: true)));

    public PredictCommand()
        : base("predict", "Predict each row of a file, as CSV.")
    {
        Arguments.Add(_model);
        Arguments.Add(_data);
        Add([_output, .. _columns.All, _rounds, _threads, _device, _out, _json]);
        Add(_reading.All);
    }

    private delegate void Writer(DMatrix data, TextWriter output, CancellationToken cancellationToken);

    public override string Example => "model.json new.csv --output contributions --out shap.csv";

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        string? destination = parsed.GetValue(_out);
        if (destination is null && parsed.GetValue(_json))
        {
            throw new UsageException(
                "with --json, standard output holds the summary; add --out FILE for the predictions.");
        }

        var clock = Stopwatch.StartNew();
        using AnyModel model = AnyModel.Load(parsed.GetRequiredValue(_model), terminal);
        if (destination is not null)
        {
            OutputFile.Check(
                destination, OutputFile.Predictions(model), parsed.GetValue(_model), parsed.GetValue(_data));
        }

        Writer writer = model.Numeric is { } numeric ? Plan(parsed, numeric) : Plan(parsed, model.Booster!).Write;
        DataFile file = _reading.Open(parsed, parsed.GetRequiredValue(_data), terminal, cancellationToken);
        ModelSchema schema = model.Booster?.Schema ?? new ModelSchema(model.Numeric!.Features);
        if (parsed.GetValue(_output) is { Kind: PredictionKind.Leaf })
        {
            // The way through a tree does not depend on them.
            schema = schema with { Targets = schema.Targets with { BaseMargins = [] } };
        }

        FileRows rows = _columns.Read(parsed, file, schema, ReadingPurpose.Predicting, cancellationToken);
        using DMatrix data = rows.Load();
        TimeSpan read = clock.Elapsed;

        clock.Restart();
        if (destination is null)
        {
            Write(terminal.Output);
            return;
        }

        AtomicFile.Write(
            destination, stream => Write(new StreamWriter(stream, bufferSize: 1 << 16) { NewLine = "\n" }));
        if (parsed.GetValue(_json))
        {
            new JsonObject
            {
                ["out"] = destination,
                ["rows"] = data.RowCount,
                ["seconds"] = Json.Seconds(read, "predict", clock),
            }.Print(terminal);
        }
        else
        {
            terminal.Note($"Wrote {Phrases.Count(data.RowCount, "row")} to {destination}.");
        }

        void Write(TextWriter output)
        {
            try
            {
                writer(data, output, cancellationToken);
            }
            catch (DataValidationException error)
            {
                throw rows.Locate(error);
            }
        }
    }

    private Writer Plan(ParseResult parsed, NumericModel model)
    {
        Option? stray = parsed.GetValue(_output) is { Kind: not PredictionKind.Value }
            ? _output
            : Array.Find<Option>([_columns.BaseMargin, _rounds], flag => parsed.GetResult(flag) is { Implicit: false });
        (int threads, Device device) = (parsed.GetValue(_threads) ?? 0, parsed.GetValue(_device) ?? Device.Cpu);
        return stray is null
            ? (data, output, token) => NumericCsv.Write(model, data, threads, device, output, token)
            : throw new UsageException($"{stray.Name} is for boosted models, not k-means, PCA or linear regression.");
    }

    private PredictionCsv Plan(ParseResult parsed, Booster model)
    {
        (PredictionKind kind, bool asClasses) = parsed.GetValue(_output) ?? new Output(PredictionKind.Value);
        if (asClasses && !model.Objective.IsClassifier())
        {
            throw new UsageException(
                $"--output class needs a classifier, but this model is {model.Objective.ToXGBoostName()}.");
        }

        if (kind == PredictionKind.Leaf && model.TreeCount == 0)
        {
            throw new UsageException("--output leaf needs trees, but this model has none.");
        }

        var options = new PredictionOptions
        {
            Kind = kind,
            Rounds = parsed.RoundsOf(_rounds, model),
            Threads = parsed.GetValue(_threads) ?? 0,
            Device = parsed.GetValue(_device) ?? Device.Cpu,
        };
        return new PredictionCsv(model, options, asClasses);
    }

    private readonly record struct Output(PredictionKind Kind, bool AsClasses = false);
}
