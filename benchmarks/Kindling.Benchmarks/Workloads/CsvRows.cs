using Apache.Arrow;
using Kindling.Data;

namespace Kindling.Benchmarks.Workloads;

/// <summary>A CSV file as floats, with text as category codes, less the rows that have no label.</summary>
internal static class CsvRows
{
    public static Split Load(string path, string label, string[] dropped, int? trainingRows)
    {
        Rows all = Read(path, label, dropped);
        int count = Math.Min(all.Count, Split.RowsFor(trainingRows ?? all.Count));
        Split split = Split.Build(count, all.ColumnCount, (row, values) =>
        {
            all.Values.AsSpan(row * values.Length, values.Length).CopyTo(values);
            return all.Labels[row];
        });
        return split.Select(rows => rows with { Categorical = all.Categorical });
    }

    public static Rows Read(string path, string label, string[] dropped)
    {
        DataFile file = DataFile.Open(path);
        string[] features = [.. file.ColumnNames.Except([label, .. dropped])];
        FileTable table = file.Read(features.Append(label).Select(name => new ColumnRequest(name)));
        float[][] columns = [.. features.Select(name => Floats(table, name))];
        float[] labels = Floats(table, label);
        int[] kept = [.. Enumerable.Range(0, labels.Length).Where(row => !float.IsNaN(labels[row]))];
        return new Rows(
            [.. kept.SelectMany(row => columns.Select(column => column[row]))],
            [.. kept.Select(row => labels[row])],
            features.Length)
        {
            Categorical = [.. Enumerable.Range(0, features.Length)
                .Where(column => table.Batches.First().Column(column) is DictionaryArray)],
        };
    }

    private static float[] Floats(FileTable table, string name) =>
    [
        .. table.Batches.SelectMany(batch => batch.Column(name) switch
        {
            DictionaryArray { Indices: Int32Array codes } => codes.Select(code => code ?? float.NaN),
            BooleanArray flags => flags.Select(flag => flag is null ? float.NaN : flag.Value ? 1 : 0),
            var numbers => ((DoubleArray)numbers).Select(number => (float)(number ?? double.NaN)),
        }),
    ];
}
