using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Exporters;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Kindling.Benchmarks.Workloads;
using Kindling.Testing;
using Perfolizer.Horology;

namespace Kindling.Benchmarks.Prediction;

/// <summary>One row through 100 trees of depth 6, by each library's quickest call.</summary>
public class RowBenchmark
{
    private const int TrainingRows = 50_000;

    // Too many for the branch predictor to learn their paths.
    private const int RowCount = 4096;

    private readonly float[] _output = new float[1];
    private readonly Stack<IDisposable> _owned = [];
    private float[][] _rows = [];
    private int _next;
    private Booster _kindling = null!;
    private XGBoostRowPredictor _xgboost = null!;
    private LightGbmRowPredictor _lightGbm = null!;
    private MLNetRowPredictor _mlNet = null!;

    /// <summary>A workload of numbers, and one with categories.</summary>
    public static IEnumerable<string> Names =>
        Suite.All.Where(workload => workload is { Name: "tall" or "claims", Absence: null })
            .Select(workload => workload.Name);

    [ParamsSource(nameof(Names))]
    public string Data { get; set; } = "";

    private Workload Workload => Suite.Named(Data) with { Depth = 6, Rounds = 100 };

    public static void Report(bool alone)
    {
        Console.WriteLine(Machine.Describe());
        Console.WriteLine(XGBoostLibrary.IsAvailable
            ? $"XGBoost {XGBoostLibrary.Version}"
            : "XGBoost: skipped, because its library does not load.");
        Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(100)).WithWarmupCount(2).WithIterationCount(10);
        ManualConfig config = ManualConfig.CreateEmpty()
            .AddJob(job)
            .AddDiagnoser(new MemoryDiagnoser(new MemoryDiagnoserConfig(displayGenColumns: false)))
            .AddColumnProvider(DefaultColumnProviders.Instance)
            .AddFilter(new NameFilter(name => name != nameof(XGBoost) || XGBoostLibrary.IsAvailable))
            .AddFilter(new NameFilter(name => name == nameof(Kindling) || !alone))
            .AddLogger(NullLogger.Instance)
            .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "BenchmarkDotNet"));
        Summary summary = BenchmarkRunner.Run<RowBenchmark>(config);
        MarkdownExporter.Console.ExportToLog(summary, ConsoleLogger.Default);
        if (summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success))
        {
            throw new InvalidOperationException($"A benchmark failed. See {summary.LogFilePath}.");
        }
    }

    [GlobalSetup(Targets = [nameof(Kindling), nameof(XGBoost)])]
    public void TrainKindling()
    {
        Subject subject = Subject.Of(Workload, TrainingRows, cache: null);
        Keep(subject.Agreed);
        _kindling = Own(subject.LoadInKindling());
        if (XGBoostLibrary.IsAvailable)
        {
            _xgboost = Own(new XGBoostRowPredictor(Own(subject.LoadInXGBoost(threads: 1)), _rows[0].Length));
            Subject.CheckAgreement([.. _rows.Select(_ => Kindling())], [.. _rows.Select(_ => XGBoost())], 1e-5);
        }
    }

    [GlobalSetup(Target = nameof(LightGbm))]
    public void TrainLightGbm() => _lightGbm = Own(new LightGbmRowPredictor(LoadTrainingRows(), Workload));

    [GlobalSetup(Target = nameof(MLNet))]
    public void TrainMLNet() => _mlNet = Own(new MLNetRowPredictor(LoadTrainingRows(), Workload));

    [GlobalCleanup]
    public void Free()
    {
        while (_owned.TryPop(out IDisposable? item))
        {
            item.Dispose();
        }
    }

    [Benchmark(Baseline = true)]
    public float Kindling()
    {
        _kindling.Predict(NextRow(), _output);
        return _output[0];
    }

    [Benchmark(Description = "XGBoost, in place")]
    public float XGBoost() => _xgboost.Predict(NextRow());

    [Benchmark(Description = "LightGBM, SingleRowFast")]
    public double LightGbm() => _lightGbm.Predict(NextRow());

    [Benchmark(Description = "ML.NET, PredictionEngine")]
    public float MLNet() => _mlNet.Predict(NextRow());

    private float[] NextRow() => _rows[_next++ & (RowCount - 1)];

    private Rows LoadTrainingRows()
    {
        (Rows training, Rows heldOut) = Workload.Load(TrainingRows);
        Keep(heldOut);
        return training;
    }

    private void Keep(Rows heldOut) => _rows = [.. heldOut.Take(RowCount).Values.Chunk(heldOut.ColumnCount)];

    private T Own<T>(T item)
        where T : IDisposable
    {
        _owned.Push(item);
        return item;
    }
}
