using Kindling.Testing;
using Kindling.Tests.Conformance;
using static Kindling.Tests.LightGbm.Imported;

namespace Kindling.Tests.LightGbm;

/// <summary>The forms that a sound file may take, and the names in it.</summary>
public class TextTests
{
    private const string Lists = """[["Ayr", "K\u00f6ln", "York"], [3, 7]]""";

    private static readonly float[] Rows = [50, 2, 1, 1, 50, 1, 1, 0, 51, 0, 1, 0, float.NaN, 0, 0, float.NaN];
    private static readonly float[] Expected = [110.5f, 190.5f, 290.5f, 390.5f];

    [SkippableFact]
    public void LightGbmReadsTheSampleAsTheseTestsDo()
    {
        RequirePeer();
        AssertNear(new LightGbmModel(Sample).Predict(Rows), Expected);
    }

    [Theory]
    [InlineData("\n", "\n")]
    [InlineData("\n", "\r\n")]
    [InlineData("tree\nversion=v4", "\ufefftree\nversion=v2")]
    [InlineData("end of trees\n\nfeature_importances:", "feature importances:")]
    [InlineData("objective=regression\n", "")]
    [InlineData("num_tree_per_iteration=1\n", "")]
    [InlineData("leaf_count=100\n", "leaf_count=\n")]
    public void EachFormOfTheFilePredictsTheSame(string text, string replacement)
    {
        using Booster booster = Load(Sample.Replace(text, replacement, StringComparison.Ordinal));
        Assert.Equal(Expected, booster.Score(Rows));
        Assert.Equal(["area", "town", "age", "floor"], booster.FeatureNames!);
    }

    [Fact]
    public void PandasCategoriesAreMatchedByNameAndSurviveASave()
    {
        using Booster imported = Load(Sample), booster = Booster.Load(new MemoryStream(imported.Save()));
        Assert.Equal(["Ayr", "Köln", "York"], booster.GetCategories(1)!);
        Assert.Equal(["3", "7"], booster.GetCategories(3)!);
        var options = new DMatrixOptions
        {
            CategoricalFeatures = [1, 3],
            CategoryNames = new Dictionary<int, IReadOnlyList<string>> { [1] = ["York", "Köln", "Rye"], [3] = ["7"] },
        };
        using var rows = DMatrix.FromDense(new float[] { 9, 0, 1, 0, 9, 1, 1, 0, 9, 2, 1, 0 }, 3, 4, options: options);
        Assert.Equal([110.5f, 210.5f, 210.5f], booster.Predict(rows));
    }

    [Theory]
    [InlineData("[3.0, 7.0]", "7", true)]
    [InlineData("[3.0, 7.0]", "7.0", true)]
    [InlineData("[3.0, 7.0]", "7.5", false)]
    [InlineData("[3.0, 7.0]", "seven", false)]
    [InlineData("[3, 0]", "seven", false)]
    [InlineData("[3, 9007199254740993]", "9007199254740992.0", false)]
    [InlineData("""["3", "7"]""", "7.0", true)]
    [InlineData("""["03", "7"]""", "7.0", true)]
    [InlineData("""["ground", "7"]""", "7.0", true)]
    [InlineData("""["07", "7"]""", "7.0", false)]
    public void AWholeNumberFindsTheOneNameOfItsValue(string list, string name, bool matches)
    {
        using Booster booster = Load(Edit("[3, 7]", list));
        using var row = DMatrix.FromDense(new float[] { 9, 2, 1, 0 }, 1, 4, options: new()
        {
            CategoryNames = new Dictionary<int, IReadOnlyList<string>> { [3] = [name] },
        });
        Assert.Equal(matches ? 1 : float.NaN, booster.GetFeatures(row, [0])[3]);
        Assert.Equal([matches ? 110.5f : 90.5f], booster.Predict(row));
    }

    [Theory]
    [InlineData("[3.0, 7.0]", "3", "7")]
    [InlineData("[0.5, 7.0]", "0.5", "7.0")]
    [InlineData("[false, true]", "False", "True")]
    public void CategoriesOfOtherTypesAreSpelledAsPandasWritesThem(string list, params string[] names)
    {
        using Booster booster = Load(Edit("[3, 7]", list));
        Assert.Equal(names, booster.GetCategories(3)!);
    }

    [Fact]
    public void AConstantCategoricalColumnKeepsItsPlaceAmongTheLists()
    {
        using Booster booster = Load(Edit("[-5:40]", "none", "1,3]", "1,2,3]", "[3, 7]", """["new"], [3, 7]"""));
        Assert.Equal(["new"], booster.GetCategories(2)!);
        Assert.Equal(["3", "7"], booster.GetCategories(3)!);
    }

    [Theory]
    [InlineData("null")]
    [InlineData("[]")]
    [InlineData("""[["a", "b", "c", "d"]]""")]
    [InlineData("""[["a", "b"], ["c", "d"]]""")]
    [InlineData("""[["a", "b", "c"], ["low", "high"], [0, 1]]""")]
    public void WithoutAListThatFitsEachCategoricalFeatureTheModelTakesCodes(string lists)
    {
        using Booster booster = Load(Edit(Lists, lists));
        Assert.True(booster.IsCategorical(1));
        Assert.Null(booster.GetCategories(1));
        Assert.Equal(Expected, booster.Score(Rows));
    }

    [Theory]
    [InlineData("v2", "0.1 0.9", Objective.SquaredError)]
    [InlineData("v2", "-0.1 0.9", Objective.BinaryLogistic)]
    [InlineData("v3", "0.1 0.9", Objective.BinaryLogistic)]
    public void OnlyAnOldForestOfProbabilitiesTakesNoLink(string version, string leaves, Objective expected)
    {
        using Booster booster = Load(Edit(
            "v4", version, "=regression", "=binary sigmoid:1\naverage_output", "100 300 200 400", "0 0 1 1",
            "10 -10", leaves));
        Assert.Equal(expected, booster.Objective);
    }

    [Fact]
    public void AQuantileComesFromTheParameters()
    {
        using Booster booster = Load(Edit("objective=regression", "objective=quantile"));
        Assert.Equal([0.25f], booster.Model.Objective.Alphas!);
    }
}
