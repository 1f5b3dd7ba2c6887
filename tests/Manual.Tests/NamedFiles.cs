using System.Globalization;
using Apache.Arrow;
using Kindling.Testing;

namespace Manual.Tests;

/// <summary>The files that the examples name without making them.</summary>
internal static class NamedFiles
{
    public static void WriteTo(string folder)
    {
        string PathOf(string name) => Path.Combine(folder, name);

        Directory.CreateDirectory(PathOf("samples/data"));
        foreach (string name in (string[])["iris.csv", "diamonds.csv.gz"])
        {
            string sample = Path.Combine(Locations.Repository, "samples", "data", name);
            File.Copy(sample, PathOf(name));
            File.Copy(sample, PathOf($"samples/data/{name}"));
        }

        foreach (string name in (string[])["data.csv", "train.csv", "test.csv", "new.csv", "big.csv"])
        {
            WriteCsv(PathOf(name));
        }

        WriteParquet(PathOf("new.parquet"));

        using var given = new Given();
        given.Booster.Save(PathOf("model.json"));

        File.Copy(Locations.TestData("lightgbm/shop.txt"), PathOf("lightgbm.txt"));
        File.WriteAllLines(PathOf("rows.csv"), ["area,town,age,floor", "40,Ayr,12,3", "75,York,30,7"]);
    }

    private static void WriteCsv(string path)
    {
        (string Name, float[] Values)[] columns = HouseTable.ToColumns();
        IEnumerable<string> rows = Enumerable.Range(0, HouseTable.Count).Select(row =>
            string.Join(',', columns.Select(column => column.Values[row].ToString(CultureInfo.InvariantCulture))));
        File.WriteAllLines(path, [string.Join(',', columns.Select(column => column.Name)), .. rows]);
    }

    private static void WriteParquet(string path)
    {
        using RecordBatch batch = HouseTable.ToBatch();
        using var writer = new ParquetSharp.Arrow.FileWriter(path, batch.Schema);
        writer.WriteRecordBatch(batch);
        writer.Close();
    }
}
