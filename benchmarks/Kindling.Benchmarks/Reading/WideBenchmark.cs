using System.CommandLine;
using Kindling.Data;
using static System.FormattableString;

namespace Kindling.Benchmarks.Reading;

/// <summary>Measures the memory that a wide CSV file takes, beside a tall one of as many values.</summary>
internal static class WideBenchmark
{
    public const string Name = "wide-csv";

    private const int Values = 10_000_000;
    private const int TrainedRounds = 3;

    private static readonly int[] Widths = [100, 10_000, 100_000];

    public static Command Create(Option<int?> threads)
    {
        var command = new Command(Name, "Measures the memory to train on a wide CSV file and predict it.") { threads };
        command.SetAction(parsed => Report(parsed.GetValue(threads) ?? 2));
        return command;
    }

    /// <summary>Trains on the file if the run has rounds, and otherwise predicts it.</summary>
    public static CsvBenchmark.Measurement Measure(Run run)
    {
        var memory = new PeakMemory();
        DataFile file = DataFile.Open(run.Subject, new ReadOptions { Threads = run.Threads });
        string modelPath = Path.ChangeExtension(run.Subject, ".json");
        if (run.Rounds is int rounds)
        {
            using DMatrix data = file.ToMatrix(CsvTables.Label);
            using Booster model = Booster.Train(data, new BoosterOptions { Threads = run.Threads }, rounds);
            model.Save(modelPath);
        }
        else
        {
            using Booster model = Booster.Load(modelPath);
            using DMatrix rows = file.ToMatrix(model: model);
            model.Predict(rows);
        }

        return new CsvBenchmark.Measurement(memory.Bytes);
    }

    private static void Report(int threads)
    {
        Console.WriteLine(Machine.Describe());
        DirectoryInfo folder = Directory.CreateTempSubdirectory("kindling-");
        try
        {
            var run = new Run(Name, threads, null, null) { Subject = Path.Combine(folder.FullName, "table.csv") };
            TextTable.Print(
                ["Columns", "Rows", "File", "Training", "Times the file", "Predicting", "Times the file"],
                Widths.Select(width => MeasureWidth(run, width)));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string[] MeasureWidth(Run run, int width)
    {
        Write(run.Subject, width);
        long size = new FileInfo(run.Subject).Length;
        string[] Memory(int? rounds)
        {
            long? bytes = ChildProcess.Measure<CsvBenchmark.Measurement>(run with { Rounds = rounds }).PeakBytes;
            return [TextTable.Megabytes(bytes), $"{bytes / (double)size:F1}"];
        }

        return
        [
            $"{width:N0}", $"{Values / width:N0}", TextTable.Megabytes(size),
            .. Memory(TrainedRounds), .. Memory(rounds: null),
        ];
    }

    private static void Write(string path, int width)
    {
        var random = new Random(0);
        string[] digits = [.. Enumerable.Range(0, 100).Select(tenths => Invariant($"{tenths / 10.0:F1}"))];
        using var file = new StreamWriter(path) { NewLine = "\n" };
        file.WriteLine(string.Join(',', Enumerable.Range(0, width).Select(column => Invariant($"c{column}"))));
        for (int row = 0; row < Values / width; row++)
        {
            file.WriteLine(string.Join(',', random.GetItems(digits, width)));
        }
    }
}
