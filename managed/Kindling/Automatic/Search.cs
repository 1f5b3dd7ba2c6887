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

    private bool HasOwnRate => plan.Options.Values.IsSet(BoosterParameters.LearningRate);

    /// <param name="sample">What the folds were cut from.</param>
    /// <param name="report">Told of each trial that ends.</param>
    /// <param name="cancellation">Stops it between trees.</param>
    public FitReport Run(SearchSample sample, Action<FitProgress> report, CancellationToken cancellation)
    {
        float[] constant = TryConstant(cancellation);
        report(Progress([]));
        double rate = ChooseRate(cancellation);
        string[][] parameters = [.. _budget.Candidates.Select((one, place) => one.ParametersFor(plan, rate, place))];
        TryAll(parameters, () => report(Progress(parameters)), cancellation);

        Judges<Standing>[] results = Array.ConvertAll(parameters, chosen => trials[Key(chosen)]);
        Judges<Blend> blends = ChooseBlends(results);
        double growth = sample.Rows.Count / sample.Share / holdOut.Folds.Average(fold => fold.Training.RowCount);
        FitCandidate Describe(Candidate candidate, int index)
        {
            double? own = HasOwnRate ? null : rate * candidate.RateFactor / LearningRates.Unit(plan);
            (double factor, int rounds) =
                LearningRates.ForMoreRows(own, results[index].Both.Rounds, growth, _budget);
            return new FitCandidate(
                candidate.Name,
                blends.Both.WeightOf(index),
                rounds,
                holdOut.Score(results[index].Both.Margins),
                candidate.ParametersFor(plan, rate * factor, index));
        }

        float[] honest = holdOut.Cross(blends.Select(blend => blend.Margins));
        (double score, double ofConstant) = (holdOut.Score(honest), holdOut.Score(constant));
        if (!(holdOut.Metric.HigherIsBetter ? score > ofConstant : score < ofConstant))
        {
            fit.Logger?.NoBetterThanAConstant(holdOut.Metric.Name);
        }

        return new FitReport(
            fit.Effort,
            holdOut.Metric.Name,
            score,
            ofConstant,
            holdOut.Kind,
            holdOut.RowCount,
            sample.Rows.Count,
            [.. _budget.Candidates.Select(Describe)]);
    }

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
            $"The held-out rows are too few or too alike to be scored by {holdOut.Metric.Name}. "
            + "Train for a number of rounds instead.");
    }

    private double ChooseRate(CancellationToken cancellation)
    {
        if (HasOwnRate)
        {
            return plan.Options.LearningRate;
        }

        double highest = LearningRates.Highest(_budget, holdOut.Folds[0].Training.RowCount);
        if (highest == _budget.LowestRate)
        {
            return highest * LearningRates.Unit(plan);
        }

        const int Patience = 15;
        string[] rough = Candidate.Middle.ParametersFor(plan, LearningRates.ForTheRoughTrial(plan), place: 0);

        // After so many rounds, the rate is the highest anyway.
        int most = (int)Math.Ceiling(_budget.Rounds * highest / LearningRates.OfTheRoughTrial);
        int rounds = new Trial(holdOut, plan.Choosing(rough, most), Patience).Steps(cancellation).Last()!.Both.Rounds;
        return LearningRates.ToReach(rounds, _budget, highest) * LearningRates.Unit(plan);
    }

    /// <summary>Workers take the trials in turn.</summary>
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
        int patience = fit.EarlyStoppingRounds ?? _budget.Patience;
        IEnumerable<(string[], Judges<Standing>?)> Job(string[] chosen) =>
            new Trial(holdOut, plan.WithThreads(share.Each).Choosing(chosen, mostRounds), patience)
                .Steps(cancellation).Select(best => (chosen, best));

        var exchange = new TrialExchange(fit.Worker, trials, ended);
        foreach ((string[] chosen, Judges<Standing>? best) in JobQueue.Run(own.Select(Job), share.AtOnce))
        {
            exchange.Step(Key(chosen), best);
        }

        while (!candidates.Select(Key).All(trials.ContainsKey))
        {
            exchange.Meet();
        }
    }

    private Judges<Blend> ChooseBlends(Judges<Standing>[] results)
    {
        Blend Choose(Func<Judges<Standing>, Standing> standing, Func<Judges<double>, double> loss) => Blend.Choose(
            [.. results.Select(result => standing(result).Margins)],
            _budget.Picks,
            margins => loss(holdOut.Losses(margins)));

        return new(
            Choose(result => result.FirstHalf, loss => loss.FirstHalf),
            Choose(result => result.SecondHalf, loss => loss.SecondHalf),
            Choose(result => result.Both, loss => loss.Both));
    }

    private FitProgress Progress(string[][] candidates)
    {
        Standing[] ended = [.. candidates.Select(Key).Where(trials.ContainsKey).Select(key => trials[key].Both)];
        double best = ended.MinBy(standing => standing.Loss) is { } leader ? holdOut.Score(leader.Margins) : double.NaN;
        return new FitProgress(FitStage.Searching, ended.Length, _budget.Candidates.Length, holdOut.Metric.Name, best);
    }
}
