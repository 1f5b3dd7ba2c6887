using System.Text.Json.Nodes;
using Kindling.Cli.Launch;
using Kindling.Cli.Output;

namespace Kindling.Cli.Commands;

/// <summary>What <c>train</c> prints once it has saved a model.</summary>
internal static class TrainingSummary
{
    public static void Print(Booster model, TrainingProgress? lastScored, string destination, Terminal terminal)
    {
        string best = model.BestIteration is null ? "" : ", up to the best";
        terminal.Output.WriteLine(
            $"Saved {destination}: {Phrases.Count(model.Rounds, "round")} of {model.Objective.ToXGBoostName()}{best}.");
        if (model.FitReport is { } fit)
        {
            FitView.Print(fit, model.Schema.RowCount, terminal);
            return;
        }

        // After early stopping, or with no round left to resume, the model's last round is not the last one shown.
        IEnumerable<MetricScore> scores = lastScored?.Round == model.Rounds - 1
            ? lastScored.Scores
            : from history in model.History
              let score = history.ScoreAfter(model.Rounds)
              where score is not null
              select new MetricScore(history.Set, history.Metric, score.Value);
        terminal.Table(scores.Select(score => new[] { score.Set, score.Metric, Wording.Score(score.Value) }));
    }

    public static void PrintJson(
        Booster model, string destination, long? rows, JsonObject seconds, Terminal terminal) =>
        new JsonObject
        {
            ["model"] = destination,
            ["objective"] = model.Objective.ToXGBoostName(),
            ["rows"] = rows,
            ["features"] = Json.Strings(model.FeatureNames),
            ["classes"] = Json.Strings(model.ClassNames),
            ["rounds"] = model.Rounds,
            ["best_iteration"] = model.BestIteration,
            ["metrics"] = Curves(model, PlainTraining.ValidationName, SparkTraining.ValidationName),
            ["train_metrics"] = Curves(model, PlainTraining.TrainingName),
            ["fit"] = FitView.ToJson(model.FitReport),
            ["seconds"] = seconds,
        }.Print(terminal);

    private static JsonObject Curves(Booster model, params string[] sets) => Json.Object(model.History
        .Where(history => sets.Contains(history.Set))
        .Select(history => (history.Metric, (JsonNode?)Json.Numbers(history.Values))));
}
