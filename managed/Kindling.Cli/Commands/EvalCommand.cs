using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Kindling.Cli.Output;
using Kindling.Data;
using Kindling.Data.Table;

namespace Kindling.Cli.Commands;

internal sealed class EvalCommand : ToolCommand
{
    private readonly Argument<string> _model = Flags.Model();
    private readonly Argument<string> _data = Flags.Data();
    private readonly ReadingFlags _reading = new();
    private readonly ModelDataFlags _columns =
        new("The labels. By default, the columns that the model was trained on.");
    private readonly Option<int?> _threads = Flags.Threads();
    private readonly Option<bool> _json = Flags.Json();
    private readonly Option<string[]> _metric = new("--metric")
    {
        Description = "XGBoost's metrics, such as auc. By default, the objective's own.",
        HelpName = "NAME[,NAME]",
    };

    public EvalCommand()
        : base("eval", "Score a model on labelled rows.")
    {
        Arguments.Add(_model);
        Arguments.Add(_data);
        Add([_metric, .. _columns.All, _threads, _json]);
        Add(_reading.All);
    }

    public override string Example => "model.json test.csv --metric rmse,mae";

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        var clock = Stopwatch.StartNew();
        using Booster model = ModelInput.Load(parsed.GetRequiredValue(_model), terminal);
        DataFile file = _reading.Open(parsed, parsed.GetRequiredValue(_data), terminal, cancellationToken);
        if (model.LabelNames is null && !_columns.FindsLabels(parsed, file, model.Schema))
        {
            throw new UsageException("the model does not name its label; add --label COL.");
        }

        FileRows rows = _columns.Read(parsed, file, model.Schema, ReadingPurpose.Scoring, cancellationToken);
        rows.CheckQueries(model.Objective);
        using DMatrix data = rows.Load();
        TimeSpan read = clock.Elapsed;

        clock.Restart();
        string[] metrics =
            [.. (parsed.GetValue(_metric) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries))];
        IReadOnlyDictionary<string, double> scores =
            rows.Locating(() => model.Evaluate(data, metrics, parsed.GetValue(_threads) ?? 0, cancellationToken));
        if (parsed.GetValue(_json))
        {
            new JsonObject
            {
                ["rows"] = data.RowCount,
                ["metrics"] = Json.Object(scores.Select(score => (score.Key, Json.Number(score.Value)))),
                ["seconds"] = Json.Seconds(read, "predict", clock),
            }.Print(terminal);
        }
        else
        {
            terminal.Table(scores.Select(score => new[] { score.Key, Wording.Score(score.Value) }));
        }
    }
}
