using System.Globalization;
using Apache.Arrow;
using Kindling.Testing;
using Kindling.Tests.Conformance;
using Kindling.Tests.Support;
using static Kindling.Tests.Support.Arrows;

namespace Kindling.Tests.Schemas;

/// <summary>Files that Kindling 0.2 saved, which every later release must open, and XGBoost too.</summary>
public class SavedSchemaTests
{
    private static readonly CsvTable Rows = CsvTable.Read(Locations.TestData("kindling-0.2/rows.csv"));

    public static TheoryData<string> Files => ["model.json", "model.ubj"];

    [Theory]
    [MemberData(nameof(Files))]
    public void AModelKeepsItsSchemaAndItsPredictions(string file)
    {
        using var model = Booster.Load(PathOf(file));
        Assert.Equal(
            [
                "price Number", "town Text", "shop Number", "open Boolean", "day Date",
                "claims Number", "w Number", "offset Number",
            ],
            model.Schema.Columns.Select(column => $"{column.Name} {column.Type}"));
        Assert.Equal([-999f], model.Schema.Features[0].MissingValues);
        Assert.Equal(
            (true, true), (model.Schema.Features[0].Notation.DecimalComma, model.Schema.Features[4].Notation.DayFirst));
        Assert.Equal(["3", "7", "12"], model.Schema.Features[2].Categories!);
        Assert.Equal(("0.2.0", 60L), (model.Schema.KindlingVersion, model.Schema.RowCount));
        Assert.Equal("2", model.Parameters["max_depth"]);
        Assert.Equal(Rows.Numbers("prediction"), Table().PredictWith(model));
    }

    [SkippableTheory]
    [MemberData(nameof(Files))]
    public void XGBoostPredictsTheSameAndKeepsTheSchema(string file)
    {
        Peer.RequireRecent();
        using var model = Booster.Load(PathOf(file));
        using DMatrix table = Table();
        using var rows = XGBoostMatrix.FromDense(
            model.GetFeatures(table, [.. Enumerable.Range(0, Rows.RowCount)]), Rows.RowCount, model.FeatureCount);
        rows.SetFeatureNames(model.FeatureNames!).SetBaseMargins(Rows.Numbers("offset"));
        using var peer = XGBoostBooster.Load(File.ReadAllBytes(PathOf(file)));
        Assert.Equal(Rows.Numbers("prediction"), peer.Predict(rows), (left, right) => Math.Abs(left - right) < 1e-5);

        using var resaved = Booster.Load(new MemoryStream(peer.Save()));
        Assert.Equal(Rows.Numbers("prediction"), resaved.Predict(table));
    }

    [Fact]
    public void AModelOfCodesKeepsThoseThatItSaw()
    {
        using var model = Booster.Load(PathOf("codes.json"));
        Assert.Equal(
            [10, 20, 90, 50, 50, 50],
            model.Predict([0, 1, 3, 2, 1.5f, -1], 6),
            (left, right) => Math.Abs(left - right) < 1e-3);
    }

    [Fact]
    public void ALinearRegressionKeepsItsTypes()
    {
        var model = LinearRegressor.Load(PathOf("linear-regression.json"));
        using var rows = DMatrix.FromArrow(Batch(
            ("day", new TimestampArray.Builder().Append(new DateTimeOffset(2024, 1, 6, 12, 0, 0, TimeSpan.Zero))
                .Build())));
        Assert.Equal(5, model.Predict(rows)[0], 1e-3);
    }

    private static string PathOf(string file) => Locations.TestData($"kindling-0.2/{file}");

    private static DMatrix Table() => DMatrix.FromArrow(Batch(
        ("price", Numbers(Rows.Numbers("price"))),
        ("town", Text(Rows.Text("town"))),
        ("shop", Numbers(Rows.Numbers("shop"))),
        ("open", Text(Rows.Text("open"))),
        ("day", new TimestampArray.Builder().AppendRange(Rows.Text("day").Select(day =>
            DateTimeOffset.Parse(day, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal))).Build()),
        ("offset", Numbers(Rows.Numbers("offset")))));
}
