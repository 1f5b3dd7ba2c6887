using static System.FormattableString;

namespace Kindling;

/// <summary>The rows that one fold trains on, and the two halves of those that it holds out.</summary>
internal sealed record FoldRows(int[] Training, int[] FirstHalf, int[] SecondHalf);

/// <summary>Which rows the search holds out.</summary>
/// <param name="Kind">How they were chosen.</param>
/// <param name="Training">What the folds' training rows index.</param>
/// <param name="HeldOut">What their halves index.</param>
/// <param name="Folds">No row is held out in two.</param>
internal sealed record HoldOutPlan(HoldOutKind Kind, CodedRows Training, CodedRows HeldOut, FoldRows[] Folds)
{
    /// <summary>A fold holds out one row in so many.</summary>
    public const int FoldCount = 5;

    private const int Halves = 2;
    private const double LeastTrainedShare = 0.25;
    private const double MostTrainedShare = 0.98;

    /// <summary>Some of the random folds, which keep each label's share, and groups and copies together.</summary>
    public static HoldOutPlan AtRandom(
        SearchSample sample, SearchBudget budget, long seed, CancellationToken cancellation)
    {
        int[] rows = All(sample.Rows);
        Units units = Units.Of(sample.Rows, rows, sample.GroupIds, cancellation);
        int folds = Math.Min(FoldCount, units.Require(Halves * 2, "training data") / Halves);

        // Neighbours in the deal go to different folds, so even a class of two rows is always trained on. The deal
        // starts at a random part, or the first fold would always have the lowest label.
        int start = (int)(Mixing.Mix((ulong)seed) % (ulong)(Halves * folds));
        int[] parts =
            [.. units.Deal(Halves * folds, seed, cancellation).Select(part => (part + start) % (Halves * folds))];
        FoldRows Fold(int fold) => new(
            Array.FindAll(rows, row => parts[row] % folds != fold),
            Array.FindAll(rows, row => parts[row] == fold),
            Array.FindAll(rows, row => parts[row] == fold + folds));

        // A group that has most of the rows is never held out.
        bool TrainsOnMost(FoldRows fold) => 2 * fold.Training.Length >= rows.Length;

        int wanted = budget.FoldsFor(rows.Length, Math.Min(units.Found.Count, EvidenceOf(sample.Rows.Targets.Labels)));
        return new HoldOutPlan(
            units.Found.AreGroups ? HoldOutKind.Groups : HoldOutKind.Rows,
            sample.Rows,
            sample.Rows,
            [.. Enumerable.Range(0, folds).Select(Fold).Where(TrainsOnMost).Take(wanted)]);
    }

    /// <summary>
    /// About the latest fifth. Rows of one time stay together, and a query has the time of its last row.
    /// </summary>
    public static HoldOutPlan ByTime(SearchSample sample, long seed, CancellationToken cancellation)
    {
        double[] times = [.. sample.Times];
        int first = 0;
        foreach (int size in sample.Rows.Targets.GroupSizes.Select(size => (int)size))
        {
            Array.Fill(times, times[first..(first + size)].Max(), first, size);
            first += size;
        }

        double[] sorted = [.. times.Order()];
        int wanted = sorted.Length - (sorted.Length / FoldCount);
        bool IsCut(int place) => sorted[place] > sorted[place - 1]
            && place >= LeastTrainedShare * sorted.Length && place <= MostTrainedShare * sorted.Length;
        int[] cuts = [.. Enumerable.Range(1, sorted.Length - 1).Where(IsCut)];
        double cut = cuts.Length > 0
            ? sorted[cuts.MinBy(place => Math.Abs(place - wanted))]
            : throw new DataValidationException(
                "Most rows have the same time, so they cannot be parted into earlier and later ones.");
        int[] rows = All(sample.Rows);
        FoldRows fold = Halve(
            Array.FindAll(rows, row => times[row] < cut),
            sample.Rows,
            Array.FindAll(rows, row => times[row] >= cut),
            seed,
            cancellation);
        return new HoldOutPlan(HoldOutKind.Time, sample.Rows, sample.Rows, [fold]);
    }

    public static HoldOutPlan Given(CodedRows training, CodedRows heldOut, long seed, CancellationToken cancellation)
    {
        try
        {
            FoldRows fold = Halve(All(training), heldOut, All(heldOut), seed, cancellation);
            return new HoldOutPlan(HoldOutKind.Validation, training, heldOut, [fold]);
        }
        catch (DataValidationException error)
        {
            throw error.InSet(AutomaticOptions.ValidationName);
        }
    }

    /// <summary>
    /// Where a label is rare or has a heavy tail, a few rows decide the loss. Its kurtosis shows both: it is 3 for a
    /// normal label, and about 1/p for a class of share p.
    /// </summary>
    private static int EvidenceOf(float[] labels)
    {
        const double UsualKurtosis = 5;
        double[] finite = [.. labels.Where(float.IsFinite).DefaultIfEmpty()];
        double mean = finite.Average();
        double[] squares = Array.ConvertAll(finite, label => (label - mean) * (label - mean));
        double kurtosis = squares.Average(square => square * square) / (squares.Average() * squares.Average());
        return kurtosis > UsualKurtosis ? (int)(labels.Length * UsualKurtosis / kurtosis) : labels.Length;
    }

    private static int[] All(CodedRows rows) => [.. Enumerable.Range(0, rows.Count)];

    private static FoldRows Halve(
        int[] training, CodedRows source, int[] heldOut, long seed, CancellationToken cancellation)
    {
        Units units = Units.Of(source, heldOut, [], cancellation);
        units.Require(Halves, "held-out data");
        int[] halves = units.Deal(Halves, seed, cancellation);
        return new FoldRows(
            training,
            [.. heldOut.Where((_, place) => halves[place] == 0)],
            [.. heldOut.Where((_, place) => halves[place] == 1)]);
    }

    /// <summary>What must be held out whole, and the label by which each is dealt.</summary>
    private sealed record Units(FoldUnits Found, float[]? Labels)
    {
        public static Units Of(CodedRows source, int[] rows, long[] groupIds, CancellationToken cancellation)
        {
            using DMatrix data = source.Take(rows);
            FoldUnits found = FoldUnits.Find(data, new ModelSchema(source.Features), groupIds, cancellation);
            return new Units(found, found.AreGroups || data.LabelWidth != 1 ? null : data.Targets.Labels);
        }

        public int Require(int fewest, string data) => Found.Count >= fewest
            ? Found.Count
            : throw new DataValidationException(
                Invariant($"The {data} has too few {Found.Noun} for an automatic fit: {Found.Count}, where it needs ")
                + Invariant($"{fewest}. Train for a number of rounds instead."));

        public int[] Deal(int parts, long seed, CancellationToken cancellation) =>
            Found.Deal(parts, Labels, seed, cancellation);
    }
}
