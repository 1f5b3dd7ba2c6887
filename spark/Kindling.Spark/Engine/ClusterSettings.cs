using System.Diagnostics;
using System.Globalization;
using static System.FormattableString;

namespace Kindling.Spark;

/// <summary>What Spark's settings mean for a stage whose workers run together.</summary>
/// <param name="setting">Gives the value of one of <see cref="Keys"/>, or null if it is unset.</param>
internal sealed class ClusterSettings(Func<string, string?> setting)
{
    /// <summary>Why not even one task of a small job started.</summary>
    public const string NoCoreFree =
        "No core came free: its executors are all busy, or it has none. To wait longer, raise SchedulingTimeout.";

    private const string Master = "spark.master";
    private const string TaskCores = "spark.task.cpus";
    private const string ExecutorCores = "spark.executor.cores";
    private const string ExecutorGpus = "spark.executor.resource.gpu.amount";
    private const string TaskGpus = "spark.task.resource.gpu.amount";
    private const string DynamicAllocation = "spark.dynamicAllocation.enabled";
    private const string Plugins = "spark.plugins";

    public static IReadOnlyList<string> Keys { get; } =
        [Master, TaskCores, ExecutorCores, ExecutorGpus, TaskGpus, DynamicAllocation, Plugins];

    /// <summary>Whether tasks run in the driver. A <c>local-cluster</c> has real executors.</summary>
    public bool IsLocal =>
        setting(Master) is { } master && (master == "local" || master.StartsWith("local[", StringComparison.Ordinal));

    private int CoresPerTask => (int)(Number(TaskCores) ?? 1);

    /// <summary>Checks that the stage can run, and gives the cores of its task profile, which has one GPU.</summary>
    /// <returns>Null if the stage takes no profile.</returns>
    /// <exception cref="SparkException">The settings rule the stage out.</exception>
    public int? PlanStage(bool usesGpus)
    {
        if (IsLocal)
        {
            return null;
        }

        if (bool.TryParse(setting(DynamicAllocation), out bool isDynamic) && isDynamic)
        {
            throw new SparkException(
                "Kindling's workers run together in a barrier stage, which Spark refuses under dynamic allocation. " +
                $"Start Spark with {DynamicAllocation}=false.");
        }

        return usesGpus ? CoresPerGpuWorker() : null;
    }

    /// <summary>Refuses a stage that has more workers than can ever run at once.</summary>
    /// <param name="workers">The workers asked for.</param>
    /// <param name="taskSlots">How many tasks of the default profile the cluster runs at once.</param>
    /// <param name="usesGpus">Whether each worker needs a GPU of its own.</param>
    public void CheckSlots(int workers, int taskSlots, bool usesGpus)
    {
        int slots = WorkerSlots(taskSlots, usesGpus);
        if (workers > slots)
        {
            throw new SparkException(
                Invariant($"{workers} workers must run at once, but Spark has slots for {slots}. ") +
                Advice(usesGpus));
        }
    }

    /// <summary>As <see cref="CheckSlots"/>, but gives a new application's executors some time to register.</summary>
    public void AwaitSlots(
        int workers, Func<int> taskSlots, bool usesGpus, TimeSpan patience, CancellationToken cancellationToken)
    {
        var waited = Stopwatch.StartNew();
        int slots;
        while (WorkerSlots(slots = taskSlots(), usesGpus) < workers && !IsLocal && waited.Elapsed < patience)
        {
            cancellationToken.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(200));
            cancellationToken.ThrowIfCancellationRequested();
        }

        CheckSlots(workers, slots, usesGpus);
    }

    /// <summary>The error for a stage that Spark has not started, where the slots cannot be asked for.</summary>
    /// <param name="workers">The workers asked for, or null for one on each partition.</param>
    /// <param name="cores">The cores of all the executors, or null if none came free to count them.</param>
    /// <param name="waited">How long no task ran.</param>
    /// <param name="usesGpus">Whether each worker needs a GPU of its own.</param>
    public SparkException NotStarted(int? workers, int? cores, TimeSpan waited, bool usesGpus)
    {
        string asked = workers is null ? "A worker for each partition" : Invariant($"{workers} workers");
        int coresEach = PlanStage(usesGpus) ?? CoresPerTask;
        string cause = cores is null
            ? NoCoreFree
            : Invariant($"It has {cores} cores, and each worker takes {coresEach}. ") + Advice(usesGpus);
        return new SparkException(
            Invariant($"{asked} must run at once, but Spark started none in {waited.TotalSeconds:0} s. {cause}"));
    }

    private static string Advice(bool usesGpus) =>
        (usesGpus ? "Each also needs a GPU of its own. " : "") + "Lower num_workers, or add executors.";

    private int WorkerSlots(int taskSlots, bool usesGpus)
    {
        if (!usesGpus || IsLocal || Number(ExecutorCores) is not { } cores || Number(ExecutorGpus) is not { } gpus)
        {
            return taskSlots;
        }

        double tasksPerGpu = Number(TaskGpus) is > 0 and double share ? 1 / share : double.PositiveInfinity;
        int tasksPerExecutor = (int)Math.Max(1, Math.Min(cores / CoresPerTask, gpus * tasksPerGpu));
        return taskSlots / tasksPerExecutor * (int)Math.Min(gpus, cores);
    }

    private int CoresPerGpuWorker()
    {
        if (Number(ExecutorGpus) is not (>= 1 and double gpus))
        {
            throw new SparkException(
                $"device=cuda needs executors with GPUs, but {ExecutorGpus} is not set. Start Spark with it.");
        }

        if (Number(ExecutorCores) is not { } cores)
        {
            return CoresPerTask;
        }

        // With over half the cores, a worker has the executor to itself. With all, no RAPIDS task shares its GPU.
        bool hasRapids = setting(Plugins)?.Contains("com.nvidia.spark.SQLPlugin", StringComparison.Ordinal) == true;
        return gpus > 1 || hasRapids ? Math.Max(1, (int)(cores / gpus)) : ((int)cores / 2) + 1;
    }

    private double? Number(string key) =>
        double.TryParse(setting(key), CultureInfo.InvariantCulture, out double value) ? value : null;
}
