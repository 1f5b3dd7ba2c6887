using Apache.Arrow;
using Kindling.Data;

namespace Kindling.Benchmarks.Workloads;

/// <summary>A CSV file as floats, with text as category codes, less the rows that have no label.</summary>
internal static class CsvRows
{
    public static Split Load(string path, string label, string[] dropped, int? trainingRows)
    {
        DataFile file = DataFile.Open(path);
        string[] features = [.. file.ColumnNames.Except([label, .. dropped])];
        FileTable table = file.Read(features.Append(label).Select(name => new ColumnRequest(name)));
        float[][] columns = [.. features.Select(name => Floats(table, name))];
        float[] labels = Floats(table, label);
        int[] kept = [.. Enumerable.Range(0, labels.Length)
            .Where(row => !float.IsNaN(labels[row]))
            .Take(Split.RowsFor(trainingRows ?? labels.Length))];
        int[] categorical = [.. Enumerable.Range(0, features.Length)
            .Where(column => table.Batches.First().Column(column) is DictionaryArray)];

        Split split = Split.Build(kept.Length, features.Length, (row, values) =>
        {
            for (int column = 0; column < values.Length; column++)
            {
                values[column] = columns[column][kept[row]];
            }

            return labels[kept[row]];
        });
        return split.Select(rows => rows with { Categorical = categorical });
    }

    private static float[] Floats(FileTable table, string name) =>
    [
        .. table.Batches.SelectMany(batch => batch.Column(name) switch
        {
            DictionaryArray { Indices: Int32Array codes } => codes.Select(code => code ?? float.NaN),
            var numbers => ((DoubleArray)numbers).Select(number => (float)(number ?? double.NaN)),
        }),
    ];
}
