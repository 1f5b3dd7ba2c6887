using System.Text.RegularExpressions;
using Kindling.Tests.Conformance;
using static Kindling.Tests.LightGbm.Imported;

namespace Kindling.Tests.LightGbm;

public partial class DamagedTextTests
{
    [Theory]
    [InlineData("version=v4", "version=v5", "version is 'v5'")]
    [InlineData("objective=regression", "objective=novel", "objective is 'novel'")]
    [InlineData("objective=regression", "objective=binary sigmoid:0", "lacks a sigmoid")]
    [InlineData("iteration=1", "iteration=3", "num_tree_per_iteration is 3")]
    [InlineData("max_feature_idx=3", "max_feature_idx=200000000", "feature_names has 4 elements")]
    [InlineData("area town", "area area", "feature_names holds a name twice")]
    [InlineData("tree_sizes=", "tree_sizes=9 ", "lists 4 trees, but the file has 3")]
    [InlineData("Tree=1\n", "", "tree 0 of the LightGBM model, num_leaves is given twice")]
    [InlineData("num_leaves=4", "num_leaves=2000000000", "leaf_value has 4 elements")]
    [InlineData("num_leaves=2", "num_leaves=0", "tree 1 of the LightGBM model, num_leaves is 0")]
    [InlineData("left_child=1 -1 -2\n", "", "left_child is missing")]
    [InlineData("left_child=1", "left_child=0", "left_child holds 0, which makes a cycle")]
    [InlineData("right_child=2 -3", "right_child=2 -5", "right_child holds -5, which is not a node")]
    [InlineData("split_feature=0", "split_feature=4", "split_feature holds 4")]
    [InlineData("decision_type=8", "decision_type=12", "decision_type holds 12")]
    [InlineData("=50.000000000000007", "=50,5", "threshold holds '50,5'")]
    [InlineData("=50.000000000000007", "=nan", "threshold holds NaN")]
    [InlineData("007 0 ", "007 1 ", "threshold holds 1, which split 1")]
    [InlineData("leaf_value=100", "leaf_value=1e39", "leaf_value holds a number that is not finite")]
    [InlineData("cat_boundaries=0 1", "cat_boundaries=0 2000000000", "cat_boundaries does not rise")]
    [InlineData("cat_threshold=5", "cat_threshold=0", "empty set")]
    [InlineData("[3, 7]", "[3, 3]", "pandas_categorical holds a category twice")]
    [InlineData("[3, 7]", "3", "pandas_categorical is cut short, or is not a list of lists")]
    [InlineData("[3, 7]", "[1, 2], [3, 7]", "does not show which features")]
    public void TheErrorNamesTheField(string text, string replacement, string phrase) =>
        AssertRefused(Edit(text, replacement), phrase);

    // LightGBM's own tool and C API stop at the end of the parameters.
    [Fact]
    public void AFileThatEndsAnywhereElseIsCutShort()
    {
        int After(string text) => Sample.IndexOf(text, StringComparison.Ordinal) + text.Length;
        (int First, int End)[] parts =
        [
            (After("tree\n"), After("end of parameters")),
            (After("end of parameters\n\np"), After("7]]")),
        ];
        Assert.All(
            parts.SelectMany(part => Enumerable.Range(part.First, part.End - part.First)),
            length => AssertRefused(Sample[..length], "cut short"));
    }

    [Theory]
    [InlineData("regression", "[0:60] [0.5:1] [-5:40] [0.5:1]", "the categories of 'area'")]
    [InlineData("lambdarank", "[0.5:60] [0.5:1] [-5:40] [0.5:1]", "the parameters of its objective")]
    public void AFileWithoutCategoricalFeaturesIsCutShortIfItsEndMattered(string objective, string infos, string lost)
    {
        string text = Edit(
            "=regression", $"={objective}", "[10:90] -1:0:2:1 [-5:40] -1:1:0", infos,
            "8 9 4", "8 8 4", "type=1", "type=0");
        AssertRefused(text[..text.IndexOf("feature_importances", StringComparison.Ordinal)], lost);
    }

    [Fact]
    public void AFileThatEndsWithinItsParserIsCutShort() =>
        AssertRefused(Sample[..Sample.IndexOf("pandas", StringComparison.Ordinal)] + "parser:\n{}\n", "cut short");

    // Before 2.2 nothing but pandas' line followed the importances.
    [Fact]
    public void AnOldFileIsCutShortUntilItsImportancesAreComplete()
    {
        string text = Edit("v4", "v2", "end of trees\n\nfeature_importances:", "feature importances:");
        int end = text.IndexOf("\nparameters:", StringComparison.Ordinal);
        Assert.All(Enumerable.Range(end - 60, 60), length => AssertRefused(text[..length], "cut short"));
        using Booster booster = Load(text[..end]);
        Assert.Equal(3, booster.TreeCount);
    }

    [Fact]
    public void AnOldForestThatCanBeReadInTwoWaysIsRefused() => AssertRefused(
        Edit("v4", "v2", "=regression", "=poisson\naverage_output", "10 -10", "1 2"), "values or their logarithms");

    [Fact]
    public void ACategoryBeyondFloat32IsRefused() => AssertRefused(
        Edit("=0 1\ncat_threshold=5", $"=0 524289\ncat_threshold={string.Concat(Enumerable.Repeat("0 ", 524288))}1"),
        "16,777,216");

    [Fact]
    public void ATreeThatWouldDoubleAtEveryLevelIsRefused() =>
        AssertRefused(Chain(splits: 60, features: 60), "zero_as_missing");

    [Fact]
    public void ATreeFarDeeperThanTheStackLoads()
    {
        using Booster booster = Load(Chain(splits: 20_000, features: 1));
        Assert.Equal([0, 20_000, 1234], booster.Score([-1, 0, 1234.5f]));
    }

    [Fact]
    public void AMutatedFileGivesAnErrorOrAValidModel()
    {
        const int Trials = 2000;
        string[] words =
            ["0", "1", "2", "3", "6", "-1", "-3", "0.5", "1e300", "inf", "-nan", "2147483647", "-2147483648", "", "\n"];
        MatchCollection numbers = Number().Matches(Sample);
        float[] rows = [50, 2, 0, 1, float.NaN, -1, 30, 64];
        int loaded = 0;
        Assert.All(Enumerable.Range(0, Trials), seed =>
        {
            var random = new Random(seed);
            Match number = numbers[random.Next(numbers.Count)];
            int place = random.Next(Sample.Length - 40);
            string text = (seed % 4) switch
            {
                0 => Sample.Remove(place, random.Next(1, 40)),
                1 => Sample.Remove(place, 1).Insert(place, $"{(char)random.Next(256)}"),
                _ => Sample.Remove(number.Index, number.Length).Insert(number.Index, words[random.Next(words.Length)]),
            };
            Booster? booster = null;
            if (Record.Exception(() => booster = Load(text)) is { } error)
            {
                Assert.IsType<ModelFormatException>(error);
                return;
            }

            using (booster)
            {
                using var reloaded = Booster.Load(new MemoryStream(booster!.Save()));
                Assert.Equal(booster!.Score(rows), reloaded.Score(rows));
                loaded++;
            }
        });

        // Both outcomes must be common, or the mutations show little.
        Assert.InRange(loaded, Trials / 10, Trials - (Trials / 10));
    }

    // Split i sends values up to i + 1 to leaf i, except that zero goes on down the chain.
    private static string Chain(int splits, int features)
    {
        static string List<T>(int count, Func<int, T> item) =>
            string.Join(' ', Enumerable.Range(0, count).Select(index => FormattableString.Invariant($"{item(index)}")));

        return $"""
            tree
            version=v4
            num_class=1
            max_feature_idx={features - 1}
            feature_names={List(features, feature => $"x{feature}")}
            feature_infos={List(features, _ => "[0:1]")}
            Tree=0
            num_leaves={splits + 1}
            num_cat=0
            split_feature={List(splits, split => split % features)}
            threshold={List(splits, split => split + 1)}
            decision_type={List(splits, _ => 4)}
            left_child={List(splits, split => ~split)}
            right_child={List(splits, split => split + 1 < splits ? split + 1 : ~splits)}
            leaf_value={List(splits + 1, leaf => leaf)}
            end of trees
            """;
    }

    private static void AssertRefused(string text, string phrase) => Assert.Contains(
        phrase, Assert.Throws<ModelFormatException>(() => Load(text)).Message, StringComparison.Ordinal);

    [GeneratedRegex(@"-?\d+(\.\d+)?")]
    private static partial Regex Number();
}
