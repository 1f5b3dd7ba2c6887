namespace Kindling;

/// <summary>Trains one candidate on every fold in step, until its held-out loss stops falling.</summary>
/// <param name="holdOut">The rows.</param>
/// <param name="plan">The candidate, for coded rows. Its rounds are the most to try.</param>
/// <param name="patience">The rounds to go on after the best.</param>
internal sealed class Trial(HoldOut holdOut, TrainingPlan plan, int patience)
{
    // The loss is flat near its lowest, so later rounds are scored less often.
    private const int RoundsPerRoundSkipped = 16;
    private const int MostRoundsBetweenScores = 10;

    // A smaller share of all the gain so far is not worth the rounds, in training or in every prediction.
    private const double LeastShareOfGain = 1e-4;

    /// <summary>Gives null after each step, and at the end the best standing for each judge.</summary>
    public IEnumerable<Judges<Standing>?> Steps(CancellationToken cancellation)
    {
        List<Trainer> trainers = [];
        try
        {
            trainers.AddRange(
                holdOut.Folds.Select(fold => new Trainer(plan, fold.Training, fold.Halves, cancellation)));
            Judges<Standing> best = Advance(trainers, 1, cancellation);
            Judges<Standing> first = best;
            while (trainers[0].Rounds is var done && done < plan.EndRound && done - best.Both.Rounds < patience)
            {
                yield return null;
                int step = Math.Min(1 + (done / RoundsPerRoundSkipped), MostRoundsBetweenScores);
                Judges<Standing> now = Advance(trainers, Math.Min(step, plan.EndRound - done), cancellation);
                best = new(
                    Better(first.FirstHalf, best.FirstHalf, now.FirstHalf),
                    Better(first.SecondHalf, best.SecondHalf, now.SecondHalf),
                    Better(first.Both, best.Both, now.Both));
            }

            yield return best;
        }
        finally
        {
            trainers.ForEach(trainer => trainer.Dispose());
        }
    }

    private static Standing Better(Standing first, Standing best, Standing now) =>
        best.Loss - now.Loss > LeastShareOfGain * (first.Loss - best.Loss) ? now : best;

    private Judges<Standing> Advance(List<Trainer> trainers, int rounds, CancellationToken cancellation)
    {
        foreach (Trainer trainer in trainers)
        {
            for (int round = 0; round < rounds; round++)
            {
                cancellation.ThrowIfCancellationRequested();
                trainer.Boost();
            }
        }

        List<float> pooled = [];
        trainers.ForEach(trainer => pooled.AddRange(trainer.Margins(0)));
        trainers.ForEach(trainer => pooled.AddRange(trainer.Margins(1)));
        float[] margins = [.. pooled];
        return holdOut.Losses(margins).Select(loss => new Standing(trainers[0].Rounds, loss, margins));
    }
}
