using Kindling.Benchmarks.Workloads;

namespace Kindling.Benchmarks.Accuracy;

/// <summary>A table of a folder that has an <c>index.tsv</c>, whose first columns are the name and the task.</summary>
internal sealed record PublicTable(string Name, string Task, string Path)
{
    private const int FoldCount = 4;
    private const int FewRows = 5000;

    public static PublicTable[] List(string folder) =>
    [
        .. from line in File.ReadLines(System.IO.Path.Combine(folder, "index.tsv")).Skip(1)
           let cells = line.Split('\t')
           select new PublicTable(cells[0], cells[1], System.IO.Path.Combine(folder, cells[0] + ".csv.gz")),
    ];

    /// <summary>Row i is held out in fold i % 4. A small table is scored on two folds, and any other on one.</summary>
    public (Split[] Folds, Loss Loss) Load()
    {
        Rows rows = CsvRows.Read(Path, "label", []);
        float[] classes = Task == "regression" ? [] : [.. rows.Labels.Distinct().Order()];
        if (classes.Length > 0)
        {
            rows = rows with { Labels = [.. rows.Labels.Select(label => Array.BinarySearch(classes, label))] };
        }

        Rows Where(Func<int, bool> isIn) =>
            rows.Pick([.. Enumerable.Range(0, rows.Count).Where(row => isIn(row % FoldCount))]);
        return (
            [
                .. Enumerable.Range(0, rows.Count < FewRows ? 2 : 1)
                    .Select(fold => new Split(Where(own => own != fold), Where(own => own == fold))),
            ],
            classes.Length switch { 0 => Loss.Squared, 2 => Loss.Logistic, var count => Loss.Multiclass(count) });
    }
}
