namespace Kindling;

/// <summary>Tries the candidates on held-out rows, and chooses their rounds and their blend.</summary>
/// <param name="plan">For coded rows.</param>
/// <param name="holdOut">Those rows.</param>
/// <param name="fit">What was asked for.</param>
/// <param name="trials">Those that have ended, by their parameters. It gains the others.</param>
internal sealed class Search(
    TrainingPlan plan, HoldOut holdOut, AutomaticOptions fit, Dictionary<string, Judges<Standing>> trials)
{
    private readonly SearchBudget _budget = SearchBudget.Of(fit.Effort);

    /// <param name="allRows">Those that the refit will have.</param>
    /// <param name="searchedRows">Those of the sample.</param>
    /// <param name="report">Told of each trial that ends.</param>
    /// <param name="cancellation">Stops it between trees.</param>
    public FitReport Run(long allRows, int searchedRows, Action<FitProgress> report, CancellationToken cancellation)
    {
        float[] constant = TryConstant(cancellation);
        report(Progress([], _budget.Candidates.Length));
        double rate = ChooseRate(cancellation);
        Candidate[] candidates =
            [.. _budget.Candidates.DistinctBy(candidate => Key(candidate.ParametersFor(plan, rate)))];
        string[][] parameters = Array.ConvertAll(candidates, candidate => candidate.ParametersFor(plan, rate));
        TryAll(parameters, () => report(Progress(parameters, parameters.Length)), cancellation);

        Judges<Standing>[] results = Array.ConvertAll(parameters, chosen => trials[Key(chosen)]);
        Blend BlendFor(Func<Judges<Standing>, Standing> standing, Func<Judges<double>, double> loss) => Blend.Choose(
            [.. results.Select(result => standing(result).Margins)], _budget.Picks, margins =>
                loss(holdOut.Losses(margins)));
        var blends = new Judges<Blend>(
            BlendFor(result => result.FirstHalf, loss => loss.FirstHalf),
            BlendFor(result => result.SecondHalf, loss => loss.SecondHalf),
            BlendFor(result => result.Both, loss => loss.Both));

        double growth = allRows / holdOut.Folds.Average(fold => fold.Training.RowCount);
        FitCandidate Describe(Candidate candidate, int index)
        {
            (double factor, int rounds) = LearningRates.ForMoreRows(
                rate * candidate.RateFactor / LearningRates.Unit(plan), results[index].Both.Rounds, growth, !HasOwnRate);
            return new FitCandidate(
                candidate.Name,
                blends.Both.WeightOf(index),
                rounds,
                holdOut.Score(results[index].Both.Margins),
                candidate.ParametersFor(plan, rate * factor));
        }

        return new FitReport(
            fit.Effort,
            holdOut.Metric.Name,
            holdOut.Score(holdOut.Cross(blends.Select(blend => blend.Margins))),
            holdOut.Score(constant),
            holdOut.Kind,
            holdOut.RowCount,
            searchedRows,
            [.. candidates.Select(Describe)]);
    }

    private bool HasOwnRate => plan.Options.Values.IsSet(BoosterParameters.LearningRate);

    private static string Key(string[] parameters) => string.Join(' ', parameters);

    /// <summary>Also finds whether the metric can be told on these rows, as AUC cannot without both classes.</summary>
    private float[] TryConstant(CancellationToken cancellation)
    {
        float[] margins = new Trial(holdOut, plan.ForAConstant(), patience: 1).Steps(cancellation).Last()!.Both.Margins;
        bool IsDefined() => double.IsFinite(holdOut.Losses(margins).Both);
        if (!IsDefined())
        {
            holdOut.Metric = Metric.DefaultFor(plan.Start.Objective);
        }

        return IsDefined() ? margins : throw new DataValidationException(
            $"The held-out rows are too few or too alike to be scored by {holdOut.Metric.Name}. Give the number of rounds.");
    }

    private double ChooseRate(CancellationToken cancellation)
    {
        if (HasOwnRate)
        {
            return plan.Options.LearningRate;
        }

        if (_budget.LowestRate == _budget.HighestRate)
        {
            return _budget.LowestRate * LearningRates.Unit(plan);
        }

        const int Patience = 15;
        string[] rough = Candidate.Middle.ParametersFor(plan, LearningRates.ForTheRoughTrial(plan));
        var trial = new Trial(holdOut, plan.Choosing(rough, _budget.RoughRounds), Patience);
        return LearningRates.Choose(plan, _budget, trial.Steps(cancellation).Last()!.Both.Rounds);
    }

    /// <summary>Workers take the trials in turn, and then share their results.</summary>
    private void TryAll(string[][] candidates, Action ended, CancellationToken cancellation)
    {
        string[][] own =
        [
            .. candidates.Where(chosen => !trials.ContainsKey(Key(chosen)))
                .Where((_, index) => fit.Worker is not { } worker || index % worker.Count == worker.Rank),
        ];
        ThreadShare share = ThreadShare.For(Math.Max(1, own.Length), plan, holdOut.Folds[0].Training);

        // The caller's own rate may be too low for the usual rounds.
        int mostRounds = HasOwnRate ? SearchBudget.MostRoundsAtAnyRate : _budget.MostRounds;
        IEnumerable<(string Key, Judges<Standing> Best)?> Job(string[] chosen) =>
            new Trial(holdOut, plan.WithThreads(share.Each).Choosing(chosen, mostRounds), fit.EarlyStoppingRounds
                ?? _budget.Patience)
                .Steps(cancellation).Select(
                    best => best is null ? ((string, Judges<Standing>)?)null : (Key(chosen), best));

        foreach ((string Key, Judges<Standing> Best)? step in JobQueue.Run(own.Select(Job), share.AtOnce))
        {
            if (step is var (key, best))
            {
                trials[key] = best;
                ended();
            }
        }

        if (fit.Worker?.Gather(trials, FitRecord.FitJson.Default.Trials) is { } all)
        {
            all.SelectMany(results => results).ToList().ForEach(result => trials.TryAdd(result.Key, result.Value));
            ended();
        }
    }

    private FitProgress Progress(string[][] candidates, int total)
    {
        Standing[] ended = [.. candidates.Select(Key).Where(trials.ContainsKey).Select(key => trials[key].Both)];
        double best = ended.MinBy(standing => standing.Loss) is { } leader ? holdOut.Score(leader.Margins) : double.NaN;
        return new FitProgress(FitStage.Searching, ended.Length, total, holdOut.Metric.Name, best);
    }
}
