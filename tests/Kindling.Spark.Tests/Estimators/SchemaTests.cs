using System.Globalization;
using Apache.Arrow;
using Apache.Arrow.Types;
using Kindling.Data;
using Kindling.Spark.Tasks;
using Kindling.Testing;

namespace Kindling.Spark.Tests;

/// <summary>Spark's models keep the library's schema, and Spark reads through that of any model.</summary>
public sealed class SchemaTests : EstimatorTest
{
    private static readonly string[] Typed = ["number", "town", "store", "open", "day", "time", "empty"];

    private static readonly int[] Ids = [.. Enumerable.Range(0, 90)];

    private static readonly RecordBatch Shops = Columns.Table(
        ("number", Ids.Select(id => id % 7 == 0 ? -999 : id % 11 / 2.0)),
        ("town", Ids.Select(id => id % 13 == 0 ? null : $"town {id / 20}")),
        ("store", Ids.Select(id => (id % 4 * 3) + (id / 80))),
        ("open", Ids.Select(id => id % 3 == 0)),
        ("day", Dates(Ids.Select(id => new DateTime(2024, 1, 1).AddDays(id % 9)))),
        ("time", Timestamps(Ids.Select(id => new DateTime(2024, 1, 1).AddHours(id % 5 * 7)))),
        ("empty", Ids.Select(_ => double.NaN)),
        ("sales", Ids.Select(id => (id % 11) + (id % 4 * 2) + (id % 9) + (id % 5) + (id / 20) + 0.5)),
        ("stars", Ids.Select(id => (id % 3) + 1)),
        ("won", Ids.Select(id => id % 4 == 1)),
        ("answer", Ids.Select(id => id % 4 == 1 ? "Yes" : "no")),
        ("w", Ids.Select(id => id >= 80 ? 0.0 : (id % 2) + 1)),
        ("offset", Ids.Select(id => id % 6 / 8.0)));

    [Theory]
    [InlineData("sales", Objective.SquaredError)]
    [InlineData("stars", Objective.Softprob)]
    [InlineData("won", Objective.BinaryLogistic)]
    [InlineData("answer", Objective.BinaryLogistic)]
    public void EveryTypeAndRoleGivesTheLibrarysModelOnAnyWorkers(string label, Objective objective)
    {
        string? margin = objective == Objective.Softprob ? null : "offset";
        var parts = new ArrowColumns
        {
            Features = Typed,
            Categorical = ["store"],
            Labels = [label],
            Weight = "w",
            BaseMargins = margin is null ? [] : [margin],
        };
        using var data = DMatrix.FromArrow(Shops, parts, new() { Missing = -999 });
        using var expected = Booster.Train(data, new() { Objective = objective }, 3);

        Dictionary<string, object> parameters = new()
        {
            ["features_cols"] = Typed,
            ["feature_types"] = "q,q,c,q,q,q,q",
            ["label_col"] = label,
            ["weight_col"] = "w",
            ["base_margin_col"] = margin ?? "",
            ["missing"] = -999,
            ["num_round"] = 3,
            ["keep_partitions"] = true,
        };
        Booster Fit(params RecordBatch[] partitions) => objective == Objective.SquaredError
            ? new Regressor(parameters).Fit(Spark.CreateFrame(partitions)).Booster
            : new Classifier(parameters).Fit(Spark.CreateFrame(partitions)).Booster;

        Assert.Equal(Json(expected), Json(Fit(Shops)));
        Assert.Equal(
            Json(expected),
            Json(Fit(Shops.Where(_ => false), Shops.Where(row => row % 4 != 1), Shops.Where(row => row % 4 == 1))));
    }

    [Fact]
    public void TheToolsEstimatorGivesTheModelOfAFileWithoutItsIdentifiers()
    {
        RecordBatch table = Columns.Table(
            ("order_id", Ids),
            ("email", Ids.Select(id => $"user{id}@example.com")),
            ("store", Ids.Select(id => $"{id % 4 * 5}")),
            ("zip", Ids.Select(id => $"0213{id % 3}")),
            ("stars", Ids.Select(id => (id % 3) + 1)));
        string path = Path.Combine(Spark.Folder, "orders.csv");
        File.WriteAllLines(
            path,
            ["order_id,email,store,zip,stars", .. Ids.Select(id =>
                $"{id},user{id}@example.com,{id % 4 * 5},0213{id % 3},{(id % 3) + 1}")]);
        var parts = new ArrowColumns { Labels = ["stars"], Categorical = ["store", "zip"] };
        using DMatrix data = DataFile.Open(path).ToMatrix(parts);
        using var expected = Booster.Train(data, new() { Objective = Objective.Softprob }, 2);

        LocalFrame frame = Spark.CreateFrame(
            table.Where(row => row < 9), table.Where(_ => false), table.Where(row => row >= 9));
        TrainResult result = new TableEstimator { Parts = parts, Untyped = parts.Categorical }
            .SetFeaturesCols("order_id", "email", "store", "zip").SetNumRound(2).SetKeepPartitions(true)
            .Train(frame, default);

        Assert.Equal(Json(expected), Json(result.Booster));
        Assert.Equal(["order_id", "email"], result.Notes.Identifiers);
        Assert.Equal("'stars' has 3 classes (1, 2, 3)", result.Notes.Reason);
    }

    [Fact]
    public void TheMissingValueIsTheModelsOwn()
    {
        LocalFrame train = Fault("missing-value/train.csv");
        Booster booster = OfFault("x").SetMissing(-999).Fit(train).Booster;
        LocalFrame rows = Spark.CreateFrame(Columns.Table(
            ("x", new[] { -999.0 }), ("array", Columns.Arrays([[-999]]))));

        AssertAbout([10.5], booster.Predict([-999f]).Select(value => (double)value));
        AssertAbout([10.5], Scores(ModelOf(booster).SetFeaturesCols("x"), rows));
        AssertAbout([10.5], Scores(ModelOf(booster).SetFeaturesCol("array"), rows));
    }

    [Fact]
    public void AColumnHoldsIntegerCategoriesAndAnArrayTheirCodes()
    {
        CsvTable power = CsvTable.Read(Locations.TestData("faults/int-categories/power.csv"));
        RegressorModel Fit(int shift) => OfFault("power").SetFeatureTypes("c").Fit(Spark.CreateFrame(Columns.Table(
            ("power", power.Numbers("power").Select(value => (int)value + shift)), ("y", power.Numbers("y")))));

        AssertAbout([4, 7, 10], Scores(Fit(0), Spark.CreateFrame(Columns.Table(("power", new[] { 4, 7, 10 })))));

        RegressorModel large = Fit(100_000);
        LocalFrame rows = Spark.CreateFrame(Columns.Table(
            ("power", new[] { 100_004, 100_007, 100_010 }), ("codes", Columns.Arrays([[0], [3], [6]]))));
        AssertAbout([4, 7, 10], Scores(large, rows));
        AssertAbout([4, 7, 10], Scores(large.SetFeaturesCol("codes"), rows));
    }

    [Fact]
    public void AnUnseenNumberIsMissing()
    {
        RegressorModel model = OfFault("store").SetFeatureTypes("c").Fit(Fault("unseen-code/codes.csv"));
        double missing = model.Booster.Predict([float.NaN])[0];
        LocalFrame rows = Fault("unseen-code/rows.csv");
        RecordBatch arrays = Columns.Table(("codes", rows.Numbers("store").Select(store => new[] { store })));

        Assert.Equal([9, 1.5, -3], rows.Numbers("store")[..3]);
        Assert.Equal([missing, missing, missing], Scores(model, rows)[..3]);
        Assert.Equal(
            [missing, missing, missing], Scores(model.SetFeaturesCol("codes"), Spark.CreateFrame(arrays))[..3]);
    }

    [Fact]
    public void AnArrayOfNoWeightTeachesNoCode()
    {
        LocalFrame rows = Spark.CreateFrame(Columns.Table(
            ("codes", Columns.Arrays([[0], [1], [3], [double.NaN], [2]])),
            ("y", new[] { 10, 20, 90, 50, 0 }),
            ("weight", new[] { 1, 1, 1, 1, 0 })));
        Booster booster = new Regressor().SetFeaturesCol("codes").SetFeatureTypes("c").SetLabelCol("y")
            .SetWeightCol("weight").Fit(rows).Booster;
        using var unseen = DMatrix.FromDense(new[] { 2f }, 1, 1);

        Assert.Equal(booster.Predict([float.NaN]), booster.Predict([2]));
        Assert.Throws<DataValidationException>(() => booster.Predict(unseen, new() { RefuseUnseenCategories = true }));
    }

    [Fact]
    public void DatesAndTimestampsFindEachOtherButNeitherPassesForANumber()
    {
        LocalFrame Read(string file, Func<IEnumerable<DateTime>, IArrowArray> toArrow)
        {
            CsvTable table = CsvTable.Read(Locations.TestData($"faults/date-units/{file}"));
            return Spark.CreateFrame(Columns.Table(
            [
                ("day", toArrow(table.Text("day").Select(day => DateTime.Parse(day, CultureInfo.InvariantCulture)))),
                .. table.Names.Skip(1).Select(name => (name, (object)table.Numbers(name))),
            ]));
        }

        using DMatrix file = DataFile.Open(Locations.TestData("faults/date-units/dates.csv")).ToMatrix("y");
        RegressorModel ofFile = ModelOf(Booster.Train(file, new(), 100)).SetFeaturesCols("day");
        RegressorModel ofTimes = OfFault("day").Fit(Read("dates.csv", Timestamps));
        AssertAbout([0, 10, 20], Scores(ofFile, Read("days.csv", Timestamps)));
        AssertAbout([0, 10, 20], Scores(ofTimes, Read("days.csv", Dates)));

        LocalFrame numbers = Spark.CreateFrame(Columns.Table(("day", new[] { 1, 2 }), ("y", new[] { 1, 2 })));
        Transformer[] ofNumbers =
            [OfFault("day").Fit(numbers), new LinearRegression().SetFeaturesCols("day").SetLabelCol("y").Fit(numbers)];
        Assert.All(ofNumbers, model => Assert.StartsWith(
            "Column 'day': It holds dates", Jobs.Cause(model.Transform(Read("days.csv", Dates)).Collect)));
    }

    [Fact]
    public void AFeatureThatWasEmptyTakesAnything()
    {
        RegressorModel model = new Regressor().SetFeaturesCols("number", "empty").SetLabelCol("sales").SetNumRound(2)
            .Fit(Spark.CreateFrame(Shops));

        Assert.Equal(
            Scores(model, Spark.CreateFrame(Shops)),
            Scores(model, Spark.CreateFrame(Shops.With(("empty", Shops.Find("town"))))));
    }

    [Fact]
    public void BaseMarginsComeFromTheRememberedColumnUnlessAnotherIsNamed()
    {
        LocalFrame train = Fault("base-margin/train.csv");
        Regressor poisson = OfFault("x").SetObjective(Objective.Poisson).SetBaseMarginCol("log_exposure");
        RegressorModel model = ModelOf(poisson.Fit(train).Booster).SetFeaturesCols("x");
        LocalFrame others = Spark.CreateFrame(Columns.Table(
            ("x", new[] { 0, 1 }), ("doubled", new[] { Math.Log(2), Math.Log(2) })));

        AssertAbout([5, 7], Scores(model, Fault("base-margin/rows.csv")));
        AssertRefused("Add 'log_exposure', or name their column in baseMarginCol", () => model.Transform(others));
        AssertRefused(
            "base margins", () => OfFault("x").SetInitialModel(model.Booster).SetLabelCol("doubled").Fit(others));
        AssertAbout([10, 14], Scores(model.SetBaseMarginCol("doubled"), others));

        model.SetBaseMarginCol("").SetPredictionCol("").SetLeafPredictionCol("leaves");
        Assert.Equal(100, model.Transform(others).Vectors("leaves")[0].Length);
    }

    [Fact]
    public void ContinuingLearnsNewCategories()
    {
        LocalFrame february = Fault("resume-new-category/feb.csv", text: "city");
        Booster january = OfFault("city").Fit(Fault("resume-new-category/jan.csv", text: "city")).Booster;

        RegressorModel both = new Regressor().SetFeaturesCols("city").SetInitialModel(january).SetKeepPartitions(true)
            .Fit(Spark.CreateFrame(february.Collect().Where(_ => false), february.Collect()));

        AssertAbout([10.5, 20.5, 100.5, 200.5], Scores(both, Fault("resume-new-category/rows.csv", text: "city")));
    }

    [Fact]
    public void ContinuingCarriesOverEveryRole()
    {
        LocalFrame frame = Spark.CreateFrame(Table.With(
            ("per query", Source.Numbers("qid").Select(query => (query % 3) + 1)),
            ("pair", Rows(Source, ["y_real", "y_count"])),
            ("margins", Rows(Source, ["margin", "f1"]))));
        Ranker ranker = NewRanker().SetWeightCol("per query").SetBaseMarginCol("margin");
        Regressor regressor = NewRegressor().SetLabelCol("pair").SetBaseMarginCol("margins");

        Assert.Equal(
            Json(ranker.SetNumRound(3).Fit(frame).Booster),
            Json(new Ranker().SetFeaturesCols(Features).SetNumRound(1).SetNumWorkers(2)
                .SetInitialModel(ranker.SetNumRound(2).Fit(frame).Booster).Fit(frame).Booster));

        RegressorModel continued = new Regressor().SetFeaturesCols(Features).SetNumRound(1)
            .SetInitialModel(regressor.SetNumRound(2).Fit(frame).Booster).Fit(frame);
        RegressorModel whole = regressor.SetNumRound(3).Fit(frame);
        Assert.Equal(["pair_0", "pair_1"], continued.Booster.LabelNames);
        Assert.Equal(Json(whole.Booster), Json(continued.Booster));
        Assert.Equal(whole.Transform(frame).Vectors("prediction"), continued.Transform(frame).Vectors("prediction"));
    }

    [Theory]
    [InlineData("won", "1")]
    [InlineData("answer", "Yes")]
    public void EvaluatorsTakeTheClassesInTheLibrarysOrder(string label, string positive)
    {
        LocalFrame frame = Spark.CreateFrame(Shops);
        ClassifierModel model = new Classifier().SetFeaturesCols("store").SetLabelCol(label).SetNumRound(5).Fit(frame);
        LocalFrame scored = model.Transform(frame);
        using var data = DMatrix.FromArrow(Shops);
        IReadOnlyDictionary<string, double> expected = model.Booster.Evaluate(data, ["auc", "logloss"]);
        BinaryClassificationEvaluator area = new BinaryClassificationEvaluator().SetLabelCol(label);
        MulticlassClassificationEvaluator loss =
            new MulticlassClassificationEvaluator().SetLabelCol(label).SetMetricName("logLoss");

        Assert.Equal(positive, scored.Texts("prediction")[1]);
        Assert.Equal(expected["auc"], area.Evaluate(scored), 1e-6);
        Assert.Equal(expected["auc"], area.SetClasses(model.Classes).Evaluate(scored), 1e-6);
        Assert.Equal(expected["logloss"], loss.Evaluate(scored), 1e-6);
        Assert.Equal(expected["logloss"], loss.SetClasses(model.Classes).Evaluate(scored), 1e-6);
    }

    [Fact]
    public void ClassesTooLargeForAFloatKeepEveryDigit()
    {
        long[] labels = [.. Ids.Select(id => new[] { 9, 100_000_001L, 100_000_002 }[id % 3])];
        LocalFrame frame = Spark.CreateFrame(Shops.With(("label", labels)));

        ClassifierModel model = new Classifier().SetFeaturesCols("stars").SetNumRound(2).SetNumWorkers(2).Fit(frame);

        Assert.Equal(["9", "100000001", "100000002"], model.Classes);
        Assert.Equal(labels.Select(label => (double)label), Scores(model, frame));
        Assert.Equal(1, new MulticlassClassificationEvaluator().Evaluate(model.Transform(frame)), 1e-12);
    }

    [Fact]
    public void AClassMayFallWhollyAmongTheValidationRows()
    {
        LocalFrame rows = Spark.CreateFrame(Columns.Table(
            ("x", new[] { 0, 1, 0, 1, 2 }),
            ("label", new[] { 0, 1, 0, 1, 2 }),
            ("held", new[] { false, false, false, false, true })));
        ClassifierModel model = new Classifier().SetFeaturesCols("x").SetValidationIndicatorCol("held")
            .SetNumRound(2).SetNumWorkers(2).Fit(rows);

        Assert.Equal(["0", "1", "2"], model.Classes);
    }

    private static Date32Array Dates(IEnumerable<DateTime> days) => new Date32Array.Builder().AppendRange(days).Build();

    private static TimestampArray Timestamps(IEnumerable<DateTime> times) =>
        new TimestampArray.Builder(TimeUnit.Microsecond, "UTC")
            .AppendRange(times.Select(time => new DateTimeOffset(time, TimeSpan.Zero))).Build();

    private static string Json(Booster booster) =>
        System.Text.Encoding.UTF8.GetString(booster.ToBytes(ModelFormat.Json));

    private static Regressor OfFault(string feature) => new Regressor().SetFeaturesCols(feature).SetLabelCol("y");

    /// <summary>A model that knows only what its booster does, as when another front end trained that.</summary>
    private static RegressorModel ModelOf(Booster booster) => new(new TrainedTrees(booster, [], PredictsText: false));

    private static double[] Scores(Transformer model, LocalFrame rows) => model.Transform(rows).Numbers("prediction");

    private static void AssertAbout(double[] expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) < 0.05);

    private LocalFrame Fault(string file, string? text = null)
    {
        CsvTable table = CsvTable.Read(Locations.TestData($"faults/{file}"));
        return Spark.CreateFrame(Columns.Table(
            table.Names.Select(name => (name, name == text ? table.Text(name) : (object)table.Numbers(name)))));
    }
}
