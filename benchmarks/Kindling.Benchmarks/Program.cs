using System.CommandLine;
using Kindling.Benchmarks;
using Kindling.Benchmarks.Accuracy;
using Kindling.Benchmarks.Numeric;
using Kindling.Benchmarks.Prediction;
using Kindling.Benchmarks.Reading;
using Kindling.Benchmarks.Training;
using Kindling.Benchmarks.Workloads;

string[] everything =
[
    .. Suite.All.Select(workload => workload.Name), StreamBenchmark.Name, WorkersBenchmark.Name,
    .. NumericBenchmark.All.Select(benchmark => benchmark.Name),
];
var names = new Argument<string[]>("workload") { Description = "What to run. By default, everything." };
names.AcceptOnlyFromAmong(everything);
var only = new Option<string[]>("--only") { Description = "Run this library alone. May be repeated." };
only.AcceptOnlyFromAmong([.. Comparison.Libraries.Select(library => library.Name)]);
Option<int?> repeats = Count("--repeats", "Runs of each library. By default 3, and 5 with sampling.");
Option<int?> seeds = Count("--seeds", "Runs of each library with sampling, in place of --repeats.");
Option<int?> threads = Count("--threads", "Threads for every library. By default 2.");
Option<int?> rows = Count("--rows", "Training rows, in place of the workload's own number.", least: 100);
Option<int?> rounds = Count("--rounds", "Rounds, in place of the workload's own number.");
var chart = new Option<FileInfo>("--chart") { Description = "An SVG file for a chart of the training times." };

var root = new RootCommand("Times Kindling beside XGBoost and LightGBM.")
{
    names, only, repeats, seeds, threads, rows, rounds, chart,
};
root.Subcommands.Add(AccuracyBenchmark.Create(threads));
root.Subcommands.Add(StressCommands.Scaling(threads, repeats));
root.Subcommands.Add(StressCommands.BusyCore(threads, repeats));
root.Subcommands.Add(ValidationBenchmark.Create(threads, repeats));
root.Subcommands.Add(HashedBenchmark.Create(threads, repeats));
root.Subcommands.Add(SerialBenchmark.Create(threads, repeats));
root.Subcommands.Add(CheckpointBenchmark.Create(threads, repeats));
root.Subcommands.Add(PredictionCommands.Batch(threads));
root.Subcommands.Add(PredictionCommands.OneRow());
root.Subcommands.Add(CsvBenchmark.Create(threads));
root.Subcommands.Add(WideBenchmark.Create(threads));
root.SetAction(parsed =>
{
    Console.WriteLine(Machine.Describe());
    var outcomes = new List<Outcome>();
    foreach (string name in parsed.GetValue(names) is [_, ..] chosen ? chosen : everything)
    {
        var run = new Run(name, parsed.GetValue(threads) ?? 2, parsed.GetValue(rows), parsed.GetValue(rounds));
        Console.WriteLine();
        if (name == StreamBenchmark.Name)
        {
            StreamBenchmark.Report(run);
        }
        else if (name == WorkersBenchmark.Name)
        {
            WorkersBenchmark.Report(run, parsed.GetValue(repeats));
        }
        else if (NumericBenchmark.Find(name) is { } numeric)
        {
            numeric.Report(run, kindlingAlone: parsed.GetValue(only) is ["kindling"], parsed.GetValue(repeats));
        }
        else
        {
            outcomes.Add(
                Comparison.Report(run, parsed.GetValue(only) ?? [], parsed.GetValue(repeats), parsed.GetValue(seeds)));
        }
    }

    Summary.Report(outcomes, parsed.GetValue(chart));
});
return ChildProcess.TryServe(args) ? 0 : root.Parse(args).Invoke();

static Option<int?> Count(string name, string description, int least = 1)
{
    var option = new Option<int?>(name) { Description = description };
    option.Validators.Add(result =>
    {
        if (result.Tokens is [var token] && int.TryParse(token.Value, out int count) && count < least)
        {
            result.AddError($"{name} must be at least {least}.");
        }
    });
    return option;
}
