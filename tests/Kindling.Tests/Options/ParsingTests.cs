using System.Globalization;
using Kindling.Tests.Support;

namespace Kindling.Tests.Options;

public class ParsingTests
{
    [Theory]
    [InlineData("eta")]
    [InlineData("learning_rate")]
    [InlineData("learningRate")]
    public void NamesAliasesAndCamelCaseAgree(string name) =>
        Assert.Equal(new BoosterOptions { LearningRate = 0.05 }, BoosterOptions.Parse([$"{name}=5e-2"]));

    [Fact]
    public void EveryDefaultThatIsAValueParsesToTheDefaults()
    {
        string[] words = ["eval_metric", "base_score", "max_delta_step", "lambdarank_num_pair_per_sample"];
        IEnumerable<string> defaults = BoosterParameters.Table.All
            .Where(parameter => parameter.Default != "none" && !words.Contains(parameter.Name))
            .Select(parameter => $"{parameter.Name}={parameter.Default}");

        AssertHasTheDefaults(BoosterOptions.Parse(defaults));
    }

    [Fact]
    public void OptionsKnowWhatWasSetEvenToItsDefault()
    {
        var options = new BoosterOptions { LearningRate = 0.3, InteractionConstraintsByName = [] };
        BoosterOptions deeper = options with { MaxDepth = 6 };

        Assert.All(["eta", "LearningRate", "interaction_constraints"], name => Assert.True(options.IsSet(name)));
        Assert.Equal((false, true), (options.IsSet("max_depth"), deeper.IsSet("max_depth")));
        Assert.True(BoosterOptions.Parse(["objective=reg:linear"]).IsSet("objective"));
        Assert.NotEqual(options, deeper);
        Assert.Contains("'max_depth'?", Assert.Throws<ArgumentException>(() => options.IsSet("max_dept")).Message);
    }

    [Fact]
    public void OptionsParsedFromOneTextAreEqual()
    {
        string[] text =
        [
            "eval_metric=[auc, error]", "base_score=[1, 2]", "monotone_constraints={a: 1, b: -1}",
            "interaction_constraints=[[0, 1], [2]]",
        ];
        BoosterOptions options = BoosterOptions.Parse(text);

        Assert.True(options == BoosterOptions.Parse(Enumerable.Reverse(text)));
        Assert.Equal(options.GetHashCode(), BoosterOptions.Parse(Enumerable.Reverse(text)).GetHashCode());
        Assert.True(options == options with { BaseScores = [1, 2] });
        Assert.False(options == options with { BaseScores = [2, 1] });
        Assert.False(options == BoosterOptions.Parse([.. text, "interaction_constraints=[['0', '1'], ['2']]"]));
    }

    [Theory]
    [InlineData("a, b")]
    [InlineData("x[0]: (\"y\") \\n\n")]
    [InlineData(" it's ")]
    [InlineData("7")]
    [InlineData("")]
    public void AConstraintMayNameAnyFeature(string name)
    {
        var options = new BoosterOptions
        {
            MonotoneConstraintsByName = new Dictionary<string, int> { [name] = -1, ["z"] = 1 },
            InteractionConstraintsByName = [[name], ["z", name]],
        };

        BoosterOptions parsed =
            BoosterOptions.Parse(options.Values.Keys.Select(row => $"{row}={row.Format(options.Values)}"));

        Assert.Equal(options.MonotoneConstraintsByName, parsed.MonotoneConstraintsByName);
        Assert.Equal(options.InteractionConstraintsByName, parsed.InteractionConstraintsByName);
    }

    [Fact]
    public void ListsTakeXGBoostsForms()
    {
        BoosterOptions byIndex = BoosterOptions.Parse(
        [
            "monotone_constraints=(1, 0,-1,)", "interaction_constraints=[[0, 1], [2]]", "quantile_alpha=[0.1, 0.9]",
            "eval_metric=auc", "eval_metric=['error@0.7', 'ndcg@3-']", "max_depth=4.0", "one_drop=True",
        ]);
        BoosterOptions byName = BoosterOptions.Parse(
            ["monotone_constraints={\"age\": 1, price: -1}", "interaction_constraints=[[\"7\", 'age'], [price]]"]);

        Assert.Equal([1, 0, -1], byIndex.MonotoneConstraints);
        Assert.Equal([[0, 1], [2]], byIndex.InteractionConstraints);
        Assert.Equal([0.1, 0.9], byIndex.Quantiles);
        Assert.Equal(["auc", "error@0.7", "ndcg@3-"], byIndex.Metrics);
        Assert.Equal((4, true), (byIndex.MaxDepth, byIndex.DropAtLeastOne));
        Assert.Equal(new Dictionary<string, int> { ["age"] = 1, ["price"] = -1 }, byName.MonotoneConstraintsByName);
        Assert.Equal([["7", "age"], ["price"]], byName.InteractionConstraintsByName);
    }

    [Theory]
    [InlineData("eta=0,1", "eta is '0,1', but it must be a number from 0")]
    [InlineData("base_score=0,5", "base_score is '0,5'")]
    [InlineData("eta=NaN", "eta is 'NaN'")]
    [InlineData("lambda=1e99", "lambda is '1e99'")]
    [InlineData("subsample=0", "above 0, up to 1")]
    [InlineData("max_depth=2.5", "a whole number from 0")]
    [InlineData("max_bin=1", "a whole number from 2")]
    [InlineData("objective=binary", "binary:logistic")]
    [InlineData("max_dept=3", "Did you mean 'max_depth'?")]
    [InlineData("eval_metric=rsme", "There is no metric 'rsme'")]
    [InlineData("eval_metric=ndcg@0", "a whole number from 1")]
    [InlineData("eval_metric=rmse@3", "takes nothing")]
    [InlineData("eval_metric=ams", "as in ams@0.15")]
    [InlineData("monotone_constraints=(2)", "-1, 0 or 1")]
    [InlineData("interaction_constraints=[0, 1]", "lists of features")]
    [InlineData("booster=gblinear", "linear regression")]
    [InlineData("process_type=update", "is refused")]
    [InlineData("feature_weights=[1,2]", "is refused: features are always sampled with equal chances")]
    [InlineData("tree_method=histogram", "auto or hist")]
    [InlineData("eta", "name=value")]
    public void AMistakeIsExplained(string assignment, string expected) =>
        Assert.Contains(expected, Assert.Throws<ArgumentException>(() => BoosterOptions.Parse([assignment])).Message);

    [Theory]
    [InlineData("tree_method=hist", 0)]
    [InlineData("booster=dart", 0)]
    [InlineData("objective=reg:linear", 0)]
    [InlineData("tree_method=exact", 1)]
    [InlineData("tree_method=approx", 1)]
    [InlineData("max_cached_hist_node=64", 1)]
    public void WhatHasNoEffectIsAcceptedOrWarnedOf(string assignment, int warnings)
    {
        var logger = new RecordingLogger();

        AssertHasTheDefaults(BoosterOptions.Parse([assignment], logger));
        Assert.Equal(warnings, logger.Warnings.Count);
    }

    [Fact]
    public void OptionsSetInCodeAreCheckedToo()
    {
        static string Error(BoosterOptions options) =>
            Assert.Throws<ArgumentException>(() => Toy.Make(20).Dense().Train(options)).Message;

        Assert.Contains("max_depth is '-1'", Error(new() { MaxDepth = -1 }));
        Assert.Contains("objective is '99'", Error(new() { Objective = (Objective)99 }));
        Assert.Contains("needs the parameter quantile_alpha", Error(new() { Objective = Objective.QuantileError }));
        Assert.Contains("num_class is 3", Error(new() { Objective = Objective.SquaredError, ClassCount = 3 }));
        Assert.Contains("base_score has 2 values", Error(new() { BaseScores = [1, 2] }));
        Assert.Contains("has 6 values for 5 features", Error(new() { MonotoneConstraints = new int[6] }));
        Assert.Contains("Did you mean 'f3'?", Error(new() { InteractionConstraintsByName = [["ff3"]] }));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void TheLocaleChangesNothing(string locale)
    {
        static string Run()
        {
            BoosterOptions options = BoosterOptions.Parse(
                ["MIN_CHILD_WEIGHT=1.5", "objective=reg:tweedie", "tweedie_variance_power=1.25", "nthread=1"]);
            using DMatrix data = Toy.Make().Relabel(MathF.Abs).Dense();
            using Booster trained = Booster.Train(
                data, options, 3, new() { Validation = [new("train", data)], EarlyStoppingRounds = 2 });
            Booster loaded = trained.Reload();
            return loaded.Dump(
                statistics: true)[0] + loaded.BestScore?.ToString(CultureInfo.InvariantCulture) + loaded.File();
        }

        string expected = Run();
        CultureInfo original = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo(locale);
            Assert.Equal(",", CultureInfo.CurrentCulture.NumberFormat.NumberDecimalSeparator);
            Assert.Equal(expected, Run());
            Assert.Throws<ArgumentException>(() => BoosterOptions.Parse(["eta=0,1"]));
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    private static void AssertHasTheDefaults(BoosterOptions options) =>
        Assert.All(BoosterParameters.Table.All, row => Assert.Equal(row.Default, row.Show(options.Values)));
}
