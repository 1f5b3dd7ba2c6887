using System.Globalization;
using Apache.Arrow;
using Kindling.Testing;

namespace Kindling.Cli.Tests;

/// <summary>One table gives one model, whatever its form and wherever it is read.</summary>
public sealed class SameModelTests : ToolTest
{
    private const string Train =
        "train SHOPS --label y --features size,town,floor --categorical floor --weight weight --rounds 8 -p eta=0.25";

    [Fact]
    public void CsvAndArrowGiveTheSameBytesAndAnArrayTheSameTrees()
    {
        Succeed($"{Train} --out ~/csv.json");

        RecordBatch batch = new RecordBatch.Builder()
            .Append(
                "size", false, column => column.Float(values => values.AppendRange(Shops.Select(shop => shop.Size))))
            .Append(
                "town", false, column => column.String(values => values.AppendRange(Shops.Select(shop => shop.Town))))
            .Append(
                "floor", false, column => column.Int32(values => values.AppendRange(Shops.Select(shop => shop.Floor))))
            .Append(
                "weight",
                false,
                column => column.Int32(values => values.AppendRange(Shops.Select(shop => shop.Weight))))
            .Append("y", false, column => column.Float(values => values.AppendRange(Shops.Select(shop => shop.Sales))))
            .Build();
        using DMatrix arrow =
            DMatrix.FromArrow(batch, new ArrowColumns { Labels = ["y"], Weight = "weight", Categorical = ["floor"] });

        List<string> towns = [.. Shops.Select(shop => shop.Town).Distinct().Order(StringComparer.Ordinal)];
        float[] values = [.. Shops.SelectMany(shop => new[] { shop.Size, towns.IndexOf(shop.Town), shop.Floor })];
        float[] labels = [.. Shops.Select(shop => shop.Sales)];
        using DMatrix array = DMatrix.FromDense(values, Shops.Count, 3, labels, new()
        {
            FeatureNames = ["size", "town", "floor"],
            LabelNames = ["y"],
            CategoricalFeatures = [2],
            CategoryNames = new Dictionary<int, IReadOnlyList<string>> { [1] = towns },
            Weights = Shops.Select(shop => (float)shop.Weight).ToArray(),
        });

        Assert.All([array, arrow], data =>
        {
            using Booster model = Booster.Train(data, new BoosterOptions { LearningRate = 0.25 }, rounds: 8);
            model.Save(PathOf("library.json"));
            Assert.Equal(SavedModel.WithoutSchema(Bytes("library.json")), SavedModel.WithoutSchema(Bytes("csv.json")));
            Assert.Equal(model.Schema.DataDigest, (string)Json("inspect ~/csv.json")["data_digest"]!);
            Assert.Equal(model.Predict(data), Numbers(Succeed("predict ~/csv.json SHOPS").Output));
        });
        Assert.Equal(Bytes("library.json"), Bytes("csv.json"));
    }

    [Fact]
    public void RowOrderAndThreadsChangeNothing()
    {
        Succeed($"{Train} --threads 1 --out ~/first.json");
        string[] lines = File.ReadAllLines(PathOf("shops.csv"));
        File.WriteAllLines(PathOf("shops.csv"), [lines[0], .. lines.Skip(1).Reverse()]);
        Succeed($"{Train} --threads 3 --out ~/second.json");

        Assert.Equal(Bytes("first.json"), Bytes("second.json"));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void TheLocaleChangesNothing(string locale)
    {
        string[] commands =
        [
            $"{Train} --valid COPY --out ~/model.json",
            "predict ~/model.json SHOPS --output interactions",
            "eval ~/model.json SHOPS",
            "inspect ~/model.json --importance gain",
            "inspect ~/model.json --dump text --statistics",
            "cv IRIS --label Species --rounds 2",
        ];
        Result[] expected = [.. commands.Select(Succeed)];
        byte[] model = Bytes("model.json");
        CultureInfo original = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        try
        {
            Assert.Equal("0,5", $"{0.5}");
            Assert.Equal(expected, commands.Select(Succeed));
            Assert.Equal(model, Bytes("model.json"));
            Fail("train SHOPS --label y -p eta=0,1 --out ~/model.json", "0,1");
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }
}
