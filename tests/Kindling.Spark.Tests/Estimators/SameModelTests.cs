using Apache.Arrow;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Tests;

/// <summary>Neither the workers nor the form of the features changes a model.</summary>
public sealed class SameModelTests : EstimatorTest
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void WithoutSamplingAModelIsThatOfOneProcess(int workers)
    {
        string[] features = [.. Features, "town"];
        byte[] Local(string label, Objective objective)
        {
            using var data = DMatrix.FromArrow(
                [Table], new ArrowColumns { Features = features, Labels = [label], Weight = "weight" });
            using var booster = Booster.Train(data, new BoosterOptions { Objective = objective, MaxDepth = 3 }, 3);
            return booster.ToBytes();
        }

        Assert.Equal(
            Local("y_real", Objective.SquaredError),
            NewRegressor().SetFeaturesCols(features).SetWeightCol("weight").SetNumWorkers(workers)
                .Fit(Frame).Booster.ToBytes());
        Assert.Equal(
            Local("grade", Objective.Softprob),
            NewClassifier().SetFeaturesCols(features).SetWeightCol("weight").SetNumWorkers(workers)
                .Fit(Frame).Booster.ToBytes());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void ARankerRegroupsScatteredQueries(int workers)
    {
        int[] order = [.. Enumerable.Range(0, Table.Length)];
        new Random(1).Shuffle(order);
        LocalFrame scattered = Spark.CreateFrame([.. order.Chunk(300).Select(rows => ArrowRows.Take(Table, rows))]);
        RankerModel model = NewRanker().SetNumWorkers(workers).Fit(scattered);

        JointJob job = Spark.Jobs.Single();
        RecordBatch placed = Columns.Table(
            job.Columns.Zip(Frame.Place(job with { Workers = 1 })[0].Arrays, (name, array) => (name, (object)array)));
        using var data = DMatrix.FromArrow(
            [placed], new ArrowColumns { Features = Features, Labels = ["y_class"], Group = "qid" });
        using var local = Booster.Train(data, new BoosterOptions { Objective = Objective.RankNdcg, MaxDepth = 3 }, 3);
        Assert.Equal(local.ToBytes(), model.Booster.ToBytes());
    }

    [Fact]
    public void SampledModelsAreTheSameOnAnyWorkers()
    {
        Regressor boosted = NewRegressor().SetSubsample(0.6).SetColsampleBynode(0.5).SetSeed(5);
        RandomForestClassifier forest = new RandomForestClassifier().SetFeaturesCol("vector").SetLabelCol("grade");
        (byte[] trees, byte[] leaves) = (boosted.Fit(Frame).Booster.ToBytes(), forest.Fit(Frame).Booster.ToBytes());

        foreach (int workers in new[] { 2, 3 })
        {
            Assert.Equal(trees, boosted.SetNumWorkers(workers).Fit(Frame).Booster.ToBytes());
            Assert.Equal(leaves, forest.SetNumWorkers(workers).Fit(Frame).Booster.ToBytes());
            Assert.Equal(workers, Spark.Jobs.Last().Workers);
        }

        Assert.NotEqual(trees, boosted.SetSeed(6).Fit(Frame).Booster.ToBytes());
        Assert.NotEqual(leaves, forest.SetSeed(6).Fit(Frame).Booster.ToBytes());
    }

    [Fact]
    public void TheThreeFormsOfFeaturesGiveTheSamePredictions()
    {
        RegressorModel named = NewRegressor().Fit(Frame);
        double[] expected = named.Transform(Frame).Numbers("prediction");
        Assert.Equal(Predict(named.Booster), expected);

        foreach (string column in new[] { "array", "vector" })
        {
            RegressorModel model = NewRegressor().SetFeaturesCol(column).SetNumWorkers(2).Fit(Frame);
            Assert.Equal(expected, model.Transform(Frame).Numbers("prediction"));
            Assert.Equal(expected, model.SetFeaturesCols(Features).Transform(Frame).Numbers("prediction"));
            Assert.Equal(expected, named.SetFeaturesCol(column).Transform(Frame).Numbers("prediction"));
        }

        Assert.Equal(expected, named.SetFeaturesCols(Features.Reverse()).Transform(Frame).Numbers("prediction"));
    }

    [Fact]
    public void KeptPartitionsEachGetAWorkerThoughOneIsEmptyAndTheirClassesDiffer()
    {
        IReadOnlyList<string> grades = [.. Frame.Texts("grade")];
        LocalFrame parted = Spark.CreateFrame(
            Table.Where(row => grades[row] == "low"),
            Table.Where(_ => false),
            Table.Where(row => grades[row] != "low"));

        ClassifierModel model = NewClassifier().SetKeepPartitions(true).Fit(parted);

        Assert.Null(Spark.Jobs.Single().Workers);
        Assert.Equal(NewClassifier().Fit(Frame).Booster.ToBytes(), model.Booster.ToBytes());
        Assert.Equal(Table.Length, model.Transform(parted).Texts("prediction").Length);
    }
}
