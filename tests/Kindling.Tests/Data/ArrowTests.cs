using System.Text.RegularExpressions;
using Apache.Arrow;
using Apache.Arrow.Types;
using Kindling.Testing;
using Kindling.Tests.Conformance;
using Kindling.Tests.Support;
using static Kindling.Tests.Support.Arrows;

namespace Kindling.Tests.Data;

public class ArrowTests
{
    private static readonly string[] Towns = ["Ayr", "Bath", "Cork", "York", "Zug", "Århus"];
    private static readonly BoosterOptions Exact = Fit.Small with { MinChildWeight = 0 };
    private static readonly DateTime Epoch = DateTime.UnixEpoch;

    // Each holds 1, 0, null and 1 in its own type and unit.
    private static readonly Dictionary<string, IArrowArray> Typed = new()
    {
        ["bool"] = new BooleanArray.Builder().Append(true).Append(false).AppendNull().Append(true).Build(),
        ["int8"] = new Int8Array.Builder().Append(1).Append(0).AppendNull().Append(1).Build(),
        ["int16"] = new Int16Array.Builder().Append(1).Append(0).AppendNull().Append(1).Build(),
        ["int32"] = new Int32Array.Builder().Append(1).Append(0).AppendNull().Append(1).Build(),
        ["int64"] = new Int64Array.Builder().Append(1).Append(0).AppendNull().Append(1).Build(),
        ["uint8"] = new UInt8Array.Builder().Append(1).Append(0).AppendNull().Append(1).Build(),
        ["uint16"] = new UInt16Array.Builder().Append(1).Append(0).AppendNull().Append(1).Build(),
        ["uint32"] = new UInt32Array.Builder().Append(1).Append(0).AppendNull().Append(1).Build(),
        ["uint64"] = new UInt64Array.Builder().Append(1).Append(0).AppendNull().Append(1).Build(),
        ["half"] = new HalfFloatArray.Builder().Append(Half.One).Append(Half.Zero).AppendNull().Append(Half.One)
            .Build(),
        ["float"] = new FloatArray.Builder().Append(1).Append(0).AppendNull().Append(1).Build(),
        ["decimal128"] = new Decimal128Array.Builder(new Decimal128Type(9, 2)).Append(1m).Append(0m).AppendNull()
            .Append(1m).Build(),
        ["decimal256"] = new Decimal256Array.Builder(new Decimal256Type(40, 3)).Append(1m).Append(0m).AppendNull()
            .Append(1m).Build(),
        ["date32"] = new Date32Array.Builder().Append(Epoch.AddDays(1)).Append(Epoch).AppendNull()
            .Append(Epoch.AddDays(1)).Build(),
        ["date64"] = new Date64Array.Builder().Append(Epoch.AddDays(1)).Append(Epoch).AppendNull()
            .Append(Epoch.AddDays(1)).Build(),
        ["time"] = new Time32Array.Builder(TimeUnit.Millisecond).Append(1000).Append(0).AppendNull().Append(1000)
            .Build(),
        ["timestamp"] = new TimestampArray.Builder(TimeUnit.Nanosecond)
            .Append(Epoch.AddSeconds(1)).Append(Epoch).AppendNull().Append(Epoch.AddSeconds(1)).Build(),
    };

    public static TheoryData<string> Types => [.. Typed.Keys];

    [Theory]
    [MemberData(nameof(Types))]
    public void EveryTypeGivesTheModelOfItsNumbersWhenSliced(string type)
    {
        // Only the type that the schema records differs.
        static string Model(IArrowArray x) => Regex.Replace(
            DMatrix.FromArrow(Batch(("x", x), ("y", Numbers(1, 9, 4))), Labelled).Train(Exact).File(),
            "boolean|date|timestamp|time",
            "number");

        Assert.Equal(
            Model(Numbers(0, float.NaN, 1)), Model(ArrowArrayFactory.BuildArray(Typed[type].Data.Slice(1, 3))));
    }

    [Fact]
    public void ANameThatOnlyRowsOfWeightZeroUseLeavesNoTrace()
    {
        static string Model(params RecordBatch[] batches) =>
            DMatrix.FromArrow(batches, Labelled with { Weight = "w" }).Train(Exact).File();

        RecordBatch weighted = Batch(("x", Text("b", "c", "d")), ("y", Numbers(1, 5, 9)), ("w", Numbers(1, 2, 1)));
        RecordBatch weightless = Batch(("x", Text("a")), ("y", Numbers(3)), ("w", Numbers(0)));

        Assert.Equal(Model(weighted), Model(weighted, weightless));
    }

    [Fact]
    public void OneTableGivesOneModelInEveryForm()
    {
        Toy table = Toy.Make();
        var named = new DMatrixOptions
        {
            FeatureNames = ["a", "b", "c", "d", "town"],
            LabelNames = ["y"],
            CategoryNames = new Dictionary<int, IReadOnlyList<string>> { [4] = Towns },
        };
        string expected = table.Dense(named).Train().File();
        RecordBatch[] reversed =
            [.. Enumerable.Range(0, table.Rows).Reverse().Chunk(70).Select(rows => ToArrow(table.Take(rows), AsText))];

        Assert.Equal(expected, table.Sparse(named).Train().File());
        Assert.Equal(expected, DMatrix.FromBatches(table.Batches(64), named).Train().File());
        Assert.Equal(expected, DMatrix.FromArrow(ToArrow(table, AsText), Labelled).Train().File());
        Assert.Equal(expected, DMatrix.FromArrow(ToArrow(table, AsShuffledDictionary), Labelled).Train().File());
        Assert.Equal(expected, DMatrix.FromArrow(reversed, Labelled).Train().File());
        Assert.Equal(expected, DMatrix.FromBatches(reversed, Labelled).Train().File());
    }

    [Fact]
    public void ColumnsGiveWeightsGroupsAndBaseMargins()
    {
        RecordBatch batch = Batch(
            ("query", Text("b", "b", "a", "a", "a")),
            ("x", Numbers(1, 2, 3, 4, 5)),
            ("weight", Numbers(2, 2, 1, 1, 1)),
            ("start", Numbers(10, 20, 30, 40, 50)),
            ("y", Numbers(0, 1, 0, 2, 1)));
        using DMatrix data = DMatrix.FromArrow(
            batch, Labelled with { Weight = "weight", Group = "query", BaseMargins = ["start"] });
        using Booster booster = Booster.Train(data, Fit.Small, 0);

        Assert.Equal(["x"], data.FeatureNames);
        Assert.Equal([2, 3], data.GroupSizes.ToArray());
        Assert.Equal([2, 2, 1, 1, 1], data.Weights.ToArray());
        Assert.Equal([10, 20, 30, 40, 50], booster.Predict(data));
    }

    [Fact]
    public void TextLabelsBecomeClassesThatOtherDataFollows()
    {
        static DMatrix Data(params string[] labels) =>
            DMatrix.FromArrow(
                Batch(("x", Numbers(labels.Select(label => (float)label.Length))), ("y", Text(labels))), Labelled);
        using Booster trained = Data("zebra", "ox", "emu", "ox").Train(
            Exact with { Objective = Objective.Softmax }, 10);
        using Booster booster = trained.Reload();
        using DMatrix withoutEmus = Data("zebra", "ox");
        using DMatrix withCats = Data("ox", "cat");

        Assert.Equal(["emu", "ox", "zebra"], booster.ClassNames);
        Assert.Equal(["y"], booster.LabelNames);
        Assert.Equal(0, booster.Evaluate(withoutEmus, ["merror"])["merror"]);
        Assert.StartsWith(
            "Row 1, column 'y': 'cat' is not one of the classes",
            Assert.Throws<DataValidationException>(() => booster.Evaluate(withCats)).Message);
    }

    [Fact]
    public void ADictionaryOfIntegersIsSortedAsNumbers()
    {
        IArrowArray years = new Int64Array.Builder().AppendRange([100, 9, -3]).Build();
        using Booster booster =
            DMatrix.FromArrow(Batch(("x", Dictionary(years, [0, 1, 2])), ("y", Numbers(1, 2, 3))), Labelled).Train();
        using Booster loaded = booster.Reload();

        Assert.Equal(["-3", "9", "100"], loaded.GetCategories(0));
    }

    [SkippableTheory]
    [InlineData(false, ModelFormat.Json)]
    [InlineData(false, ModelFormat.Ubjson)]
    [InlineData(true, ModelFormat.Json)]
    [InlineData(true, ModelFormat.Ubjson)]
    public void AColumnWithNoUsableNamesStillTakesNamesAfterASave(bool integers, ModelFormat format)
    {
        IArrowArray names = integers ? new Int64Array.Builder().Append(7).Build() : Text("a");
        RecordBatch batch = Batch(
            ("x", Numbers(0, 1, 2)),
            ("null", Dictionary(names, [-1, -1, -1])),
            ("weightless", Dictionary(names, [0, -1, -1])),
            ("w", Numbers(0, 1, 1)),
            ("y", Numbers(1, 2, 3)));
        using DMatrix data = DMatrix.FromArrow(batch, Labelled with { Weight = "w" });
        using Booster booster = Booster.Train(data, Exact, 2), loaded = booster.Reload(format);
        float[] expected = booster.Predict(data);

        Assert.Equal(expected, loaded.Predict(data));
        Assert.Null(loaded.GetCategories(0));
        Assert.Empty(loaded.GetCategories(2)!);
        Assert.Equal(booster.Save(), loaded.Save());

        Peer.Require();
        using var peer = XGBoostBooster.Load(booster.Save(format));
        Close.Equal(peer.PredictInPlace(booster.GetFeatures(data, [0, 1, 2]), 3, 3), expected, 2e-5, "Values");

        Peer.RequireRecent();
        using var returned = Booster.Load(new MemoryStream(peer.Save()));
        Assert.Equal(expected, returned.Predict(data));
    }

    [Fact]
    public void BadColumnsAreNamed()
    {
        static string Error(IArrowArray x, IArrowArray y, string label = "y") => Assert.Throws<DataValidationException>(
            () => DMatrix.FromArrow(Batch(("x", x), ("y", y)), new() { Labels = [label] }).Train()).Message;
        var tooShort = new Int32Array(new ArrowBuffer(new byte[4]), ArrowBuffer.Empty, 2, 0, 0);
        ListArray tags = new ListArray.Builder(StringType.Default).Append().Append().Build();

        Assert.StartsWith("Column 'price': The data has no", Error(Numbers(1, 2), Numbers(1, 2), "price"));
        Assert.StartsWith("Row 1, column 'y': The label is missing", Error(Numbers(1, 2), Numbers(1, float.NaN)));
        Assert.StartsWith(
            "Row 1, column 'x': The value is infinite", Error(Numbers(1, float.NegativeInfinity), Numbers(1, 2)));
        Assert.StartsWith("Column 'x': The Arrow type list", Error(tags, Numbers(1, 2)));
        Assert.StartsWith("Column 'x': The index 5", Error(Dictionary(Text("a"), [0, 5]), Numbers(1, 2)));
        Assert.StartsWith("Column 'x': The array's buffers are too short", Error(tooShort, Numbers(1, 2)));
    }

    private static IArrowArray AsText(float[] codes) =>
        Text(codes.Select(code => float.IsNaN(code) ? null : Towns[(int)code]));

    private static IArrowArray AsShuffledDictionary(float[] codes) =>
        Dictionary(
            Text([.. Enumerable.Reverse(Towns), "Atlantis"]),
            codes.Select(code => float.IsNaN(code) ? -1 : 5 - (int)code));

    private static RecordBatch ToArrow(Toy table, Func<float[], IArrowArray> towns) => Batch(
        ("a", Numbers(table.Column(0))),
        ("y", Numbers(table.Labels)),
        ("b", Numbers(table.Column(1))),
        ("c", Numbers(table.Column(2))),
        ("d", Numbers(table.Column(3))),
        ("town", towns(table.Column(4))));
}
