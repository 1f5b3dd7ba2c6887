using Kindling.Models;

namespace Kindling;

/// <summary>
/// Tells two reasons to resume apart. One is to finish the run that wrote the file, which needs that run's rows and
/// parameters. The other is to give a finished model more rounds, on any rows. Whatever is neither is refused, since
/// the result would pass for a model of this run's rows and parameters.
/// </summary>
/// <param name="plan">This run.</param>
/// <param name="earlier">What it resumes from.</param>
internal sealed class Resumption(TrainingPlan plan, Model earlier)
{
    private readonly RunRecord? _run = RunRecord.Of(earlier);
    private readonly MetricHistory[] _history = earlier.History();

    private TrainingOptions Training => plan.Training;

    /// <summary>Whether the same call starts afresh when there is no file, so that it may be a rerun.</summary>
    private bool ReplacesItsStart => ReplacesCheckpoint || Destination.AreSame(Training.ResumeFrom, Training.ModelPath);

    private bool ReplacesCheckpoint => Destination.AreSame(Training.ResumeFrom, Training.CheckpointPath);

    /// <summary>A model that stopped early and is no checkpoint does not show what its run was asked for.</summary>
    private bool AsksForMore => plan.EndRound > (_run?.Rounds ?? earlier.RoundCount)
        && !(_run is null && earlier.BestIteration() is not null && ReplacesItsStart);

    /// <summary>Gives the scoreboard to go on with: the earlier run's, if its scores compare with this one's.</summary>
    /// <param name="trainer">Has binned the rows, and grown nothing.</param>
    /// <param name="columns">This run's <see cref="RunRecord.Columns"/>.</param>
    public Scoreboard Check(Trainer trainer, string columns)
    {
        if (earlier.Schema.DataDigest is not { } digest)
        {
            return plan.EndRound > earlier.RoundCount
                ? plan.NewScoreboard(carriesOn: OtherScores() is null)
                : throw Refuse("does not record its rows, and has all the rounds that are asked for");
        }

        bool hasSameRows = digest == trainer.Snapshot(0).Schema.DataDigest;
        string? otherScores = OtherScores();
        string? otherData =
            hasSameRows ? otherScores ?? OtherHeldOutRows(trainer) : "was trained on other rows, labels or weights";
        if ((otherData ?? OtherParameter() ?? OtherRequest(columns)) is not { } difference)
        {
            return plan.NewScoreboard(carriesOn: true);
        }

        if (_run is { Finished: false } || ReplacesCheckpoint || !AsksForMore)
        {
            throw Refuse(difference);
        }

        // A checkpoint of these very rows insists on its scores, and the scoreboard says which it lacks.
        bool isScoredOtherwise = _run is not null && hasSameRows && otherScores is not null;
        Scoreboard board = plan.NewScoreboard(carriesOn: otherData is null || isScoredOtherwise);

        // That the earlier parameters had stalled is no reason to stop the new ones.
        return board.IsFinished ? plan.NewScoreboard(carriesOn: false) : board;
    }

    private static string Show(IEnumerable<string> series) => string.Join(", ", series.DefaultIfEmpty("nothing"));

    private ArgumentException Refuse(string difference) => new(
        $"Cannot resume from {Training.ResumeFrom ?? "the first worker's checkpoint"}: it {difference}. "
        + "To start afresh, delete it or choose another name. To add to its trees, convert it to a new model file, "
        + $"and resume that with more than {Phrases.Count(earlier.RoundCount, "round")}.");

    /// <summary>The scores of the training rows decide nothing, so they may come and go.</summary>
    private string? OtherScores()
    {
        string[] recorded =
        [
            .. _history.Where(series => series.Set != Scoreboard.TrainingSet)
                .Select(series => $"{series.Set} {series.Metric}"),
        ];
        string[] planned =
        [
            .. Training.Validation.Where(set => set.Name != Scoreboard.TrainingSet)
                .SelectMany(set => plan.MetricNames.Select(metric => $"{set.Name} {metric}")),
        ];
        return recorded.SequenceEqual(planned) ? null : $"scored {Show(recorded)}, but this run scores {Show(planned)}";
    }

    /// <summary>A score has the same bits everywhere, so the same held-out rows must give the recorded one.</summary>
    private string? OtherHeldOutRows(Trainer trainer)
    {
        bool Differs(ValidationSet set, int index) =>
            plan.Metrics.Zip(trainer.Score(index..(index + 1))).Any(now =>
                LastScore(set.Name, now.First.Name) is { } recorded && !recorded.Equals(now.Second));

        return Training.Validation.Where(Differs).Any() ? "was scored on other held-out rows" : null;
    }

    private double? LastScore(string set, string metric) =>
        Array.Find(_history, series => (series.Set, series.Metric) == (set, metric)) is { } found
            ? found.Values.Cast<double?>().ElementAtOrDefault(earlier.RoundCount - 1 - found.FirstRound)
            : null;

    private string? OtherParameter()
    {
        IReadOnlyDictionary<string, string> kept = earlier.KeptParameters();
        IReadOnlyDictionary<string, string> inherited = plan.Start.KeptParameters();
        foreach (string name in inherited.Keys.Union(kept.Keys).Union(plan.GivenParameters.Keys))
        {
            // An earlier base score outranks a given one, so only what was given shows that it has changed.
            string usual = BoosterParameters.Table.Find(name)!.Default;
            string before = kept.GetValueOrDefault(name, usual);
            if (before != (plan.GivenParameters.GetValueOrDefault(name) ?? inherited.GetValueOrDefault(name, usual)))
            {
                return $"was trained with {name}={before}";
            }
        }

        return null;
    }

    /// <summary>
    /// The file decides the columns, and the parameters that are not given. But a rerun that has nothing to train must
    /// not answer a changed request with the old model.
    /// </summary>
    private string? OtherRequest(string columns)
    {
        if (_run is not { Finished: true } || !ReplacesCheckpoint || AsksForMore)
        {
            return null;
        }

        IReadOnlyDictionary<string, string> kept = earlier.KeptParameters();
        bool IsLeftOut(string name) =>
            !plan.GivenParameters.ContainsKey(name) && kept[name] != BoosterParameters.Table.Find(name)!.Default;

        return kept.Keys.FirstOrDefault(IsLeftOut) is { } leftOut ? $"was trained with {leftOut}={kept[leftOut]}"
            : _run.Columns != columns ? "was trained with other columns"
            : null;
    }
}
