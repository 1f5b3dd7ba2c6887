using Kindling.Data;

namespace Kindling.Cli.Tests.Faults;

/// <summary>A value is read in the unit and the notation that training had.</summary>
public class DateAndNotationTests : FaultTest
{
    private static readonly DateTime[] Days = [new(2023, 2, 1), new(2023, 6, 1), new(2023, 11, 1)];

    [Fact]
    public void DatesFromAFileAreServedInAnyType()
    {
        CopyInputs("date-units");
        using Booster model = Train("~/dates.csv");
        Assert.Equal(
            (ColumnType.Date, "days since 1970"), (model.Schema.Features[0].Type, model.Schema.Features[0].Unit));
        Assert.All<Func<DateTime, object>>(
            [
                day => day,
                day => day.AddHours(23),
                day => DateOnly.FromDateTime(day),
                day => new DateTimeOffset(day, TimeSpan.Zero),
                day => $"{day:yyyy-MM-dd}",
            ],
            form => AssertNear([0, 10, 20], Predict(model, ("day", [.. Days.Select(form)]))));
        AssertRefused("trained on dates", () => Predict(model, ("day", [20230201])));
        AssertRefused("ISO 8601", () => Predict(model, ("day", ["01/02/2023"])));
    }

    [Fact]
    public void TimestampsFromADatabaseAreServedAsDates()
    {
        CopyInputs("date-units");
        int[] days = [.. Enumerable.Range(0, 360)];
        using DMatrix data = Table(
            new() { Labels = ["y"] },
            ("day", [.. days.Select(day => (object)new DateTime(2023, 1, 1).AddDays(day))]),
            ("y", [.. days.Select(day => (object)(day / 120 * 10.0))]));
        using var model = Booster.Train(data, new(), 100);
        model.Save(PathOf("model.json"));
        AssertPredicts([0, 10, 20], "~/model.json ~/days.csv", 0.2);
        AssertNear(
            [0, 10, 20], Predict(model, ("day", [.. Days.Select(day => (object)DateOnly.FromDateTime(day))])), 0.2);
    }

    [Fact]
    public void ALinearRegressionKeepsItsUnitsToo()
    {
        Write("t.csv", "day,y\n2023-02-01,0\n2023-02-11,10\n2023-02-21,20\n");
        Succeed("linreg ~/t.csv --label y --out ~/line.json");
        using DMatrix rows = Table(null, ("day", [new DateTime(2023, 2, 6)]));
        Assert.Equal(5, LinearRegressor.Load(PathOf("line.json")).Predict(rows)[0], 1e-3);
    }

    [Fact]
    public void DatesAreRefusedForAFeatureOfNumbers()
    {
        CopyInputs("date-for-number");
        using Booster model = Train("~/t.csv");
        Fail("predict ~/model.json ~/rows.csv", "line 2, column 'day': It holds dates, such as 2024-01-02, but");
        AssertRefused("trained on numbers", () => Predict(model, ("day", [new DateTime(2024, 1, 2)])));
    }

    [Fact]
    public void AModelOfFormat1KeepsTheTypesAndMissingValuesThatItRecorded()
    {
        CopyInputs("date-units");
        CopyInputs("format-1");
        using var model = Booster.Load(PathOf("dates.json"));
        AssertNear([0, 10, 20], Predict(model, ("day", [.. Days.Cast<object>()])));
        Succeed("convert ~/missing.json ~/missing.ubj");
        using var converted = Booster.Load(PathOf("missing.ubj"));
        AssertNear([10.5f], converted.Predict([-999f]));
    }

    [Fact]
    public void TheModelKeepsTheDecimalMarkForFilesThatShowNone()
    {
        CopyInputs("thousands-at-predict");
        Train("~/train.csv --decimal comma").Dispose();
        AssertPredicts([85], "~/model.json ~/one.csv", 0.1);
        Write("points.csv", "price\n850000.5\n850.000\n");
        AssertPredicts([85, 10], "~/model.json ~/points.csv", 0.1);

        Write("t.csv", "price,y\n" + string.Concat(
            Enumerable.Repeat("\"1,500,000\",2.5\n\"850,000\",1.5\n850,0.5\n", 5)));
        Write("one.csv", "price\n\"850,000\"\n");
        Train("~/t.csv").Dispose();
        AssertPredicts([1.5f], "~/model.json ~/one.csv");
    }

    [Theory]
    [InlineData("rows.csv")]
    [InlineData("alone.csv")]
    public void TheModelKeepsTheOrderOfDayAndMonth(string file)
    {
        CopyInputs("date-order-from-other-column");
        Train("~/train.csv --dates day-first").Dispose();
        AssertPredicts([11.1f], $"~/model.json ~/{file}", 0.1);
    }

    [Fact]
    public void AYearThatTrainingSuggestsIsFirstIsRefused()
    {
        CopyInputs("year-first");
        Train("~/iso.csv").Dispose();
        Fail("predict ~/model.json ~/short-rows.csv", "'24/01/05' may have its year first");
        Write("last.csv", "day\n20/02/24\n");
        AssertPredicts([50], "~/model.json ~/last.csv", 0.5);
    }

    [Fact]
    public void AYearOfTwoDigitsLiesInTheCenturyOfTraining()
    {
        CopyInputs("birth-year");
        Train("~/iso.csv --label age").Dispose();
        AssertPredicts([75, 60, 50], "~/model.json ~/rows.csv", 0.5);

        Write("long.csv", "born,y\n1900-01-01,1.5\n2020-01-01,2.5\n");
        Train("~/long.csv").Dispose();
        Fail("predict ~/model.json ~/rows.csv", "two digits, but training's dates run from 1900 to 2020");
    }

    [Fact]
    public void AMissingValueIsMissingOnEveryPath()
    {
        CopyInputs("missing-value");
        using Booster fromFile = Train("~/train.csv --missing -999");
        float[] values = [-999, -5, 1, -999, -5, 1];
        var options = new DMatrixOptions { Missing = -999, FeatureNames = ["x"] };
        using var data = DMatrix.FromDense(
            values, 6, 1, new[] { 10.5f, 0.5f, 10.5f, 10.5f, 0.5f, 10.5f }, options);
        using var fromArray = Booster.Train(data, new(), 100);
        using var rows = DMatrix.FromDense(values, 6, 1);
        Assert.All([fromFile, fromArray], model =>
        {
            model.Save(PathOf("saved.json"));
            AssertPredicts([10.5f], "~/saved.json ~/rows.csv");
            AssertNear([10.5f], model.Predict([-999f]));
            AssertNear([10.5f], model.Predict(rows)[..1]);
            AssertNear([10.5f], Predict(model, ("x", [-999])));
            AssertNear([10.5f], Predict(model, ("x", ["-999.0"])));
        });
    }

    [Fact]
    public void AMissingValueIsNotTakenForACodeOrADay()
    {
        Write("t.csv", "x,town,day,y\n" + string.Concat(Enumerable.Repeat(
            "1,a,1970-01-02,0.5\n1,b,1970-01-02,1.5\n2,,1970-01-02,2.5\n"
            + "2,b,1970-01-02,3.5\n2,b,1900-01-01,4.5\n0,b,1970-01-02,5.5\n",
            5)));
        using Booster model = Train("~/t.csv --missing 1 --missing 1900-01-01");
        float[] table = [1, 0, 1, 1, 1, 1, 2, float.NaN, 1, 2, 1, 1, 2, 1, -25_567, 0, 1, 1];
        AssertNear([0.5f, 1.5f, 2.5f, 3.5f, 4.5f, 5.5f], model.Predict(table, 6));

        float[] output = new float[1];
        model.Predict(table.AsSpan(0, 3), output);
        long before = GC.GetAllocatedBytesForCurrentThread();
        model.Predict(table.AsSpan(0, 3), output);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}
