using Kindling.Testing;
using Kindling.Tests.Conformance;
using static Kindling.Tests.LightGbm.Imported;

namespace Kindling.Tests.LightGbm;

/// <summary>Which features the lists of pandas categories belong to, where LightGBM split some as numbers.</summary>
public class OrderedCategoryTests
{
    private const string Three = "-1:0:1:2";
    private const string Sizes = """["S", "M", "L"]""";
    private const string Towns = """["a", "b", "c"]""";

    // The features' infos, the lists, and the first category that each feature then has.
    [Theory]
    [InlineData($"[0:2] {Three}", $"[{Sizes}, {Towns}]", "S a")]
    [InlineData($"[0:1] [0:2] [0:1] {Three} [0:1]", $"[{Sizes}, {Towns}]", "- S - a -")]
    [InlineData("[0:2] [0:9] [0.5:2] [-1:2]", "[[1, 2, 3]]", "1 - - -")]
    [InlineData($"{Three} [1:3] [0:40]", $"[{Towns}, [10, 20, 30, 40, 50]]", "a 10 -")]
    [InlineData("[0:2] -1:0:1:7", "[[1, 2, 3]]", "1 -")]
    [InlineData($"[0:2] {Three}", $"[{Towns}]", "- a")]
    [InlineData($"[0:1] {Three}", "[[1, 2, 3]]", "- 1")]
    [InlineData("[0:1] -1:0:1", "[[1, 2]]", "- 1")]
    [InlineData("[0:2] [0:2]", "[[0, 1, 2]]", "- -")]
    [InlineData($"none {Three}", $"""[["only"], {Towns}]""", "only a")]
    [InlineData($"[0:2] {Three}", """{"x 0": [1, 2, 3]}""", "1 -")]
    [InlineData($"[0:2] {Three}", """{"x_1": [1, 2, 3]}""", "- 1")]
    public void AListGoesToTheFeatureThatTheFileShows(string infos, string lists, string expected)
    {
        using Booster booster = Load(WithoutTrees(infos, lists));
        Assert.Equal(
            expected.Split(' '),
            Enumerable.Range(0, booster.FeatureCount).Select(feature => booster.GetCategories(feature)?[0] ?? "-"));
    }

    [Theory]
    [InlineData($"[0:2] {Three}", "[[1, 2, 3]]", "'x_0' (as an ordered column) or 'x_1'.")]
    [InlineData($"{Three} {Three} [0:2]", $"[{Towns}, [0.5, 1, 2]]", "'x_1' or 'x_2' (as an ordered column).")]
    [InlineData("[0:2] [0:2]", $"[{Sizes}]", "'x_0' (as an ordered column) or 'x_1' (as an ordered column).")]
    [InlineData("[0:1] [0:2]", "[[1, 2, 3]]", "'x_0' (as an ordered column) or 'x_1' (as an ordered column).")]
    [InlineData($"{Three} {Three}", "[[1, 2, 3]]", "'x_0' or 'x_1'.")]
    [InlineData("[0:2]", """{"y": [1, 2, 3]}""", "names 'y', which is not a feature")]
    [InlineData("[0:2]", """{"x_0": [1, 2]}""", "does not fit the values that 'x_0' had")]
    public void OtherwiseTheErrorNamesTheColumns(string infos, string lists, string phrase) => Assert.Contains(
        phrase,
        Assert.Throws<ModelFormatException>(() => Load(WithoutTrees(infos, lists))).Message,
        StringComparison.Ordinal);

    // The Python package hands LightGBM the codes, and NaN for a category that it does not know.
    [SkippableTheory]
    [InlineData("", true)]
    [InlineData("", false)]
    [InlineData("zero_as_missing=true", true)]
    public void AnOrderedColumnPredictsAndExplainsAsInLightGbmAndXGBoost(string parameters, bool hasMissing)
    {
        RequirePeer();
        var random = new Random(1);
        double[] training = [.. Enumerable.Range(0, 200).Select(row => hasMissing && row < 30 ? double.NaN : row % 7)];
        float[] labels = Array.ConvertAll(training, code => random.NextSingle() + (double.IsNaN(code) ? 5 : 0));
        var model = LightGbmModel.Train($"{parameters} min_data_in_leaf=1", training, labels, rounds: 3);
        using Booster booster = Load(model.Text + "\npandas_categorical:[[70, 60, 50, 40, 30, 20, 10]]\n");

        float[] codes = [0, 1, 2, 3, 4, 5, 6, float.NaN];
        using var named = DMatrix.FromDense(new float[] { 0, 1, 2, 3, 4, 5, 6, 7 }, 8, 1, options: new()
        {
            CategoryNames = new Dictionary<int, IReadOnlyList<string>>
            {
                [0] = ["70", "60", "50", "40", "30", "20", "10", "5"],
            },
        });
        AssertNear(model.Predict(codes), booster.Predict(named));
        AssertNear(
            model.Predict(codes, LightGbmApi.ContributionPrediction),
            booster.Score(codes, PredictionKind.Contributions));

        Peer.Require();
        using var peer = XGBoostBooster.Load(booster.Save());
        AssertNear(model.Predict(codes), peer.PredictInPlace(codes, 8, 1));
    }

    private static string WithoutTrees(string infos, string lists) => $"""
        tree
        version=v4
        num_class=1
        max_feature_idx={infos.Count(letter => letter == ' ')}
        feature_names={string.Join(' ', infos.Split(' ').Select((_, feature) => $"x_{feature}"))}
        feature_infos={infos}
        end of trees

        pandas_categorical:{lists}
        """;
}
