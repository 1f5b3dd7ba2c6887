using Kindling.Distributed;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// Searches for a blend on held-out rows, and refits it on them all. It keeps the checkpoints of both.
/// </summary>
internal sealed class AutomaticFit
{
    private readonly DMatrix _data;
    private readonly AutomaticOptions _fit;
    private readonly SearchBudget _budget;
    private readonly TrainingPlan _plan;
    private readonly CancellationToken _cancellation;
    private readonly CheckpointWriter? _checkpoints;
    private readonly Profiles _profiles;
    private readonly Model _empty;
    private readonly SearchSample _sample;
    private readonly CodedRows? _validation;
    private readonly Dictionary<string, string> _request;

    // All that a checkpoint holds: first the trials, and then the report and the members.
    private Dictionary<string, Judges<Standing>> _trials = [];
    private FitReport? _report;
    private Member[] _members = [];

    // Whether this call has done work that is worth keeping.
    private bool _hasAdvanced;

    private AutomaticFit(DMatrix data, BoosterOptions options, AutomaticOptions fit, CancellationToken cancellation)
    {
        (_data, _fit, _cancellation) = (data, fit, cancellation);
        _budget = SearchBudget.Of(fit.Effort);
        FitRequest.Check(data, options, fit);
        _plan = new TrainingPlan(data, options, rounds: 0, fit.AsTraining(), cancellation);
        if (fit is { CheckpointPath: { } path, Worker: null or { Rank: 0 } })
        {
            CheckpointWriter.Check(path, fit.ResumeFrom, fit.ModelPath);
            _checkpoints = new CheckpointWriter(path, _plan.Training, TimeProvider.System);
        }

        // Bad data is refused here, where its rows still have the caller's numbers.
        using (var trainer = new Trainer(_plan, data, [.. _plan.Training.Validation], cancellation))
        {
            (_profiles, _empty) = (trainer.Profiles, trainer.Snapshot(0) with { Trees = [] });
        }

        int most = fit.MostSearchedRows ?? _budget.MostRows(_profiles.EntriesPerRow, _empty.OutputCount);
        _sample = SearchSample.Draw(data, _plan.Start, fit, most, options.Seed);
        _validation = fit.Validation is not { } given ? null : SearchSample.Draw(
            given, _plan.Start with { Features = _profiles.ForAnyTree() }, fit, most / 2, options.Seed).Rows;
        _request = FitRequest.Describe(_empty, fit, _sample, _validation);
    }

    private int TotalRounds => _members.Sum(member => member.Choice.Rounds);

    public static Booster Run(
        DMatrix data, BoosterOptions options, AutomaticOptions fit, CancellationToken cancellation)
    {
        AutomaticFit? run = null;
        try
        {
            run = new AutomaticFit(data, options, fit, cancellation);
            return new Booster(run.Fit());
        }
        catch (Exception error)
            when (error is OperationCanceledException or DistributedException && cancellation.IsCancellationRequested)
        {
            fit.Worker?.Abort("It was cancelled.");
            run?.SaveIfAdvanced();
            throw new TrainingCanceledException(
                run?._hasAdvanced == true ? new Booster(run.Unfinished()) : null, cancellation);
        }
        catch (Exception error)
        {
            fit.Worker?.Abort(error.Message);
            run?.SaveIfAdvanced();
            throw;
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

        int Grown() => _members.Sum(member => member.Grown.Count);
        void Advanced() => Report(new(FitStage.Refitting, Grown(), TotalRounds, _report.Metric, _report.Score));
        Refit.Run(_data, _plan, _empty.BaseScores, _members, Advanced, _cancellation);

        Model model = new FitRecord(_request) { Report = _report }.AddTo(BlendedModel.WithoutWeights(Joined()));
        _checkpoints?.Save(new RunRecord(TotalRounds, Finished: true), () => model);
        return model;
    }

    private static FitCandidate[] Chosen(FitReport report) =>
        [.. report.Candidates.Where(candidate => candidate.Weight > 0)];

    /// <summary>Takes up an earlier call's work, and tells whether that is all.</summary>
    private bool Resume(Model earlier)
    {
        FitRecord record = FitRequest.Match(earlier, _request, _fit.ResumeFrom);
        (_trials, _report) = (record.Trials ?? [], record.Report);
        if (record is { Report: { } report, Grown: { } grown })
        {
            _members = BlendedModel.Part(earlier, Chosen(report), grown);
        }

        return record.IsFinished;
    }

    private FitReport Search()
    {
        long seed = _plan.Options.Seed;
        HoldOutPlan rows = _validation is not null ? HoldOutPlan.Given(_sample.Rows, _validation, seed, _cancellation)
            : _sample.Times.Length > 0 ? HoldOutPlan.ByTime(_sample, seed, _cancellation)
            : HoldOutPlan.AtRandom(_sample, _budget, seed, _cancellation);
        using var holdOut =
            new HoldOut(rows, _empty, _plan.Metrics.LastOrDefault() ?? Metric.DefaultFor(_empty.Objective));
        return new Search(_plan.ForCodes(_sample.Rows.Features), holdOut, _fit, _trials)
            .Run(_sample, Report, _cancellation);
    }

    private void Report(FitProgress progress)
    {
        _hasAdvanced |= progress.Finished > 0;

        // A trial is worth many rounds, so each may have a checkpoint.
        if (_checkpoints?.IsDue(progress.Stage == FitStage.Searching ? 0 : progress.Finished) == true)
        {
            SaveIfAdvanced();
        }

        _fit.Progress?.Report(progress);
        _cancellation.ThrowIfCancellationRequested();
    }

    private void SaveIfAdvanced()
    {
        if (_hasAdvanced)
        {
            _checkpoints?.Save(new RunRecord(TotalRounds, Finished: false), Unfinished);
        }
    }

    private Model Unfinished() => new FitRecord(_request)
    {
        Trials = _report is null ? _trials : null,
        Report = _report,
        Grown = _report is null ? null : Array.ConvertAll(_members, member => member.Grown.Count),
    }.AddTo(Joined());

    private Model Joined()
    {
        Model model = BlendedModel.Join(_empty, _members);
        return model with { Schema = _profiles.Describe(model.UsedFeatures()) };
    }
}
