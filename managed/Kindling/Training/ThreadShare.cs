namespace Kindling;

/// <summary>How independent trainers on the same table divide the threads.</summary>
/// <param name="AtOnce">The trainers that run <see cref="SideBySide{T}"/>.</param>
/// <param name="Each">The threads of each trainer.</param>
internal readonly record struct ThreadShare(int AtOnce, int Each)
{
    // Beyond this, threads seldom wait, and trainers that are set up together would each copy many rows.
    private const long MostCells = 1 << 22;

    // What sharing a tree costs, as in the core's grows_side_by_side.
    private const double SharingOverhead = 1.15;
    private const double CellsForTheWaits = 1 << 17;

    public static ThreadShare For(int trainers, TrainingPlan plan, DMatrix data)
    {
        int threads = NativeRuntime.Threads(plan.Options.Threads);

        // A trainer calls these, and reads a stream, and the caller's code must stay on the caller's thread.
        bool staysOnCaller = data.Features.IsStreamed || plan.Training is not
        { CustomObjective: null, CustomMetrics: [], LearningRateSchedule: null, Worker: null };
        return staysOnCaller || plan.Options.Device != Device.Cpu
            ? new(1, threads)
            : Quickest(trainers, threads, data.RowCount * data.ColumnCount, plan.Start.OutputCount);
    }

    public static ThreadShare Quickest(int trainers, int threads, long cells, int trees)
    {
        // The core shares each tree of a round, or gives its threads whole trees.
        double RoundCost(int sharers) => Math.Min(
            trees * ((cells * SharingOverhead / sharers) + CellsForTheWaits),
            cells * Math.Ceiling((double)trees / sharers));

        int atOnce = Math.Min(trainers, threads);
        int each = threads / atOnce;
        return cells <= MostCells && RoundCost(each) <= RoundCost(threads) * atOnce
            ? new(atOnce, each)
            : new(1, threads);
    }
}
