using System.Text;
using Apache.Arrow;
using Kindling.Spark.Tasks;
using Kindling.Testing;

namespace Kindling.Spark.Tests;

/// <summary>K-means, PCA and linear regression.</summary>
public sealed class NumericEstimatorTests : EstimatorTest
{
    private static readonly string[] Complete = ["f1", "f2", "f3", "f5"];

    private static readonly double[][] Points = Rows(Source, Complete);

    private static readonly RecordBatch Numbers = Table.With(
        ("array", Points), ("vector", Columns.Vectors(Points, row => row[0] < 0)));

    private readonly LocalFrame _frame;

    public NumericEstimatorTests() => _frame = Spark.CreateFrame(Numbers);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void AModelIsThatOfOneProcess(int workers)
    {
        var columns = new ArrowColumns { Features = Complete, Labels = ["y_real"], Weight = "weight" };
        using var data = DMatrix.FromArrow([Numbers], columns);
        LinearRegressionModel line = NewRegression().SetWeightCol("weight").SetRegParam(0.1).SetElasticNetParam(0.5)
            .SetNumWorkers(workers).Fit(_frame);
        Assert.Equal(
            FileOf(LinearRegressor.Fit(data, new() { Regularization = 0.1, ElasticNet = 0.5 })), FileOf(line.Model));
        PcaModel pca = NewPca().SetWeightCol("weight").SetCenter(true).SetNumWorkers(workers).Fit(_frame);
        Assert.Equal(FileOf(PrincipalComponents.Fit(data, new() { K = 2, Center = true })), FileOf(pca.Model));

        // The start of k-means depends on the order of the rows, which their hash fixes.
        KMeansModel clusters = NewKMeans().SetWeightCol("weight").SetSeed(7).SetNumWorkers(workers).Fit(_frame);
        JointJob job = Spark.Jobs.Last();
        Assert.Equal(workers, job.Workers);
        RecordBatch placed = Columns.Table(
            job.Columns.Zip(_frame.Place(job with { Workers = 1 })[0].Arrays, (name, array) => (name, (object)array)));
        using var ordered = DMatrix.FromArrow([placed], columns with { Labels = [] });
        Assert.Equal(FileOf(KMeansClusterer.Fit(ordered, new() { K = 3, Seed = 7 })), FileOf(clusters.Model));
    }

    [Fact]
    public void SparksExamplesHoldThoughSomeWorkersHaveNoRows()
    {
        LocalFrame Of(double[][] rows) => Spark.CreateFrame(Columns.Table(
            ("features", Columns.Vectors(rows, row => row[0] == 0)), ("label", rows.Select(row => row[0]))));

        KMeansModel clusters = new KMeans().SetNumWorkers(3).Fit(Of([[0, 0], [1, 1], [9, 8], [8, 9]]));
        Assert.Equal([0.5, 0.5, 8.5, 8.5], clusters.Model.Centers.SelectMany(center => center).Order());

        LocalFrame spread = Of([[0, 1, 0, 7, 0], [2, 0, 3, 4, 5], [4, 0, 0, 6, 7]]);
        double[] first = new Pca().SetK(2).Fit(spread).Transform(spread).Vectors("pcaFeatures")[0];
        Assert.Equal([1.6486, 4.0133], first.Select(value => Math.Round(Math.Abs(value), 4)));

        AssertClose([0.5, -0.5], new LinearRegression().SetNumWorkers(3).Fit(Of([[1, 0], [0, 1]])).Model.Coefficients);
    }

    [Fact]
    public void AModelScoresAnyFormOfTheFeaturesAsItDoesAlone()
    {
        using var data = DMatrix.FromDense(Source.Matrix(Complete), Source.RowCount, Complete.Length);
        KMeansModel clusters = NewKMeans().SetDistanceMeasure("cosine").Fit(_frame);
        LocalFrame assigned = clusters.SetFeaturesCols(Complete.Reverse()).Transform(_frame);
        Int32Array column = Assert.IsType<Int32Array>(assigned.Collect().Column("prediction"));
        Assert.Equal(clusters.Model.Predict(data), column.Values.ToArray());

        PcaModel pca = new Pca().SetK(3).Set("inputCol", "vector").SetOutputCol("reduced").Fit(_frame);
        Assert.Equal(pca.Model.Transform(data).Chunk(3), pca.Transform(_frame).Vectors("reduced"));

        LinearRegressionModel line = NewRegression().SetFeaturesCol("array").Fit(_frame);
        Assert.Equal(line.Model.Predict(data), line.SetFeaturesCols(Complete).Transform(_frame).Numbers("prediction"));
    }

    [Fact]
    public void AVectorUdfsClusterIsCastToAnInteger()
    {
        var task = new NumericScoreTask { Features = new(["array"]), Outputs = NumericOutput.Cluster.Of(new KMeans()) };
        byte[] model = File.ReadAllBytes(Locations.TestData("kindling-0.1/kmeans.json"));
        Assert.Equal(["cast(f_0 AS int) AS `prediction`"], new ScoringPlan(new(task, ["array"], model), "f").Outputs);
    }

    [Fact]
    public void ATunedPipelineIsTheSameAfterLoading()
    {
        Pca pca = NewPca();
        LinearRegression line = NewRegression().SetFeaturesCol("pcaFeatures");
        new TrainValidationSplit()
            .SetEstimator(new Pipeline().SetStages(pca, line))
            .SetEstimatorParamMaps(new ParamGridBuilder().AddGrid(line, "regParam", 1000.0, 0.001).Build())
            .SetEvaluator(NewRmse())
            .Save(Spark, "search");

        TrainValidationSplitModel tuned = TrainValidationSplit.Load(Spark, "search").Fit(_frame);
        tuned.Save(Spark, "tuned");

        Assert.Equal("0.001", tuned.BestParamMap.Get(line, "regParam"));
        Assert.Equal(
            tuned.Transform(_frame).Numbers("prediction"),
            TrainValidationSplitModel.Load(Spark, "tuned").Transform(_frame).Numbers("prediction"));
    }

    [Fact]
    public void TheFoldersOfRelease0Point1StillLoad()
    {
        static string Sample(string name) => Locations.TestData("kindling-0.1/spark/numeric/" + name);

        PipelineModel saved = PipelineModel.Load(Spark, Sample("model"));
        LocalFrame scored = saved.Transform(Spark.CreateFrame(Numbers.Where(row => row < 4)));
        Assert.Equal([2, 1, 0, 1], scored.Numbers("cluster"));
        AssertClose([1.025682, 0.624228, 1.043532, 0.794173], scored.Numbers("prediction"));
        Assert.Equal(["2", "3"], Pipeline.Load(Spark, Sample("pipeline")).Stages.Take(2).Select(one => one.Get("k")));
    }

    [Fact]
    public void AMissingValueIsNamedByItsRow()
    {
        double[][] rows = [[1, 2], [3.5, double.NaN], [5, 6]];
        LocalFrame gap = Spark.CreateFrame(Columns.Table(
            ("features", rows), ("a", rows.Select(row => row[0])), ("b", rows.Select(row => row[1]))));
        PcaModel model = new Pca().SetK(1).SetFeaturesCols("f1", "f2").Fit(_frame).SetInputCol("features");

        Assert.StartsWith(
            "Column 'b': The value is missing in the row whose features are [3.5, NaN].",
            Assert.Throws<SparkException>(() => new KMeans().SetFeaturesCols("a", "b").SetNumWorkers(2).Fit(gap))
                .Message);
        Assert.StartsWith(
            "Column 'features': Element 1 is missing in the row whose features are [3.5, NaN].",
            Assert.Throws<SparkException>(() => model.Transform(gap).Collect()).Message);
    }

    [Fact]
    public void WhatCannotWorkIsRefusedBeforeAnyJob()
    {
        AssertRefused("k is '0', but it must be a whole number from 1", () => new KMeans().SetK(0));
        AssertRefused("one of k-means||, random", () => new KMeans().SetInitMode("k-means++"));
        AssertRefused("Did you mean 'maxIter'?", () => new KMeans().Set("maxIters", 3));
        AssertRefused("loss=huber is refused", () => new LinearRegression().Set("loss", "huber"));
        AssertRefused("call SetK", () => new Pca().SetInputCol("array").Fit(_frame));
        AssertRefused("only 4 features", () => NewPca().SetK(5).Fit(_frame));
        AssertRefused("'town' is string", () => NewKMeans().SetFeaturesCols("f1", "town").Fit(_frame));
        AssertRefused("'f1' is the label", () => NewRegression().SetLabelCol("f1").Fit(_frame));
        AssertRefused("'f1' cannot be added", () => NewPca().SetOutputCol("f1").Fit(_frame));

        PcaModel model = NewPca().Fit(_frame);
        AssertRefused("'f5': The model needs", () => model.SetFeaturesCols(Complete[..^1]).Transform(_frame));
    }

    [Fact]
    public void EachWarningReachesTheDriverOnce()
    {
        NewKMeans().SetFeaturesCols("y_binary").Set("solver", "block").SetNumWorkers(2).Fit(_frame);

        Assert.Collection(
            Warnings,
            warning => Assert.Contains("solver=block is ignored", warning),
            warning => Assert.Contains("only 2 distinct rows", warning));
    }

    [Fact]
    public void EachSetterSetsSparksParameterOverSparksDefault()
    {
        KMeans clusters = new KMeans().SetK(9).SetMaxIter(8).SetTol(0.5).SetSeed(-7).SetInitMode("random")
            .SetInitSteps(6).SetDistanceMeasure("cosine");
        Assert.Equal(
            new KMeansOptions
            {
                K = 9,
                MaxIterations = 8,
                Tolerance = 0.5,
                Seed = -7,
                Initialization = KMeansInitialization.Random,
                InitializationSteps = 6,
                Distance = DistanceMeasure.Cosine,
            },
            KMeansOptions.Parse(clusters.Parameters));
        LinearRegression line =
            new LinearRegression().SetFitIntercept(false).SetStandardization(false).SetMaxIter(8).SetTol(0.5);
        Assert.Equal(
            new() { FitIntercept = false, Standardization = false, MaxIterations = 8, Tolerance = 0.5 },
            LinearRegressionOptions.Parse(line.Parameters));
        Assert.Equal(
            ("20", "k-means||", "100", null),
            (new KMeans().Get("max_iter"), new KMeans().Get("initMode"), new LinearRegression().Get("maxIter"),
                new Pca().Get("k")));
    }

    private static KMeans NewKMeans() => new KMeans().SetK(3).SetFeaturesCols(Complete);

    private static Pca NewPca() => new Pca().SetK(2).SetFeaturesCols(Complete);

    private static LinearRegression NewRegression() =>
        new LinearRegression().SetFeaturesCols(Complete).SetLabelCol("y_real");

    private static string FileOf(NumericModel model)
    {
        using var file = new MemoryStream();
        model.Save(file);
        return Encoding.UTF8.GetString(file.ToArray());
    }
}
