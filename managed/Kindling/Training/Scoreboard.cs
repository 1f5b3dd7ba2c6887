using Kindling.Models;

namespace Kindling;

/// <summary>Keeps each round's scores, reports them, and decides when to stop.</summary>
internal sealed class Scoreboard
{
    /// <summary>The usual name of the scores of the training rows.</summary>
    public const string TrainingSet = "train";

    private readonly TrainingPlan _plan;
    private readonly (string Set, string Metric)[] _series;
    private readonly List<double[]> _rounds = [];
    private readonly int _firstRound;
    private readonly double _direction;

    public Scoreboard(TrainingPlan plan, IEnumerable<string> sets)
    {
        _plan = plan;
        _series = [.. sets.SelectMany(_ => plan.MetricNames, (set, metric) => (set, metric))];
        CheckEarlyStopping(plan.Training);
        bool? higherIsBetter = plan.Training.CustomMetrics.LastOrDefault()?.HigherIsBetter
            ?? plan.Metrics.LastOrDefault()?.HigherIsBetter;
        _direction = higherIsBetter == true ? 1 : -1;

        // The state of early stopping follows from the history, so a checkpoint needs nothing else.
        MetricHistory[] earlier = plan.Checkpoint is null ? [] : HistoryToResume(plan.Checkpoint);
        _firstRound = earlier.FirstOrDefault()?.FirstRound ?? plan.Start.RoundCount;
        while (NextRound < plan.Start.RoundCount)
        {
            Record(Array.ConvertAll(earlier, series => series.Values[_rounds.Count]));
        }
    }

    public int NextRound => _firstRound + _rounds.Count;

    /// <summary>Null without early stopping, or while every score has been NaN.</summary>
    public (int Round, double Score)? Best { get; private set; }

    public bool IsFinished => NextRound >= _plan.EndRound || IsStopped || HasStalled;

    public MetricHistory[] History => [.. _series.Select((series, index) =>
        new MetricHistory(series.Set, series.Metric, _firstRound, [.. _rounds.Select(scores => scores[index])]))];

    private bool IsStopped { get; set; }

    private bool HasStalled => NextRound - 1 - Best?.Round >= _plan.Training.EarlyStoppingRounds;

    public void Record(double[] scores)
    {
        if (_plan.Training.EarlyStoppingRounds is not null && !double.IsNaN(scores[^1])
            && (Best is not { } best || _direction * (scores[^1] - best.Score) > _plan.Training.EarlyStoppingTolerance))
        {
            Best = (NextRound, scores[^1]);
        }

        _rounds.Add(scores);
    }

    /// <summary>Tells the caller of the last round, and asks whether to stop.</summary>
    /// <param name="unrecorded">Each metric on the training rows, if they were scored only for this.</param>
    public void Report(params double[] unrecorded)
    {
        TrainingOptions training = _plan.Training;
        var progress = new TrainingProgress(
            NextRound - 1,
            _plan.EndRound,
            [
                .. _plan.MetricNames.Zip(unrecorded, (metric, value) => new MetricScore(TrainingSet, metric, value)),
                .. _series.Zip(_rounds[^1], (series, value) => new MetricScore(series.Set, series.Metric, value)),
            ]);
        foreach (MetricScore score in progress.Scores)
        {
            training.Logger?.Scored(progress.Round, score.Set, score.Metric, score.Value);
        }

        training.Progress?.Report(progress);
        IsStopped = training.ShouldStop?.Invoke(progress) ?? false;
        if (HasStalled)
        {
            training.Logger?.StoppedEarly(progress.Round, Best!.Value.Round);
        }
    }

    private void CheckEarlyStopping(TrainingOptions training)
    {
        if (training.EarlyStoppingRounds is not { } patience)
        {
            return;
        }

        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(patience, nameof(training.EarlyStoppingRounds));
        ArgumentOutOfRangeException.ThrowIfLessThan(
            training.EarlyStoppingTolerance, 0, nameof(training.EarlyStoppingTolerance));
        if (_series.Length == 0)
        {
            throw new ArgumentException("Early stopping needs a validation set and a metric.");
        }
    }

    private MetricHistory[] HistoryToResume(Model checkpoint)
    {
        static string Show(IEnumerable<(string Set, string Metric)> series) =>
            string.Join(", ", series.Select(one => $"{one.Set} {one.Metric}").DefaultIfEmpty("nothing"));

        MetricHistory[] history = checkpoint.History();
        (string, string)[] recorded = [.. history.Select(series => (series.Set, series.Metric))];
        if (recorded.Length > 0 && !recorded.SequenceEqual(_series))
        {
            // A run that held nothing out has no early stopping to carry on, so the history can start afresh.
            return history.All(series => series.Set == TrainingSet) ? [] : throw new ArgumentException(
                $"The checkpoint's run scored {Show(recorded)}, but this one scores {Show(_series)}. "
                + "Give the same validation sets and metrics, or resume from the model that the run returned.");
        }

        // A model cut back to its best round keeps the scores of later rounds, which resuming will make again.
        bool fits = history.All(series => series.FirstRound >= 0 && series.FirstRound == history[0].FirstRound
            && series.FirstRound <= checkpoint.RoundCount
            && (long)series.FirstRound + series.Values.Count >= checkpoint.RoundCount);
        return fits ? history : throw new ArgumentException(
            "The file is not a checkpoint: its history does not match its rounds. Use it as an initial model.");
    }
}
