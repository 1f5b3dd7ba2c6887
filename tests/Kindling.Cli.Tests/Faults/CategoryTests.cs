using System.Text.Json.Nodes;
using Kindling.Data;

namespace Kindling.Cli.Tests.Faults;

/// <summary>A table holds a category's value, and a span its code.</summary>
public class CategoryTests : FaultTest
{
    [Fact]
    public void AColumnOfIntegersHoldsValuesAndNotCodes()
    {
        CopyInputs("int-categories");
        using DMatrix data =
            DataFile.Open(PathOf("power.csv")).ToMatrix(new ArrowColumns { Labels = ["y"], Categorical = ["power"] });
        using var model = Booster.Train(data, new(), 100);
        AssertNear([4, 7, 10], Predict(model, ("power", [4, 7, 10])));
        AssertNear([4, 7, 10], Predict(model, ("power", [4.0, 7.0, 10.0])));
        AssertNear([4, 7, 10], Predict(model, ("power", ["4", "7", "10"])));
        AssertNear([4, 7, 10], model.Predict([4f, 7, 10], 3));
    }

    [Fact]
    public void TheIntegersOfAModelFromPandasAreValuesToo()
    {
        CopyInputs("lightgbm-categories");
        using var model = Booster.Load(PathOf("model.txt"));
        AssertNear([0, 10, 20], Predict(model, ("store", [3, 7, 11])));
        AssertNear([0, 10, 20], model.Predict([0f, 1, 2], 3));
    }

    [Theory]
    [InlineData(-5L, 3L)]
    [InlineData(70_000L, 9L)]
    [InlineData(9_007_199_254_740_993L, 9_007_199_254_740_992L)]
    public void IntegersThatCannotBeCodesAreNumberedInOrder(long larger, long smaller)
    {
        (larger, smaller) = (Math.Max(larger, smaller), Math.Min(larger, smaller));
        using DMatrix data = Table(
            new() { Labels = ["y"], Categorical = ["shop"] },
            ("shop", [larger, smaller, larger, smaller]),
            ("y", [10.0, 0.0, 10.0, 0.0]));
        using var model = Booster.Train(data, new(), 100);
        Assert.Equal([$"{smaller}", $"{larger}"], model.GetCategories(0)!);
        AssertNear([10, 0], Predict(model, ("shop", [larger, smaller])));
        AssertNear([0, 10], model.Predict([0f, 1], 2));
    }

    // XGBoost gives a value of a pandas category column the code at which the file lists it.
    [Fact]
    public void TheFileListsEachWholeNumberAtItsOwnCode()
    {
        CopyInputs("whole-number-categories");
        using Booster model = Train("~/train.csv --categorical store");
        JsonNode listed =
            JsonNode.Parse(Bytes("model.json"))!["learner"]!["gradient_booster"]!["model"]!["cats"]!["enc"]![0]!;
        Assert.Equal(Enumerable.Range(0, 32), listed["values"]!.AsArray().Select(value => (int)value!));
        Assert.Equal(15, (int)listed["type"]!);
        Assert.Equal(["3", "7", "12", "20", "31"], model.Schema.Features[0].Categories!);
        AssertNear([3.5f, 7.5f, 12.5f, 20.5f, 31.5f], model.Predict([3f, 7, 12, 20, 31], 5));
    }

    [Fact]
    public void AnUnseenCodeIsMissingOnEveryPath()
    {
        CopyInputs("unseen-code");
        using Booster model = Train("~/codes.csv --categorical store");
        float[] codes = [9, 1.5f, -3, 0];
        float[] missing = [40.5f, 40.5f, 40.5f, 40.5f];
        AssertPredicts(missing, "~/model.json ~/rows.csv");
        AssertNear(missing, Predict(model, ("store", [9.0, 1.5, -3.0, 0.0])));
        AssertNear(missing, model.Predict(codes, 4));
        using var dense = DMatrix.FromDense(codes, 4, 1);
        using var sparse = DMatrix.FromCsr(new long[] { 0, 1, 2, 3, 4 }, new int[4], codes, 1);
        AssertNear(missing, model.Predict(dense));
        AssertNear(missing, model.Predict(sparse));
        AssertRefused("'9'", () => model.Predict(dense, new PredictionOptions { RefuseUnseenCategories = true }));
    }

    [Fact]
    public void CaseIsIgnoredWhereOneNameFits()
    {
        CopyInputs("unseen-category");
        using Booster model = Train("~/train.csv");
        AssertPredicts([10.5f, 20.5f, 90.5f], "~/model.json ~/upper.csv");
        AssertNear([10.5f, 90.5f], Predict(model, ("CITY", ["paris", " OSLO"])));

        Write("twins.csv", "city,y\n" + string.Concat(Enumerable.Repeat("ab,1.5\nAB,2.5\n,9.5\n", 5)));
        using Booster twins = Train("~/twins.csv");
        AssertNear([1.5f, 2.5f, 9.5f], Predict(twins, ("city", ["ab", "AB", "Ab"])));
    }

    [Fact]
    public void TheToolRefusesAFileInWhichNoCategoryMatches()
    {
        CopyInputs("unseen-category");
        Train("~/train.csv").Dispose();
        string Rows(int count) => "city\n" + string.Concat(Enumerable.Repeat("PAR\n", count));
        Write("many.csv", Rows(20));
        Write("few.csv", Rows(19));
        Fail("predict ~/model.json ~/many.csv", "column 'city': no value is one that training saw");
        Succeed("predict ~/model.json ~/few.csv");
        Succeed("predict ~/model.json ~/many.csv --missing PAR");
    }

    [Fact]
    public void NumbersAreRefusedForCategoriesThatAreText()
    {
        CopyInputs("unseen-category");
        using Booster model = Train("~/train.csv");
        AssertRefused("only spans and arrays take codes", () => Predict(model, ("city", [0, 1])));
        using DMatrix more = Table(new() { Labels = ["y"] }, ("city", [0, 1]), ("y", [1.0, 2.0]));
        AssertRefused("take codes", () => Booster.Train(more, new(), 1, new TrainingOptions { InitialModel = model }));
    }

    [Fact]
    public void CodesKeepTheirSpelling()
    {
        CopyInputs("zip-codes");
        Train("~/parts.csv").Dispose();
        AssertNear([0.5f, 10.5f, 20.5f, 30.5f], Numbers(Succeed("predict ~/model.json ~/parts.csv").Output)[..4]);

        using Booster model = Train("~/train.csv");
        Assert.Contains("02134", model.GetCategories(0)!);
        AssertPredicts([0.5f, 30.5f], "~/model.json ~/stripped.csv");
        AssertNear([0.5f, 30.5f], Predict(model, ("zip", [2134, 94110])));
    }

    [Theory]
    [InlineData("07 08 12", false)]
    [InlineData("0930 1200 0000", false)]
    [InlineData("1.5 1.50 2", false)]
    [InlineData("1e+05 100000 3", false)]
    [InlineData("00012.5 13 14", false)]
    [InlineData("07 7 12", true)]
    [InlineData("01 001 2", true)]
    [InlineData("1E3 1000 2", true)]
    [InlineData("02134 10001 94110", true)]
    public void WholeNumbersAreTextOnlyIfTheirSpellingMatters(string values, bool areText)
    {
        // The values come late, after the lines from which the reader guesses.
        string[] cells = [.. Enumerable.Repeat("5", 600), .. values.Split(' ')];
        Write("t.csv", "x,y\n" + string.Concat(cells.Select((cell, row) => $"{cell},{row}.5\n")));
        using Booster model = Train("~/t.csv --rounds 1");
        Assert.Equal(areText, model.IsCategorical(0));
    }

    [Theory]
    [InlineData("rows.csv")]
    [InlineData("lower.csv")]
    [InlineData("rows.parquet")]
    public void BooleansFindCategoriesThatAreFalseAndTrue(string file)
    {
        CopyInputs("boolean-category");
        AssertPredicts([0, 10], $"~/model.txt ~/{file}");
        using var model = Booster.Load(PathOf("model.txt"));
        AssertNear([0, 10], Predict(model, ("flag", [false, true])));
        AssertNear([0, 10], Predict(model, ("flag", [0, 1])));
    }

    [Fact]
    public void AFeatureOfBooleansTakesWordsAndBits()
    {
        Write("t.csv", "flag,y\n" + string.Concat(Enumerable.Repeat("no,0.5\nyes,10.5\n", 5)));
        using Booster model = Train("~/t.csv");
        Assert.All<object[]>(
            [[false, true], ["No", "YES"], [0, 1]],
            values => AssertNear([0.5f, 10.5f], Predict(model, ("flag", values))));
        AssertRefused("trained on Booleans", () => Predict(model, ("flag", [0, -1])));
    }

    [Theory]
    [InlineData("rows.csv")]
    [InlineData("rows.parquet")]
    public void TrimmedDataFindsPaddedCategories(string file)
    {
        CopyInputs("padded-category");
        AssertPredicts([0, 10, 20], $"~/model.json ~/{file}");
    }

    [Fact]
    public void TypedStringsKeepTheirPadding()
    {
        CopyInputs("parquet-padding");
        using Booster model = Train("~/t.parquet");
        Assert.Equal(["a", "a "], model.GetCategories(0)!);
        AssertNear([0.5f, 10.5f], Predict(model, (model.FeatureNames![0], ["a", "a "])));
        AssertNear([0.5f, 10.5f], [.. Numbers(Succeed("predict ~/model.json ~/t.parquet").Output).Distinct().Order()]);
    }

    [Fact]
    public void ResumingLearnsNewCategories()
    {
        CopyInputs("resume-new-category");
        Succeed("train ~/jan.csv --label y --rounds 100 --out ~/jan.json");
        using Booster model = Train("~/feb.csv --resume ~/jan.json --rounds 200");
        AssertPredicts([10.5f, 20.5f, 100.5f, 200.5f], "~/model.json ~/rows.csv");
        Assert.Equal(["Paris", "Rome", "Bern", "Oslo"], model.GetCategories(0)!);
    }

    [Theory]
    [InlineData(2, 2)]
    [InlineData(9, 9)]
    [InlineData(-1, 4)]
    [InlineData(100_000, 4)]
    public void ContinuingGivesANewIntegerACodeAndMovesNoOther(int added, int code)
    {
        using DMatrix first = Table(
            new() { Labels = ["y"], Categorical = ["shop"] }, ("shop", [1, 3, 1, 3]), ("y", [10.0, 30.0, 10.0, 30.0]));
        using DMatrix second = Table(null, ("shop", [1, 3, added]), ("y", [10.0, 30.0, 99.0]));
        using var earlier = Booster.Train(first, new(), 20);
        using (var continued = Booster.Train(second, new(), 100, new TrainingOptions { InitialModel = earlier }))
        {
            continued.Save(PathOf("model.ubj"));
        }

        using var model = Booster.Load(PathOf("model.ubj"));
        AssertNear([10, 30, 99], Predict(model, ("shop", [1, 3, added])));
        AssertNear([10, 30, 99], model.Predict([1f, 3, code], 3));
    }

    [Fact]
    public void AColumnThatWasEmptyMayHoldAnything()
    {
        Write("t.csv", "x,note,y\n" + string.Concat(Enumerable.Repeat("0,,0.5\n1,,10.5\n", 5)));
        Write("rows.csv", "x,note,y\n0,late,0.5\n1,17,10.5\n");
        using Booster model = Train("~/t.csv --valid ~/rows.csv");
        AssertPredicts([0.5f, 10.5f], "~/model.json ~/rows.csv");
        AssertNear([0.5f, 10.5f], Predict(model, ("x", [0, 1]), ("note", ["late", null])));

        using DMatrix more = Table(null, ("x", [0, 0]), ("note", ["a", "b"]), ("y", [1.0, 5.0]));
        using var continued = Booster.Train(more, new(), 100, new TrainingOptions { InitialModel = model });
        AssertNear([1, 5], continued.Predict(more));
    }

    [Fact]
    public void FractionsMatchByValue()
    {
        Write("t.csv", "rate,y\n" + string.Concat(Enumerable.Repeat("0.50,1.5\n2.50,3.5\n,9.5\n", 5)));
        using Booster model = Train("~/t.csv --categorical rate");
        AssertNear([1.5f, 3.5f, 9.5f], Predict(model, ("rate", [0.5, 2.5, 1.5])));
    }

    [Fact]
    public void ACategoryNamedNanIsNoNumber()
    {
        using DMatrix data = Table(new() { Labels = ["y"] }, ("kind", ["a", "nan"]), ("y", [1.0, 2.0]));
        using var model = Booster.Train(data, new(), 1);
        AssertRefused("take codes", () => Predict(model, ("kind", [0, 1])));
    }

    [Fact]
    public void FewCategoriesAreFewHoweverLargeTheirCodes()
    {
        Write("train.csv", "store,y\n100,1.5\n900,2.5\n");
        Write("rows.csv", "store\n" + string.Concat(Enumerable.Repeat("7\n", 20)));
        Succeed("train ~/train.csv --label y --categorical store --rounds 100 --out ~/model.json");
        Fail("predict ~/model.json ~/rows.csv", "no value is one that training saw");
    }

    [Fact]
    public void ARareSecondSpellingAmongManyNumbersIsRefused()
    {
        Write("t.csv", "x,y\n05,0.5\n" + string.Concat(Enumerable.Range(0, 100).Select(row => $"{row},{row}.5\n")));
        Fail("train ~/t.csv --label y --out ~/model.json", "also spelled as '05'");
    }
}
