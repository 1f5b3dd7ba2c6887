using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Kindling.Cli.Output;
using Kindling.Data.Table;

namespace Kindling.Cli.Commands;

internal sealed class CrossValidateCommand : FittingCommand
{
    private const int DefaultFolds = 5;
    private const int DefaultRounds = 100;
    private const string TrainingSet = "train";
    private const string HeldOutSet = "test";

    private readonly Option<int?> _folds =
        Flags.Number("--folds", $"The number of folds. By default, {DefaultFolds}.", least: 2);
    private readonly Option<bool> _stratified =
        new("--stratified") { Description = "Give each fold its share of each class." };
    private readonly Option<bool> _json = Flags.Json();

    public CrossValidateCommand()
        : base(
            "cv",
            "Estimate the held-out error by cross-validation.",
            rounds: $"The rounds of boosting. By default, {DefaultRounds}.")
    {
        Group.Description = "The column whose groups are each kept within one fold. For ranking, they are the queries.";
        Add(_folds, _stratified, _json);
    }

    public override string Example => "iris.csv --label Species --folds 5 --stratified --early-stopping 10";

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        if (parsed.GetValue(_stratified) && parsed.GetValue(Group) is not null)
        {
            throw new UsageException("give --stratified or --group, not both.");
        }

        var clock = Stopwatch.StartNew();
        using TrainingData trainingData = ReadTrainingData(parsed, terminal, cancellationToken);
        (FileRows rows, DMatrix data, _, BoosterOptions options) = trainingData;
        var folds = new CrossValidationOptions
        {
            Folds = parsed.GetValue(_folds) ?? DefaultFolds,
            Stratified = parsed.GetValue(_stratified),
            Seed = options.Seed,
            GroupIds = rows.GroupIds,
        };
        TimeSpan read = clock.Elapsed;

        clock.Restart();
        int mostRounds = parsed.GetValue(Rounds) ?? DefaultRounds;
        var training = new TrainingOptions { EarlyStoppingRounds = parsed.GetValue(EarlyStopping), Logger = terminal };
        CrossValidationResult result = rows.Locating(() => RoundProgress.Show(terminal, progress =>
            Booster.CrossValidate(
                data, options, mostRounds, folds, training with { Progress = progress }, cancellationToken)));
        clock.Stop();

        int rounds = result.BestIteration + 1 ?? mostRounds;
        if (parsed.GetValue(_json))
        {
            new JsonObject
            {
                ["objective"] = options.Objective.ToXGBoostName(),
                ["rows"] = data.RowCount,
                ["folds"] = folds.Folds,
                ["rounds"] = rounds,
                ["best_iteration"] = result.BestIteration,
                ["metrics"] = Lists(result, HeldOutSet, history => history.Means),
                ["deviations"] = Lists(result, HeldOutSet, history => history.StandardDeviations),
                ["train_metrics"] = Lists(result, TrainingSet, history => history.Means),
                ["train_deviations"] = Lists(result, TrainingSet, history => history.StandardDeviations),
                ["seconds"] = Json.Seconds(read, "train", clock),
            }.Print(terminal);
            return;
        }

        terminal.Output.WriteLine(
            $"Mean and standard deviation over {folds.Folds} folds, after {Phrases.Count(rounds, "round")}"
            + (result.BestIteration is null ? ":" : ", the best:"));
        terminal.Table(result.History.Where(_ => rounds > 0).Select(history => new[]
        {
            history.Set,
            history.Metric,
            Wording.Score(history.Means[rounds - 1]),
            $"+/- {Wording.Score(history.StandardDeviations[rounds - 1])}",
        }));
    }

    protected override FileRows ReadRows(
        ParseResult parsed, MatrixRequest request, BoosterOptions options, CancellationToken cancellation) =>
        (request with { GroupsAreQueries = RanksGroups(parsed, request.File, options) }).ReadToTrain(cancellation);

    private static JsonObject Lists(
        CrossValidationResult result, string set, Func<CrossValidationHistory, IEnumerable<double>> values) =>
        Json.Object(result.History
            .Where(history => history.Set == set)
            .Select(history => (history.Metric, (JsonNode?)Json.Numbers(values(history)))));
}
