using System.CommandLine;
using System.Text.Json.Nodes;
using Kindling.Cli.Output;
using Kindling.Models;

namespace Kindling.Cli.Commands;

internal sealed class InspectCommand : ToolCommand
{
    private static readonly (string Word, ImportanceKind Kind)[] Measures =
    [
        ("weight", ImportanceKind.Weight),
        ("gain", ImportanceKind.Gain),
        ("cover", ImportanceKind.Cover),
        ("total_gain", ImportanceKind.TotalGain),
        ("total_cover", ImportanceKind.TotalCover),
    ];

    private readonly Argument<string> _model = Flags.Model();
    private readonly Option<ImportanceKind?> _importance =
        Flags.Choice("--importance", "How to rank the features. By default, total_gain.", Measures);

    private readonly Option<DumpFormat?> _dump = Flags.Choice(
        "--dump",
        "Print the trees in place of the summary.",
        ("text", DumpFormat.Text),
        ("json", DumpFormat.Json),
        ("dot", DumpFormat.Graphviz));

    private readonly Option<bool> _statistics =
        new("--statistics") { Description = "Add each node's gain and cover to a dump." };
    private readonly Option<Range?> _rounds = Flags.Rounds();
    private readonly Option<bool> _json = Flags.Json();

    public InspectCommand()
        : base("inspect", "Show a model: its summary, schema and most important features, or its trees.")
    {
        Arguments.Add(_model);
        Add(_importance, _dump, _statistics, _rounds, _json);
    }

    public override string Example => "model.json --importance gain";

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        DumpFormat? format = parsed.GetValue(_dump);
        bool shapesSummary = parsed.GetValue(_json) || parsed.GetValue(_importance) is not null;
        if (format is null ? parsed.GetValue(_statistics) : shapesSummary)
        {
            throw new UsageException("--statistics goes with --dump, and --importance and --json go without it.");
        }

        using Booster whole = ModelInput.Load(parsed.GetRequiredValue(_model), terminal);
        using Booster? slice = parsed.RoundsOf(_rounds, whole) is { } range ? whole.Slice(range) : null;
        Booster model = slice ?? whole;
        if (format is not null)
        {
            PrintTrees(model.Dump(format.Value, parsed.GetValue(_statistics)), format.Value, terminal.Output);
            return;
        }

        // A linear model has no trees, and only weights.
        ImportanceKind kind =
            parsed.GetValue(_importance) ?? (model.TreeCount > 0 ? ImportanceKind.TotalGain : ImportanceKind.Weight);
        string measure = Measures.First(measure => measure.Kind == kind).Word;
        SortedDictionary<int, double[]> scores = ListedFeatures(model, kind);
        if (parsed.GetValue(_json))
        {
            Summary(model, measure, scores).Print(terminal);
        }
        else
        {
            PrintSummary(model, measure, scores, terminal);
        }
    }

    /// <summary>The features to show, each with its importance.</summary>
    private static SortedDictionary<int, double[]> ListedFeatures(Booster model, ImportanceKind kind)
    {
        SortedDictionary<int, double[]> scores = Importance.OfUsedFeatures(model.Model, kind);
        bool listsUnused = model.FeatureNames is not null || model.FeatureCount <= ModelLimits.ListedFeatures;
        double[] none = new double[Importance.ScoresPerFeature(model.Model)];
        for (int feature = 0; listsUnused && feature < model.FeatureCount; feature++)
        {
            scores.TryAdd(feature, none);
        }

        return scores;
    }

    private static void PrintTrees(string[] trees, DumpFormat format, TextWriter output)
    {
        IEnumerable<string> trimmed = trees.Select(tree => tree.TrimEnd());
        output.WriteLine(format switch
        {
            DumpFormat.Json => $"[\n{string.Join(",\n", trimmed)}\n]",
            DumpFormat.Text => string.Join('\n', trimmed.Select((tree, index) => $"booster[{index}]:\n{tree}")),
            _ => string.Join('\n', trimmed),
        });
    }

    private static void PrintSummary(
        Booster model, string measure, SortedDictionary<int, double[]> scores, Terminal terminal)
    {
        string[] parameters = [.. model.Parameters.Select(pair => $"{pair.Key}={pair.Value}")];
        (string Name, object? Value)[] facts =
        [
            ("Objective", model.Objective.ToXGBoostName()),
            ("Label", model.LabelNames is null ? null : Phrases.List(model.LabelNames)),
            ("Classes", model.ClassNames is null ? null : Phrases.List(model.ClassNames)),
            ("Outputs", model.OutputCount),
            ("Rounds", model.Rounds),
            ("Rounds in use", model.DefaultRounds < model.Rounds ? model.DefaultRounds : null),
            ("Trees", model.TreeCount),
            ("Best iteration", model.BestIteration),
            ("Best score", model.BestScore is { } best ? Wording.Score(best) : null),
            ("Features", model.FeatureCount),
            ("Features in use", scores.Count < model.FeatureCount ? scores.Count : null),
            ("Parameters", parameters is [] ? null : string.Join(' ', parameters)),
            ("Trained on", model.Schema.RowCount is long rows ? Phrases.Count(rows, "row") : null),
            ("Data digest", model.Schema.DataDigest),
            ("Trained by", model.Schema.KindlingVersion is { } version ? $"Kindling {version}" : null),
        ];
        terminal.Table(
            facts.Where(fact => fact.Value is not null).Select(fact => new[] { fact.Name, $"{fact.Value}" }));
        terminal.Output.WriteLine();
        if (model.FitReport is { } fit)
        {
            FitView.Print(fit, model.Schema.RowCount, terminal);
            terminal.Output.WriteLine();
        }

        if (model.Schema.DataDigest is not null)
        {
            static string[] TargetRow(ColumnSchema column) =>
                [SchemaView.Role(column), column.Name ?? "", SchemaView.Type(column), .. SchemaView.Details(column)];

            terminal.Table(
                ["Role", "Column", "Type", .. SchemaView.Headings], model.Schema.Targets.Columns.Select(TargetRow));
            terminal.Output.WriteLine();
        }

        string[] Row(int feature) =>
        [
            model.Schema.FeatureSet.NameOf(feature),
            SchemaView.Type(model.Schema.Features[feature]),
            .. SchemaView.Details(model.Schema.Features[feature]),
            string.Join(' ', scores[feature].Select(Wording.Score)),
        ];

        terminal.Table(
            ["Feature", "Type", .. SchemaView.Headings, measure],
            scores.Keys.OrderByDescending(each => scores[each].Sum(Math.Abs)).Select(Row));
    }

    private static JsonObject Summary(Booster model, string measure, SortedDictionary<int, double[]> scores) => new()
    {
        ["objective"] = model.Objective.ToXGBoostName(),
        ["labels"] = Json.Strings(model.LabelNames),
        ["classes"] = Json.Strings(model.ClassNames),
        ["outputs"] = model.OutputCount,
        ["rounds"] = model.Rounds,
        ["default_rounds"] = model.DefaultRounds,
        ["trees"] = model.TreeCount,
        ["best_iteration"] = model.BestIteration,
        ["best_score"] = Json.Number(model.BestScore),
        ["importance_type"] = measure,
        ["feature_count"] = model.FeatureCount,
        ["features"] = new JsonArray([.. scores.Select(each => Feature(model, each.Key, each.Value))]),
        ["other_columns"] = new JsonArray([.. model.Schema.Targets.Columns.Select(SchemaView.ToJson)]),
        ["parameters"] = Json.Object(model.Parameters.Select(pair => (pair.Key, (JsonNode?)pair.Value))),
        ["fit"] = FitView.ToJson(model.FitReport),
        ["rows"] = model.Schema.RowCount,
        ["data_digest"] = model.Schema.DataDigest,
        ["kindling_version"] = model.Schema.KindlingVersion,
    };

    private static JsonObject Feature(Booster model, int feature, double[] scores)
    {
        JsonObject described = SchemaView.ToJson(model.Schema.Features[feature]);
        described["name"] = model.Schema.FeatureSet.NameOf(feature);
        described["index"] = feature;
        described["importance"] = scores is [double score] ? Json.Number(score) : Json.Numbers(scores);
        return described;
    }
}
