namespace Kindling;

/// <summary>What an <see cref="Effort"/> may spend. It is counted in rows and rounds, and never by the clock.</summary>
internal sealed record SearchBudget
{
    public const int MostRoundsAtAnyRate = 10_000;

    // A wide table's sample has fewer rows, down to a hundredth.
    private const int ValuesInAUsualRow = 100;
    private const int ValuesPerOutput = 5;
    private const int MostRoundsPerUsual = 6;

    /// <summary>The slowest come first, so that threads finish together.</summary>
    public required Candidate[] Candidates { get; init; }

    /// <summary>The rounds that the learning rate aims at.</summary>
    public required int Rounds { get; init; }

    public required double LowestRate { get; init; }

    public required double HighestRate { get; init; }

    /// <summary>Further folds are tried until this many independent rows have been held out.</summary>
    public required int HeldOutRows { get; init; }

    /// <summary>The most that the search sees. All its folds together have at most twice as many.</summary>
    public required int SampledRows { get; init; }

    /// <summary>Of the <see cref="Blend"/>.</summary>
    public required int Picks { get; init; }

    public int MostRounds => MostRoundsPerUsual * Rounds;

    public int MostRoundsOnFarMoreRows => MostRounds / 2;

    public int Patience => Rounds / 5;

    public static SearchBudget Of(Effort effort) => effort switch
    {
        Effort.Quick => new()
        {
            Candidates = [Candidate.Sets, Candidate.Middle],
            Rounds = 100,
            LowestRate = 0.15,
            HighestRate = 0.15,
            HeldOutRows = 300,
            SampledRows = 100_000,
            Picks = 3,
        },
        Effort.Normal => new()
        {
            Candidates =
            [
                Candidate.Deep, Candidate.DeepRandom, Candidate.Shallow, Candidate.Middle, Candidate.Random,
                Candidate.Pairs,
            ],
            Rounds = 200,
            LowestRate = 0.04,
            HighestRate = 0.11,
            HeldOutRows = 1000,
            SampledRows = 250_000,
            Picks = 6,
        },
        Effort.Best => new()
        {
            Candidates =
            [
                Candidate.Deep, Candidate.DeepRandom, Candidate.DeepStatistics, Candidate.MiddleRandom,
                Candidate.Shallow, Candidate.Middle, Candidate.RandomSets, Candidate.Random, Candidate.Pairs,
            ],
            Rounds = 500,
            LowestRate = 0.03,
            HighestRate = 0.08,
            HeldOutRows = 5000,
            SampledRows = 500_000,
            Picks = 12,
        },
        _ => throw new ArgumentOutOfRangeException(nameof(effort), effort, "The effort must be quick, normal or best."),
    };

    /// <param name="rows">Those of the sample.</param>
    /// <param name="evidence">As how many independent rows they count.</param>
    public int FoldsFor(int rows, int evidence) => Math.Clamp(
        (int)Math.Ceiling((double)HeldOutRows * HoldOutPlan.FoldCount / Math.Max(1, evidence)),
        1,
        Math.Max(1, 2 * SampledRows / rows));

    public int MostRows(double entriesPerRow, int outputs) =>
        (int)(SampledRows * Math.Clamp(ValuesInAUsualRow / (entriesPerRow + (ValuesPerOutput * outputs)), 0.01, 1));
}
