using System.Globalization;
using System.Reflection;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Tests;

public sealed class ParamTests : EstimatorTest
{
    [Fact]
    public void EveryBoosterParameterHasASetterThatSetsIt()
    {
        foreach (Parameter parameter in BoosterParameters.Table.All.Where(one => one.Name != "nthread"))
        {
            string name = $"Set{string.Concat(parameter.Name.Split('_').Select(Capitalise))}";
            MethodInfo[] setters = [.. typeof(Regressor).GetMethods().Where(method => method.Name == name)];
            Assert.True(setters.Length > 0, $"{name} is lacking.");
            foreach (MethodInfo setter in setters)
            {
                var regressor = new Regressor();
                setter.Invoke(regressor, [Unusual(parameter, setter.GetParameters()[0].ParameterType)]);

                Assert.Equal(parameter.Name, Assert.Single(regressor.Parameters).Key);
                Assert.NotEqual(parameter.Default, parameter.Show(BoosterOptions.Parse(regressor.Parameters).Values));
            }
        }
    }

    [Fact]
    public void NamesMayBeAliasesInEitherCaseAndValuesIgnoreTheLocale()
    {
        CultureInfo.CurrentCulture = new CultureInfo("de-DE");
        var ranker = new Ranker(new Dictionary<string, object>
        {
            ["learningRate"] = 0.25,
            ["n_estimators"] = 7,
            ["num_workers"] = "2",
            ["maxBins"] = 64,
            ["qid_col"] = "query",
            ["features_col"] = new[] { "a, b", "\"c\"" },
            ["force_repartition"] = true,
            ["grow_policy"] = GrowPolicy.Lossguide,
        });

        Assert.Equal(
            ["eta", "featuresCols", "forceRepartition", "groupCol", "grow_policy", "max_bin", "numRound", "numWorkers"],
            ranker.Parameters.Keys);
        Assert.Equal(["a, b", "\"c\""], ranker.Get(Params.FeaturesCols));
        Assert.Equal(("0.25", "7", "6"), (ranker.Get("eta"), ranker.Get("num_round"), ranker.Get("maxDepth")));
        Assert.Equal("0.3", ranker.Set("eta", null).Get("learning_rate"));
    }

    [Fact]
    public void AShareOfAllTheFeaturesIsNotACountOfOne()
    {
        const string Name = "featureSubsetStrategy";
        RandomForestRegressor forest = new RandomForestRegressor().SetFeaturesCols(Features).SetLabelCol("y_real");
        IReadOnlyList<ParamMap> grid = new ParamGridBuilder().AddGrid(forest, Name, 0.3, 1.0, 2).Build();
        byte[] Fit(object strategy) => forest.Set(Name, strategy).Fit(Frame).Booster.ToBytes();

        Assert.Equal(["0.3", "1.0", "2"], grid.Select(map => map.Get(forest, Name)));
        Assert.Equal(["1.0", "1.0", "1"], new object[] { 1.0, 1f, 1 }.Select(one => forest.Set(Name, one).Get(Name)));
        Assert.Equal(Fit("all"), Fit(1.0));
    }

    [Theory]
    [InlineData("max_dept", "3", "Did you mean 'max_depth'?")]
    [InlineData("eta", "0,1", "eta is '0,1'")]
    [InlineData("numWorkers", "0", "numWorkers is '0'")]
    [InlineData("nthread", "4", "spark.task.cpus")]
    [InlineData("n_jobs", "4", "spark.task.cpus")]
    [InlineData("device", "cuda:0", "device is 'cuda:0'")]
    [InlineData("booster", "gblinear", "booster=gblinear is refused")]
    [InlineData("eval_metric", "rsme", "'rsme'")]
    [InlineData("featuresCols", "a, a", "distinct")]
    [InlineData("featuresCols", "[\"a\"", "featuresCols is")]
    [InlineData("feature_weights", "[1]", "feature_weights")]
    [InlineData("groupCol", "qid", "Regressor has no parameter 'groupCol'")]
    public void AWrongParameterIsRefusedAsItIsSet(string name, string value, string words) =>
        AssertRefused(words, () => new Regressor().Set(name, value));

    [Theory]
    [InlineData("labelCol=y_rael", "no column 'y_rael', which labelCol names. Did you mean 'y_real'?")]
    [InlineData("labelCol=town", "'town' is string, but labelCol needs a number")]
    [InlineData("labelCol=f1", "'f1' is the label")]
    [InlineData("labelCol=", "labelCol must name a column")]
    [InlineData("featuresCol=f1", "'f1' is float, but featuresCol needs a vector or an array")]
    [InlineData("featuresCols=f1,array", "'array' is array<double>, but featuresCols needs")]
    [InlineData("weightCol=town", "weightCol needs a number")]
    [InlineData("baseMarginCol=none", "no column 'none', which baseMarginCol names")]
    [InlineData("validationIndicatorCol=f1", "validationIndicatorCol needs a boolean")]
    [InlineData("predictionCol=Town", "'Town' cannot be added")]
    [InlineData("leafPredictionCol=prediction", "'prediction' cannot be added")]
    [InlineData("early_stopping_rounds=3", "needs validationIndicatorCol")]
    [InlineData("keepPartitions=true force_repartition=true", "cannot both be true")]
    [InlineData("objective=multi:softprob", "The objective is multi:softprob, but a Regressor takes")]
    [InlineData("objective=reg:quantileerror", "quantile_alpha")]
    [InlineData("objective=survival:aft", "labelCol needs a vector or an array")]
    [InlineData("num_class=3", "num_class is 3")]
    [InlineData("monotone_constraints={f9:1}", "monotone_constraints names 'f9'")]
    [InlineData("interaction_constraints=[[f1,f9]]", "interaction_constraints names 'f9'")]
    [InlineData("feature_types=c,q", "featureTypes has 2 values for 6 features")]
    [InlineData("feature_names=a,b", "featureNames is for an array")]
    public void AWrongColumnOrCombinationFailsBeforeAnyJob(string assignments, string words)
    {
        Regressor regressor = NewRegressor().SetParams(assignments.Split(' ').Select(ParameterTable.Split));
        AssertRefused(words, () => regressor.Fit(Frame));
    }

    [Fact]
    public void EachEstimatorAndEvaluatorRefusesWhatDoesNotSuitIt()
    {
        AssertRefused("reg:squarederror", () => NewClassifier().SetObjective("reg:squarederror").Fit(Frame));
        AssertRefused("groupCol must name", () => NewRanker().Set("groupCol", null).Fit(Frame));
        AssertRefused("keepPartitions", () => NewRanker().SetKeepPartitions(true).Fit(Frame));
        AssertRefused("featureSubsetStrategy", () => new RandomForestRegressor().SetFeatureSubsetStrategy("half"));
        AssertRefused("impurity=entropy", () => new RandomForestClassifier().Set("impurity", "entropy"));
        AssertRefused("SetClassifier", () => new OneVsRest().Fit(Frame));
        AssertRefused("not a Regressor", () => new OneVsRest().SetClassifier(new Regressor()));
        AssertRefused("'none'", () => new OneVsRest().SetClassifier(NewClassifier().SetWeightCol("none")).Fit(Frame));
        AssertRefused("one of rmse, mse", () => NewRmse().SetMetricName("auc"));
        AssertRefused("no column 'prediction'", () => NewRmse().Evaluate(Frame));
        AssertRefused("SetGroupCol", () => new RankingEvaluator().SetPredictionCol("f1").Evaluate(Frame));

        var multiclass = new MulticlassClassificationEvaluator().SetLabelCol("grade").SetPredictionCol("f1");
        AssertRefused("predictionCol needs a string", () => multiclass.Evaluate(Frame));
        AssertRefused("SetMetricLabel", () => multiclass.SetMetricName("recallByLabel").Evaluate(Frame));
    }

    [Fact]
    public void AModelRefusesAFrameThatDoesNotSuitIt()
    {
        RegressorModel model = NewRegressor().Fit(Frame);
        LocalFrame texts = Spark.CreateFrame(Table.With(("f2", Enumerable.Repeat("low", Table.Length))));

        AssertRefused("'prediction' cannot be added", () => model.Transform(model.Transform(Frame)));
        Assert.StartsWith("Column 'f2': It holds the text 'low'", Jobs.Cause(model.Transform(texts).Collect));
        AssertRefused("no column 'f2'", () => model.Transform(Spark.CreateFrame(Columns.Table(("f1", new[] { 1.0 })))));
        AssertRefused("'large': The model needs", () => model.SetFeaturesCols(Features[..^1]).Transform(Frame));
    }

    [Fact]
    public void ANumberFindsTheCategoryThatItSpellsButIsNeverACode()
    {
        LocalFrame texts = Spark.CreateFrame(
            Table.With(("small", Source.Text("small").Select(text => text == "" ? null : text))));
        RegressorModel ofText = NewRegressor().Fit(texts);
        RegressorModel ofNumbers = NewRegressor().SetFeatureTypes("q", "q", "q", "q", "c", "q").Fit(Frame);
        double[] expected = Predict(ofNumbers.Booster);
        Assert.Equal(expected, ofNumbers.Transform(Frame).Numbers("prediction"));
        Assert.Equal(expected, ofNumbers.Transform(texts).Numbers("prediction"));
        Assert.Equal(expected, ofText.Transform(Frame).Numbers("prediction"));

        Regressor towns = NewRegressor().SetFeaturesCols("town");
        RegressorModel ofTowns = towns.Fit(Frame);
        LocalFrame codes = Spark.CreateFrame(Table.With(("town", Source.Numbers("small"))));
        const string Refusal = "but the model's categories are text";
        Assert.Contains(Refusal, Jobs.Cause(ofTowns.Transform(codes).Collect));
        Assert.Contains(Refusal, Jobs.Cause(() => towns.SetInitialModel(ofTowns.Booster).Fit(codes)));
    }

    [Fact]
    public void AParameterWithoutEffectDrawsOneWarning()
    {
        NewRegressor().Set("tree_method", "approx").Set("launch_tracker_on_driver", true).Set("verbosity", 1)
            .Fit(Frame);

        Assert.Equal(2, Warnings.Count);
        Assert.Contains("launch_tracker_on_driver=true is ignored", Warnings[0]);
        Assert.Contains("tree_method=approx is ignored", Warnings[1]);
    }

    [Theory]
    [InlineData("device", "cuda", true)]
    [InlineData("device", "gpu", true)]
    [InlineData("tree_method", "gpu_hist", true)]
    [InlineData("tree_method", "hist", false)]
    public void AJobAsksForGpusIfItsTaskUsesThem(string name, string value, bool usesGpus)
    {
        // No worker starts for a frame without rows, so this needs no GPU.
        LocalFrame empty = Spark.CreateFrame(Table.Where(_ => false));
        Assert.Throws<DataValidationException>(() => NewRegressor().Set(name, value).Fit(empty));

        JointJob job = Spark.Jobs.Single();
        Assert.Equal(usesGpus, job.UsesGpus);
        Assert.Equal(
            usesGpus ? Device.Cuda : Device.Cpu, BoosterOptions.Parse(((TrainTask)job.Task).Parameters).Device);
    }

    private static string Capitalise(string word) => char.ToUpperInvariant(word[0]) + word[1..];

    private static object Unusual(Parameter parameter, Type type) => type switch
    {
        _ when type == typeof(string) => parameter.Name == "device" ? "cuda" : "reg:gamma",
        _ when type == typeof(double) => parameter.Name == "tweedie_variance_power" ? 1.25 : 0.25,
        _ when type == typeof(int) => 7,
        _ when type == typeof(long) => 7L,
        _ when type == typeof(bool) => parameter.Default == "false",
        { IsEnum: true } => Enum.ToObject(type, 1),
        _ => new object[]
        {
            new[] { 0.25, 0.5 }, new[] { 1, -1 }, new[] { "mae", "error@0.7" }, new int[][] { [0, 1] },
            new string[][] { ["a", "b"] }, new Dictionary<string, int> { ["a"] = 1 },
        }.First(type.IsInstanceOfType),
    };
}
