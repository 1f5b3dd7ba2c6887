using Apache.Arrow;
using Kindling.Distributed;

namespace Kindling.Tests.Distributed;

/// <summary>A table with every kind of column, and its uneven shards. Later rows bring new towns and classes.</summary>
internal static class Shards
{
    public const int Rows = 1200;

    private static readonly RecordBatch Table = MakeTable();

    public static byte[] BytesOf(Booster booster)
    {
        using var stream = new MemoryStream();
        using (booster)
        {
            booster.Save(stream);
        }

        return stream.ToArray();
    }

    public static BoosterOptions Parse(string parameters) =>
        BoosterOptions.Parse($"nthread=1 max_depth=4 {parameters}".Split(' ', StringSplitOptions.RemoveEmptyEntries));

    public static ArrowColumns Columns(string labels = "amount") =>
        new() { Features = ["size", "noise", "town"], Labels = labels.Split(',') };

    /// <summary>The worker's rows, or all of them. With three workers or more, one has none.</summary>
    public static DMatrix Of(Worker? worker, ArrowColumns? columns = null, bool isValidation = false)
    {
        int[] starts = (worker?.Count ?? 1, isValidation) switch
        {
            (1, false) => [0, 900],
            (2, false) => [0, 100, 900],
            (3, false) => [0, 0, 350, 900],
            (4, false) => [0, 300, 300, 410, 900],
            (5, false) => [0, 10, 400, 400, 880, 900],
            (1, true) => [900, Rows],
            (int count, _) => [900, .. Enumerable.Repeat(1000, count - 1), Rows],
        };
        (int first, int end) = (starts[worker?.Rank ?? 0], starts[(worker?.Rank ?? 0) + 1]);
        IEnumerable<IArrowArray> arrays = Table.Arrays.Select(
            array => ArrowArrayFactory.Slice(array, first, end - first));
        return DMatrix.FromArrow(new RecordBatch(Table.Schema, arrays, end - first), columns ?? Columns());
    }

    /// <summary>The bytes of the model, with a validation set.</summary>
    public static byte[] Train(
        Worker? worker,
        string parameters = "",
        ArrowColumns? columns = null,
        TrainingOptions? training = null,
        int rounds = 6,
        CancellationToken cancellation = default)
    {
        using DMatrix data = Of(worker, columns);
        using DMatrix validation = Of(worker, columns, isValidation: true);
        training =
            (training ?? new()) with { Worker = worker, Validation = [new("train", data), new("valid", validation)] };
        return BytesOf(Booster.Train(data, Parse(parameters), rounds, training, cancellation));
    }

    private static RecordBatch MakeTable()
    {
        var random = new Random(6);
        int[] rows = [.. Enumerable.Range(0, Rows)];
        float[] size = System.Array.ConvertAll(rows, _ => random.NextSingle());
        int[] town = System.Array.ConvertAll(rows, row => 20 - random.Next(2 + (row / 70)));
        float[] amount = System.Array.ConvertAll(rows, row => 0.1f + size[row] + (town[row] % 3) + random.NextSingle());
        int Grade(int row) => Math.Min((int)amount[row], row < 400 ? 1 : 3);
        FloatArray Numbers(Func<int, float> value) => new FloatArray.Builder().AppendRange(rows.Select(value)).Build();
        StringArray Text(Func<int, string> value) => new StringArray.Builder().AppendRange(rows.Select(value)).Build();

        return new RecordBatch.Builder()
            .Append("size", true, Numbers(row => size[row]))
            .Append("noise", true, Numbers(row => row > 500 && row % 7 == 0 ? float.NaN : random.NextSingle()))
            .Append("town", true, Text(row => $"town {town[row]}"))
            .Append("amount", true, Numbers(row => amount[row]))
            .Append("upper", true, Numbers(row => amount[row] + (row % 3)))
            .Append("flag", true, Numbers(row => amount[row] > 2 ? 1 : 0))
            .Append("grade", true, Numbers(row => Grade(row)))
            .Append("kind", true, Text(row => $"{"zyba"[Grade(row)]}"))
            .Append("weight", true, Numbers(row => row / 10 % 4 * (row < 400 ? 0.5f : 40)))
            .Append("query", true, Numbers(row => row / 10))
            .Build();
    }
}
