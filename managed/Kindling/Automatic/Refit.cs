using Kindling.Models;

namespace Kindling;

/// <summary>Grows the members of a blend on all the rows, each as plain training would.</summary>
internal static class Refit
{
    /// <param name="data">The rows, or a worker's share of them.</param>
    /// <param name="plan">Has what the caller set.</param>
    /// <param name="baseScores">Those that every member starts from.</param>
    /// <param name="members">They gain their rounds, on the calling thread.</param>
    /// <param name="advanced">Told after each.</param>
    /// <param name="cancellation">Stops it between trees.</param>
    public static void Run(
        DMatrix data,
        TrainingPlan plan,
        float[] baseScores,
        Member[] members,
        Action advanced,
        CancellationToken cancellation)
    {
        Member[] unfinished = Array.FindAll(members, member => !member.IsFinished);
        ThreadShare share = ThreadShare.For(Math.Max(1, unfinished.Length), plan, data);
        IEnumerable<(Member, Tree[])> Job(Member member)
        {
            TrainingPlan own = plan.WithThreads(share.Each).Choosing(member.Choice.Parameters, member.Choice.Rounds);
            using var trainer = new Trainer(
                member.Grown.Count == 0 ? own : own.After(member.Grown, baseScores), data, [], cancellation);
            while (trainer.Rounds < own.EndRound)
            {
                cancellation.ThrowIfCancellationRequested();
                trainer.Boost();
                yield return (member, trainer.LastRound());
            }
        }

        foreach ((Member member, Tree[] round) in JobQueue.Run(unfinished.Select(Job), share.AtOnce))
        {
            member.Grown.Add(round);
            advanced();
        }
    }
}
