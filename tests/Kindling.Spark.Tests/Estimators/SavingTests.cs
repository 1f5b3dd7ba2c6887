using System.Text.Json;
using Kindling.Testing;

namespace Kindling.Spark.Tests;

public sealed class SavingTests : EstimatorTest
{
    private static readonly FunctionTransformer Unchanged =
        FunctionTransformer.Create<Frame>("unchanged", rows => rows);

    [Fact]
    public void EveryKindOfEstimatorAndModelIsTheSameAfterLoading()
    {
        Pipeline pipeline = EveryEstimator();
        pipeline.Save(Spark, "pipeline");
        Pipeline.Load(Spark, "pipeline", [Unchanged]).Save(Spark, "pipeline again");
        Assert.Equal(Contents("pipeline"), Contents("pipeline again"));

        PipelineModel model = Pipeline.Load(Spark, "pipeline/", [Unchanged]).Fit(Frame);
        model.Save(Spark, "model");
        PipelineModel loaded = PipelineModel.Load(Spark, "model", [Unchanged]);
        loaded.Save(Spark, "model again");
        Assert.Equal(Contents("model"), Contents("model again"));
        Assert.Equal(Predictions(model), Predictions(loaded));

        var tuned = (CrossValidatorModel)loaded.Stages[^1];
        var tuner = (CrossValidator)pipeline.Stages[^1];
        Assert.Equal(((CrossValidatorModel)model.Stages[^1]).AvgMetrics, tuned.AvgMetrics);
        Assert.Equal("3", tuned.BestParamMap.Get(tuner.Estimator!, "maxDepth"));
        Assert.Equal(3, ((RegressorModel)tuned.BestModel).History[0].Values.Count);
    }

    [Fact]
    public void TheFoldersOfRelease0Point1StillLoad()
    {
        string Sample(string name) => Locations.TestData("kindling-0.1/spark/" + name);

        Assert.Equal(
            JsonSerializer.Deserialize<Dictionary<string, string[]>>(File.ReadAllText(Sample("predictions.json"))),
            Predictions(PipelineModel.Load(Spark, Sample("model"), [Unchanged])));
        Assert.Equal(Settings(EveryEstimator()), Settings(Pipeline.Load(Spark, Sample("pipeline"), [Unchanged])));
        Assert.Equal("SELECT f1 FROM __THIS__", SqlTransformer.Load(Spark, Sample("sql")).Get("statement"));
    }

    [Fact]
    public void TheFoldersOfRelease0Point2StillLoad()
    {
        string Sample(string name) => Locations.TestData("kindling-0.2/spark/" + name);
        PipelineModel model = PipelineModel.Load(Spark, Sample("model"));

        Assert.Equal(
            JsonSerializer.Deserialize<Dictionary<string, string[]>>(File.ReadAllText(Sample("predictions.json"))),
            Predictions(model));
        Assert.Equal(Settings(EveryRole()), Settings(Pipeline.Load(Spark, Sample("pipeline"))));
        ModelSchema schema = ((RegressorModel)model.Stages[0]).Booster.Schema;
        Assert.Equal(
            ["f1", "small", "town", "held", "y_real", "weight", "margin"],
            schema.Columns.Select(column => column.Name));
    }

    [Fact]
    public void OverwritingMustBeAskedForAndLeavesNothingOld()
    {
        new Pipeline().SetStages(NewRegressor(), NewRanker()).Save(Spark, "saved");
        Dictionary<string, string> before = Contents("saved");

        Assert.Throws<IOException>(() => NewRmse().Save(Spark, "saved"));
        AssertRefused("SetEstimator", () => Saved(new CrossValidator(), Spark));
        Assert.Equal(before, Contents("saved"));

        Saved(new Pipeline().SetStages(NewClassifier()), Spark);
        Assert.Equal(["metadata/part-00000", "part-00000", "stages/0/metadata/part-00000"], Contents("saved").Keys);
    }

    [Fact]
    public void AnOverwriteThatIsCutShortLeavesAFolderThatDoesNotLoad()
    {
        PipelineModel model = new Pipeline().SetStages(NewRegressor()).Fit(Frame);
        foreach (int writes in new[] { 1, 2, 3 })
        {
            Saved(model, Spark);
            Assert.Throws<IOException>(() => Saved(model, new FailingSession(Spark, writes)));
            Assert.Contains(
                "did not finish",
                Assert.Throws<DirectoryNotFoundException>(() => PipelineModel.Load(Spark, "saved")).Message);
        }

        Saved(model, new FailingSession(Spark, 4));
        Assert.Single(PipelineModel.Load(Spark, "saved").Stages);
    }

    [Theory]
    [InlineData("metadata", "\"formatVersion\":1", "\"formatVersion\":2", "needs a newer Kindling")]
    [InlineData("metadata", "RegressorModel\"", "RankerModel\"", "holds a RankerModel, not a RegressorModel")]
    [InlineData("metadata", "Kindling.Spark", "org.apache", "holds a org.apache.RegressorModel")]
    [InlineData("metadata", "{\"class\"", "[\"class\"", "metadata is not valid JSON at line 1")]
    [InlineData("metadata", "\"uid\"", "\"id\"", "metadata.uid is missing")]
    [InlineData("metadata", "\"firstRound\":0", "\"firstRound\":[]", "metadata.history[0].firstRound must be")]
    [InlineData("metadata", "\"paramMap\":{", "\"paramMap\":{\"depth\":1,", "no parameter 'depth'")]
    [InlineData("model", "\"left_children\":[1", "\"left_children\":[0", "saved/model' is damaged")]
    public void ADamagedFolderIsAnErrorThatNamesTheFault(string part, string old, string replacement, string words)
    {
        NewRegressor().Fit(Frame).Save(Spark, "saved");
        string file = Path.Combine(Spark.Folder, "saved", part, "part-00000");
        File.WriteAllText(file, File.ReadAllText(file).Replace(old, replacement, StringComparison.Ordinal));

        Assert.Contains(words, Assert.Throws<ModelFormatException>(() => RegressorModel.Load(Spark, "saved")).Message);
    }

    [Fact]
    public void AFunctionMustBeGivenAgain()
    {
        new Pipeline().SetStages(Unchanged).Save(Spark, "saved");
        AssertRefused("the function 'unchanged'", () => Pipeline.Load(Spark, "saved"));
    }

    [Fact]
    public void OneFunctionMayBeSavedTwiceButNotTwoOfOneName()
    {
        var namesake = FunctionTransformer.Create<Frame>("unchanged", _ => Frame);
        Saved(new Pipeline().SetStages(Unchanged, NewRegressor(), Unchanged).Fit(Frame), Spark);

        AssertRefused(
            "Two function stages have the name 'unchanged'",
            () => Saved(new Pipeline().SetStages(Unchanged, new Pipeline().SetStages(namesake)), Spark));
        Assert.Equal(3, PipelineModel.Load(Spark, "saved", [Unchanged]).Stages.Count);
    }

    [Fact]
    public void APathThatLooksLikeAPatternIsLoadedAsItStands()
    {
        new Pipeline().SetStages(NewRegressor()).Save(Spark, "run [1] of {a,b}*?");
        Assert.IsType<Regressor>(Assert.Single(Pipeline.Load(Spark, "run [1] of {a,b}*?").Stages));
    }

    private static T Saved<T>(T component, Session session)
        where T : Component
    {
        component.Save(session, "saved", overwrite: true);
        return component;
    }

    private static IEnumerable<string> Settings(Component component) => component.Children.SelectMany(Settings)
        .Prepend($"{component.GetType().Name}: {string.Join(", ", component.Parameters)}");

    // Each model has an output of its own, so that one pipeline can hold them all.
    private static T Named<T>(T estimator, string name)
        where T : Estimator => estimator.Has("probabilityCol")
        ? estimator.Set("predictionCol", name).Set("probabilityCol", "").Set("rawPredictionCol", "")
        : estimator.Set("predictionCol", name);

    /// <summary>A model for each thing that a schema has to keep.</summary>
    private static Pipeline EveryRole() => new Pipeline().SetStages(
        Named(NewRegressor(), "regressor").SetFeaturesCols("f1", "small", "town", "held")
            .SetFeatureTypes("q", "c", "q", "q").SetWeightCol("weight").SetBaseMarginCol("margin").SetMissing(0),
        Named(NewClassifier("held"), "classifier").SetMaxDepth(2).SetScalePosWeight(3),
        Named(NewRanker(), "ranker").SetFeaturesCol("vector").SetMaxDepth(1),
        Named(new RandomForestClassifier(), "forest").SetFeaturesCols("f1", "town").SetLabelCol("grade")
            .SetNumTrees(2).SetMaxDepth(2),
        new OneVsRest().SetClassifier(Named(NewClassifier("y_binary"), "one").SetNumRound(1).SetMaxDepth(1)),
        Named(new LinearRegression(), "line").SetFeaturesCols("f1", "held").SetLabelCol("y_real"));

    private static Pipeline EveryEstimator()
    {
        TrainValidationSplit Split(Estimator estimator, Evaluator evaluator) =>
            new TrainValidationSplit().SetEstimator(estimator).SetEvaluator(evaluator).SetTrainRatio(0.6);

        Regressor regressor = Named(NewRegressor().SetMissing(0), "regressor");
        return new Pipeline().SetStages(
            Unchanged,
            Named(new RandomForestRegressor(), "forest").SetFeaturesCol("array").SetLabelCol("y_real")
                .SetNumTrees(2).SetMaxDepth(2),
            Named(new RandomForestClassifier(), "forest class").SetFeaturesCols("f1", "town").SetLabelCol("grade")
                .SetNumTrees(2).SetMaxDepth(2),
            Split(
                new OneVsRest().SetClassifier(Named(NewClassifier().SetNumRound(1).SetMaxDepth(1), "one")),
                new MulticlassClassificationEvaluator().SetLabelCol("grade").SetPredictionCol("one")),
            Split(
                Named(NewClassifier("y_binary").SetMaxDepth(1), "classifier"),
                new BinaryClassificationEvaluator().SetLabelCol("y_binary").SetRawPredictionCol("classifier")),
            Split(
                Named(NewRanker().SetMaxDepth(1), "ranker"),
                new RankingEvaluator().SetLabelCol("y_class").SetGroupCol("qid").SetPredictionCol("ranker").SetK(3)),
            new CrossValidator().SetEstimator(regressor).SetEvaluator(NewRmse().SetPredictionCol("regressor"))
                .SetEstimatorParamMaps(new ParamGridBuilder().AddGrid(regressor, "maxDepth", 1, 3).Build())
                .SetNumFolds(2));
    }

    private Dictionary<string, string[]> Predictions(PipelineModel model)
    {
        LocalFrame scored = model.Transform(Spark.CreateFrame(Table.Where(row => row < 6)));
        return scored.Describe(default).Skip(Table.ColumnCount).ToDictionary(
            column => column.Name,
            column => column.Kind == ColumnKind.Text
                ? scored.Texts(column.Name)
                : [.. scored.Numbers(column.Name).Select(number => ParamText.Of(number))]);
    }

    private Dictionary<string, string> Contents(string name)
    {
        string folder = Path.Combine(Spark.Folder, name);
        return Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            .ToDictionary(file => Path.GetRelativePath(folder, file), File.ReadAllText);
    }

    private sealed class FailingSession(Session inner, int writes) : Session
    {
        internal override void WriteText(string folder, string line, bool overwrite, CancellationToken token) =>
            inner.WriteText(writes-- > 0 ? folder : throw new IOException("The disk is full."), line, overwrite, token);

        internal override IReadOnlyList<string> ReadText(string folder, CancellationToken token) =>
            inner.ReadText(folder, token);
    }
}
