using System.Diagnostics;
using System.Security.Cryptography;
using Kindling.Benchmarks.Libraries;

namespace Kindling.Benchmarks;

/// <summary>Trains on one generated table held in memory, and then as a stream, to compare their peak memory.</summary>
internal static class StreamBenchmark
{
    public const string Name = "stream";

    private const string Streamed = "Stream of batches";
    private const int DefaultRows = 1_000_000;
    private const int DefaultRounds = 10;
    private const int Columns = 200;
    private const int BatchRows = 10_000;

    public static void Report(Run run)
    {
        run = run with { Rows = run.Rows ?? DefaultRows, Rounds = run.Rounds ?? DefaultRounds };
        Console.WriteLine(
            $"{Name}: {run.Rows:N0} x {Columns}, "
            + $"batches of {TextTable.Megabytes(BatchRows * Columns * sizeof(float))}, "
            + $"{run.Rounds} rounds, {run.Threads} threads, making the rows included");
        TextTable.Print(
            ["Source", "Train", "Peak memory", "Bytes a cell", "Model's SHA-256"],
            new[] { "Array in memory", Streamed }.Select(string[] (source) =>
            {
                var (seconds, peak, hash) = ChildProcess.Measure<Measurement>(run with { Subject = source });
                double? bytesPerCell = peak / ((double?)run.Rows * Columns);
                return [source, $"{seconds:F2} s", TextTable.Megabytes(peak), $"{bytesPerCell:F2}", hash];
            }));
    }

    public static Measurement Measure(Run run)
    {
        bool streamed = run.Subject == Streamed;
        Train(rows: 100, rounds: 1, run.Threads, streamed).Dispose();

        var memory = new PeakMemory();
        var clock = Stopwatch.StartNew();
        using Booster booster = Train(run.Rows!.Value, run.Rounds!.Value, run.Threads, streamed);
        return new Measurement(clock.Elapsed.TotalSeconds, memory.Bytes, Hash(booster));
    }

    public static string Hash(Booster booster) =>
        Convert.ToHexStringLower(SHA256.HashData(booster.ToBytes(ModelFormat.Json)))[..16];

    private static Booster Train(int rows, int rounds, int threads, bool streamed)
    {
        int held = streamed ? Math.Min(rows, BatchRows) : rows;
        float[] values = new float[checked(held * Columns)];
        float[] labels = new float[held];
        Generate(0, values, labels);
        using DMatrix data = streamed
            ? DMatrix.FromBatches(Batches())
            : DMatrix.FromDense(values, rows, Columns, labels);
        return Booster.Train(data, new BoosterOptions { Threads = threads }, rounds);

        IEnumerable<DataBatch> Batches()
        {
            for (int first = 0; first < rows; first += held)
            {
                int count = Math.Min(held, rows - first);
                Generate(first, values, labels.AsSpan(0, count));
                yield return DataBatch.FromDense(
                    values.AsMemory(0, count * Columns), count, Columns, labels.AsMemory(0, count));
            }
        }
    }

    // Each value is a hash of its place, so any batch can be made again.
    private static void Generate(long firstRow, Span<float> values, Span<float> labels)
    {
        for (int row = 0; row < labels.Length; row++)
        {
            Span<float> x = values.Slice(row * Columns, Columns);
            for (int column = 0; column < Columns; column++)
            {
                ulong bits = (ulong)(((firstRow + row) * Columns) + column) * 0x9E3779B97F4A7C15;
                bits = (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9;
                x[column] = (int)(bits >> 40) / (float)(1 << 24);
            }

            labels[row] = (x[0] * x[1]) + MathF.Abs(x[2] - x[3]) + (x[4] > 0.5f ? x[5] : 0);
        }
    }

    internal sealed record Measurement(double Seconds, long? PeakBytes, string Hash);
}
