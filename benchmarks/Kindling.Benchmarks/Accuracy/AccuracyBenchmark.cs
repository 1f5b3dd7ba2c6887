using System.CommandLine;
using Kindling.Benchmarks.Workloads;
using Kindling.Testing;

namespace Kindling.Benchmarks.Accuracy;

/// <summary>Compares the automatic fit with CatBoost's defaults, in loss and in time.</summary>
internal static class AccuracyBenchmark
{
    public static Command Create(Option<int?> threads)
    {
        var names = new Argument<string[]>("table") { Description = "What to run. By default, every table." };
        var folder = new Option<DirectoryInfo>("--tables") { Description = "Another folder with an index.tsv." };
        var efforts = new Option<Effort[]>("--effort") { Description = "Run this effort alone. May be repeated." };
        var seed = new Option<int>("--seed") { Description = "For both libraries. By default 0, which is their own." };
        var command = new Command("accuracy", "Fits public tables with no parameters, beside CatBoost.")
        {
            names, folder, efforts, seed, threads,
        };
        command.SetAction(parsed =>
        {
            string? tables =
                parsed.GetValue(folder)?.FullName ?? Path.GetDirectoryName(Locations.Shared("tables/index.tsv"));
            if (tables is null || UntunedFit.CatBoostVersion is not { } version)
            {
                Console.WriteLine("accuracy: skipped, because it needs the tables, and CatBoost in KINDLING_PYTHON.");
                return;
            }

            int count = parsed.GetValue(threads) ?? 2;
            Console.WriteLine(Machine.Describe());
            Console.WriteLine($"accuracy: Kindling {NativeRuntime.Version} over CatBoost {version}, {count} threads");
            string[] chosen = parsed.GetValue(names) ?? [];
            Report(
                Array.FindAll(PublicTable.List(tables), table => chosen is [] || chosen.Contains(table.Name)),
                parsed.GetValue(efforts) is [_, ..] given ? given : [Effort.Quick, Effort.Normal, Effort.Best],
                count,
                parsed.GetValue(seed));
        });
        return command;
    }

    private static void Report(PublicTable[] tables, Effort[] efforts, int threads, int seed)
    {
        Standing[] standings = Array.ConvertAll(tables, table => Compare(table, efforts, threads, seed));
        Print("Loss", "G5", figures => figures.Loss);
        Print("Seconds to train", "F2", figures => figures.TrainingSeconds);
        Print($"Milliseconds to predict {UntunedFit.BatchRows:N0} rows", "F0", figures => 1000 * figures.BatchSeconds);

        void Print(string title, string format, Func<Figures, double> pick)
        {
            double[] Ratios(int effort) =>
                [.. standings.Select(one => pick(one.Kindling[effort]) / pick(one.CatBoost))];
            string[] Summary(string name, Func<int, double> summarise) =>
                [name, "", .. efforts.Select((_, effort) => $"{summarise(effort):F3}")];

            Console.WriteLine($"\n{title}: CatBoost's, and Kindling's over that");
            TextTable.Print(
                ["Table", "CatBoost", .. efforts.Select(effort => $"{effort}")],
                [
                    .. standings.Select(string[] (one) =>
                    [
                        one.Table,
                        pick(one.CatBoost).ToString(format, null),
                        .. one.Kindling.Select(own => $"{pick(own) / pick(one.CatBoost):F3}"),
                    ]),
                    Summary("Geometric mean", effort => Statistics.GeometricMean(Ratios(effort))),
                    Summary("Median", effort => Statistics.Median(Ratios(effort))),
                    Summary("Highest", effort => Ratios(effort).Max()),
                ]);
        }
    }

    private static Standing Compare(PublicTable table, Effort[] efforts, int threads, int seed)
    {
        const int WarmUpRows = 100;
        (Split[] folds, Loss loss) = table.Load();
        Figures Measure(Func<Split, UntunedFit> fit)
        {
            UntunedFit[] fits = Array.ConvertAll(folds, fold => fit(fold));
            return new Figures(
                folds.Zip(fits, (fold, own) => loss.Score(fold.HeldOut, own.Predictions)).Average(),
                fits.Average(own => own.TrainingSeconds),
                fits.Average(own => own.BatchSeconds));
        }

        // This compiles the managed code.
        UntunedFit.OfKindling(
            folds[0].Select(rows => rows.Take(WarmUpRows)), Loss.Squared, Effort.Quick, threads, seed);
        Console.Error.WriteLine($"Fitting {table.Name}.");
        return new Standing(
            table.Name,
            Measure(fold => UntunedFit.OfCatBoost(fold, loss, threads, seed)),
            Array.ConvertAll(
                efforts, effort => Measure(fold => UntunedFit.OfKindling(fold, loss, effort, threads, seed))));
    }

    /// <summary>Means over a table's folds.</summary>
    private sealed record Figures(double Loss, double TrainingSeconds, double BatchSeconds);

    private sealed record Standing(string Table, Figures CatBoost, Figures[] Kindling);
}
