using Kindling.Distributed;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>
/// Searches for a blend on held-out rows, and refits it on them all. It keeps the checkpoints of both.
/// </summary>
internal sealed class AutomaticFit
{
    private readonly DMatrix _data;
    private readonly AutomaticOptions _fit;
    private readonly TrainingPlan _plan;
    private readonly CancellationToken _cancellation;
    private readonly CheckpointWriter? _checkpoints;
    private readonly Profiles _profiles;
    private readonly Model _empty;
    private readonly SearchSample _sample;
    private readonly CodedRows? _validation;
    private readonly Dictionary<string, string> _request;

    // All that a checkpoint holds: first the trials, and then the report and the members.
    private readonly Dictionary<string, Judges<Standing>> _trials = [];
    private FitReport? _report;
    private Member[] _members = [];

    private AutomaticFit(DMatrix data, BoosterOptions options, AutomaticOptions fit, CancellationToken cancellation)
    {
        (_data, _fit, _cancellation) = (data, fit, cancellation);
        SearchBudget budget = SearchBudget.Of(fit.Effort);
        Check(data, options, fit);
        _plan = new TrainingPlan(data, options, rounds: 0, fit.AsTraining(), cancellation);
        if (fit.CheckpointPath is { } path && fit.Worker?.Rank is null or 0)
        {
            CheckpointWriter.Check(path, fit.ResumeFrom, fit.ModelPath);
            _checkpoints = new CheckpointWriter(path, _plan.Training, TimeProvider.System);
        }

        // Bad data is refused here, where its rows still have the caller's numbers.
        using (var trainer = new Trainer(_plan, data, [.. _plan.Training.Validation], cancellation))
        {
            (_profiles, _empty) = (trainer.Profiles, trainer.Snapshot(0) with { Trees = [] });
        }

        int most = fit.MostSearchedRows ?? budget.MostRows(_profiles.EntriesPerRow + _empty.OutputCount);
        _sample = SearchSample.Draw(data, _plan.Start, fit, most, options.Seed);
        _validation = fit.Validation is not { } given ? null : SearchSample.Draw(
            given, _plan.Start with { Features = _profiles.ForAnyTree() }, fit, most, options.Seed).Rows;
        _request = FitRequest.Describe(_empty, fit, _sample, _validation);
    }

    public static Booster Run(
        DMatrix data, BoosterOptions options, AutomaticOptions fit, CancellationToken cancellation)
    {
        AutomaticFit? run = null;
        try
        {
            run = new AutomaticFit(data, options, fit, cancellation);
            return new Booster(run.Fit());
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            run?.SaveIfAdvanced();
            throw new TrainingCanceledException(
                run?.HasAdvanced == true ? new Booster(run.Unfinished()) : null, cancellation);
        }
        catch (Exception error)
        {
            fit.Worker?.Abort(error.Message);
            run?.SaveIfAdvanced();
            throw;
        }
    }

    /// <summary>Whether this call has done work that is worth keeping.</summary>
    private bool HasAdvanced { get; set; }

    private static void Check(DMatrix data, BoosterOptions options, AutomaticOptions fit)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(
            fit.EarlyStoppingRounds ?? 1, nameof(fit.EarlyStoppingRounds));
        FoldUnits.CheckGroupIds(data.Targets, fit.GroupIds);
        string? fault =
            options.DropRate > 0 || options.DropAtLeastOne
                ? "Dropout changes earlier trees, so no round can be found to be the best. Give the number of rounds."
            : new[] { fit.Validation is not null, !fit.GroupIds.IsEmpty, !fit.Times.IsEmpty }.Count(
                isGiven => isGiven) > 1
                ? "Validation rows, groups and times each decide which rows are held out, so give only one of them."
            : fit.Validation == data ? "The validation rows are the training rows, so they are not held out."
            : !fit.Times.IsEmpty && fit.Times.Length != data.RowCount
                ? Invariant($"There are {fit.Times.Length} times for {data.RowCount} rows.")
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }

        if (fit.Times.Span.IndexOf(double.NaN) is >= 0 and var row)
        {
            throw new DataValidationException("The time is missing.", row);
        }
    }

    private Model Fit()
    {
        if (Agreement.ShareCheckpoint(_fit.Worker, _fit.ResumeFrom) is { } earlier && Resume(earlier))
        {
            return RunRecord.RemoveFrom(earlier);
        }

        if (_report is null)
        {
            _report = Search();
            _members = [.. Chosen(_report).Select(choice => new Member(choice, []))];
        }

        int total = _members.Sum(member => member.Choice.Rounds);
        void Advanced() => Report(new FitProgress(
            FitStage.Refitting, _members.Sum(member => member.Grown.Count), total, _report.Metric, _report.Score));
        Refit.Run(_data, _plan, _empty.BaseScores, _members, Advanced, _cancellation);

        Model model = new FitRecord(_request) { Report = _report }.AddTo(BlendedModel.WithoutWeights(Joined()));
        _checkpoints?.Save(new RunRecord(total, Finished: true), () => model);
        return model;
    }

    private static FitCandidate[] Chosen(FitReport report) =>
        [.. report.Candidates.Where(candidate => candidate.Weight > 0)];

    /// <summary>Takes up an earlier call's work, and tells whether that is all.</summary>
    private bool Resume(Model earlier)
    {
        FitRecord record = FitRequest.Match(earlier, _request, _fit.ResumeFrom);
        record.Trials?.ToList().ForEach(trial => _trials.Add(trial.Key, trial.Value));
        _report = record.Report;
        _members =
            record is { Report: { } report, Grown: { } grown } ? BlendedModel.Part(earlier, Chosen(report), grown) : [];
        return record.IsFinished;
    }

    private FitReport Search()
    {
        long seed = _plan.Options.Seed;
        HoldOutPlan rows = _validation is not null ? HoldOutPlan.Given(_sample.Rows, _validation, seed, _cancellation)
            : _sample.Times.Length > 0 ? HoldOutPlan.ByTime(_sample, seed, _cancellation)
            : HoldOutPlan.AtRandom(
                _sample, SearchBudget.Of(_fit.Effort).FoldsFor(_sample.Rows.Count), seed, _cancellation);
        using var holdOut =
            new HoldOut(rows, _empty, _plan.Metrics.LastOrDefault() ?? Metric.DefaultFor(_empty.Objective));
        return new Search(_plan.ForCodes(_sample.Rows.Features), holdOut, _fit, _trials)
            .Run(_empty.Schema.RowCount!.Value, _sample.Rows.Count, Report, _cancellation);
    }

    private void Report(FitProgress progress)
    {
        HasAdvanced |= progress.Finished > 0;
        if (HasAdvanced && _checkpoints?.IsDue(progress.Stage == FitStage.Searching ? 0 : progress.Finished) == true)
        {
            SaveIfAdvanced();
        }

        _fit.Progress?.Report(progress);
        _cancellation.ThrowIfCancellationRequested();
    }

    private void SaveIfAdvanced()
    {
        if (HasAdvanced)
        {
            _checkpoints?.Save(
                new RunRecord(_members.Sum(member => member.Choice.Rounds), Finished: false), Unfinished);
        }
    }

    private Model Unfinished() => new FitRecord(_request)
    {
        Trials =
            _report is null ? new SortedDictionary<string, Judges<Standing>>(_trials, StringComparer.Ordinal) : null,
        Report = _report,
        Grown = _report is null ? null : Array.ConvertAll(_members, member => member.Grown.Count),
    }.AddTo(Joined());

    private Model Joined()
    {
        Model model = BlendedModel.Join(_empty, _members);
        return model with { Schema = _profiles.Describe(model.UsedFeatures()) };
    }
}
