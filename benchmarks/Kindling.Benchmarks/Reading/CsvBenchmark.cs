using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Kindling.Data;
using nietras.SeparatedValues;

namespace Kindling.Benchmarks.Reading;

/// <summary>Times reading generated CSV files of two sizes, beside pandas and Sep.</summary>
internal sealed class CsvBenchmark(string path, int threads, string python)
{
    public const string Name = "csv";

    private const int Repeats = 3;

    private string? _pandasVersion;

    public static Command Create(Option<int?> threads)
    {
        var size = new Option<int>("--megabytes")
        {
            Description = "The size of the larger file. The smaller is a tenth of it.",
            DefaultValueFactory = _ => 300,
        };
        var python = new Option<string>("--python")
        {
            Description = "An interpreter that has pandas.",
            DefaultValueFactory = _ => "python3",
        };
        var command = new Command(Name, "Times reading CSV beside pandas and Sep.") { size, python, threads };
        command.SetAction(parsed =>
            new CsvBenchmark(Path.GetTempFileName(), parsed.GetValue(threads) ?? 2, parsed.GetRequiredValue(python))
                .Report(parsed.GetValue(size) * 1_000_000L));
        return command;
    }

    public static Measurement MeasureMemory(Run run)
    {
        var memory = new PeakMemory();
        var options = new ReadOptions { Threads = run.Threads };
        using DMatrix data = DataFile.Open(run.Subject, options).ToMatrix(CsvTables.Label);
        Booster.Train(data, new BoosterOptions { Threads = run.Threads }, rounds: 1).Dispose();
        return new Measurement(memory.Bytes);
    }

    private static double Median(Action read) => Enumerable.Range(0, Repeats).Select(_ =>
    {
        // This closes the temporary file of the run before.
        GC.Collect();
        GC.WaitForPendingFinalizers();
        var clock = Stopwatch.StartNew();
        read();
        return clock.Elapsed.TotalSeconds;
    }).Order().ElementAt(Repeats / 2);

    private void Report(long bytes)
    {
        Console.WriteLine(Machine.Describe());
        try
        {
            TextTable.Print(
                ["Table", "Size", "Kindling", "Growth", "pandas", "Times pandas", "Sep", "Memory"],
                CsvTables.Names.SelectMany(table => Measure(table, bytes)));
            Console.WriteLine($"\n{threads} threads, pandas {_pandasVersion ?? "not found"}");
        }
        finally
        {
            File.Delete(path);
        }
    }

    private IEnumerable<string[]> Measure(string table, long bytes)
    {
        double? smaller = null;
        foreach (long size in new[] { bytes / 10, bytes })
        {
            CsvTables.Write(table, path, size);
            string Speed(double? seconds) => seconds is null ? "-" : $"{size / seconds / 1e6:N0} MB/s";

            double own = Median(() => DataFile.Open(path, new ReadOptions { Threads = threads }).Read());
            double? pandas = TimePandas();
            double sep = Median(() => ParseWithSep(CsvTables.NumberCount(table)));
            var run = new Run(Name, threads, null, null) { Subject = path };
            yield return
            [
                table,
                TextTable.Megabytes(size),
                Speed(own),
                $"{own / smaller:F1}",
                Speed(pandas),
                $"{pandas / own:F1}",
                Speed(sep),
                smaller is null ? "" : TextTable.Megabytes(ChildProcess.Measure<Measurement>(run).PeakBytes),
            ];
            smaller = own;
        }
    }

    private double ParseWithSep(int numberCount)
    {
        using SepReader reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(path);
        return reader.ParallelEnumerate(Sum, threads).Sum();

        double Sum(SepReader.Row row)
        {
            double sum = 0;
            for (int column = 0; column < numberCount; column++)
            {
                sum += row[column].TryParse(out double value) ? value : 0;
            }

            return sum;
        }
    }

    private double? TimePandas()
    {
        string script = Path.Combine(AppContext.BaseDirectory, "Reading", "time_pandas.py");
        try
        {
            using Process timer =
                Process.Start(new ProcessStartInfo(python, [script, path]) { RedirectStandardOutput = true })!;
            if (timer.StandardOutput.ReadToEnd().Split() is not [var version, var seconds, ..])
            {
                return null;
            }

            _pandasVersion = version;
            return double.Parse(seconds, CultureInfo.InvariantCulture);
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    internal sealed record Measurement(long? PeakBytes);
}
