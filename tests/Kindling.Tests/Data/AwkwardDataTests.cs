using Kindling.Tests.Support;

namespace Kindling.Tests.Data;

public class AwkwardDataTests
{
    [Theory]
    [InlineData(31, 70)]
    [InlineData(32, 70)]
    [InlineData(63, 70)]
    [InlineData(64, 70)]
    [InlineData(99_999, 100_000)]
    public void OneCategoryIsToldFromAllOthers(int special, int count)
    {
        float[] codes = [.. Enumerable.Range(0, count).Select(code => (float)code)];
        float[] labels = [.. codes.Select(code => code == special ? 1f : 0)];
        BoosterOptions options = Fit.Small with { MaxDepth = 1, LearningRate = 1, Lambda = 0, BaseScores = [0] };

        using Booster trained =
            DMatrix.FromDense(codes, count, 1, labels, new() { CategoricalFeatures = [0] }).Train(options, 1);
        using Booster booster = trained.Reload();

        Assert.Equal(labels, booster.Predict(codes, count));
    }

    [Fact]
    public void AHundredThousandNamesAreKeptAndMatched()
    {
        string[] names = [.. Enumerable.Range(0, 100_000).Select(index => $"id{index}")];
        DMatrix Data(string[] ids) => DMatrix.FromArrow(
            Arrows.Batch(
                ("id", Arrows.Text(ids)),
                ("y", Arrows.Numbers(ids.Select(id => id == "id777" ? 1f : 0)))),
            Arrows.Labelled with { Features = ["id"] });

        using Booster booster = Data(names).Train(Fit.Small with { LearningRate = 1, Lambda = 0, BaseScores = [0] }, 1);

        Assert.Equal(names.Length, booster.GetCategories(0)!.Count);
        Assert.Equal([0, 1, 0], Data(["id778", "id777", "id0"]).PredictWith(booster));
    }

    [Theory]
    [InlineData(Objective.SquaredError, 1, 3)]
    [InlineData(Objective.SquaredError, 50, 3)]
    [InlineData(Objective.BinaryLogistic, 50, 0)]
    [InlineData(Objective.BinaryLogistic, 1, 1)]
    [InlineData(Objective.Poisson, 50, 0)]
    [InlineData(Objective.AbsoluteError, 50, 3)]
    [InlineData(Objective.Softmax, 50, 2)]
    public void EqualLabelsAndUselessFeaturesGiveAFiniteModel(Objective objective, int rows, float label)
    {
        float[] values = [.. Enumerable.Range(0, rows).SelectMany(row => new[] { 7, float.NaN, row })];

        using Booster trained = DMatrix.FromDense(values, rows, 3, Enumerable.Repeat(label, rows).ToArray())
            .Train(Fit.Small with { Objective = objective });
        using Booster booster = trained.Reload();

        Assert.All(booster.Predict(values, rows, Fit.Margin), margin => Assert.True(float.IsFinite(margin)));
        Assert.All(booster.Predict(values, rows), value => Assert.Equal(label, value, 1e-4));
    }

    [Fact]
    public void RowsOfWeightZeroAreAsGoodAsAbsent()
    {
        Toy table = Toy.Make(900);
        float[] weights = [.. Enumerable.Range(0, table.Rows).Select(row => (float)(row % 3))];
        Toy kept = table.Take(Enumerable.Range(0, table.Rows).Where(row => weights[row] > 0));

        Assert.Equal(
            kept.Dense(Toy.Categorical with { Weights = weights.Where(weight => weight > 0).ToArray() }).Train()
                .File(),
            table.Dense(Toy.Categorical with { Weights = weights }).Train().File());
    }

    [Fact]
    public void ThresholdsAreShownWithRoundTripDigits()
    {
        using Booster booster =
            DMatrix.FromDense(new[] { 20240100f, 20240102f }, 2, 1, new[] { 0f, 1f }).Train(rounds: 1);

        Assert.Contains("20240102", booster.Dump()[0]);
    }

    [Fact]
    public void MoreCellsThanAnArrayHoldsCanBeTrainedOn()
    {
        const int Rows = 40_000;
        const int Columns = 60_000;
        long[] offsets = [.. Enumerable.Range(0, Rows + 1).Select(row => (long)row)];
        int[] columns = [.. Enumerable.Range(0, Rows).Select(row => row % 2 == 0 ? row : Columns - 1)];
        float[] labels = [.. Enumerable.Range(0, Rows).Select(row => (float)(row % 2))];
        using DMatrix data = DMatrix.FromCsr(offsets, columns, Enumerable.Repeat(1f, Rows).ToArray(), Columns, labels);
        var contributions = new PredictionOptions { Kind = PredictionKind.Contributions };

        using Booster booster = Booster.Train(data, Fit.Small with { MaxDepth = 1, LearningRate = 1, Lambda = 0 }, 1);
        float[] first = booster.PredictBatches(data, contributions).First();

        Assert.Equal(labels, booster.Predict(data));
        Assert.Contains(
            "PredictBatches", Assert.Throws<NotSupportedException>(() => booster.Predict(data, contributions)).Message);
        Assert.Equal(labels[..(first.Length / (Columns + 1))], first.Chunk(Columns + 1).Select(row => row.Sum()));
    }

    [Fact]
    public void BatchesOfALargePredictionKeepTheirRowsAndBaseMargins()
    {
        Toy table = Toy.Make(120_000);
        using Booster booster = Toy.Make().Dense().Train(Fit.Small with { MaxDepth = 1 }, 1);
        using DMatrix data = table.Dense(new() { BaseMargins = table.Labels });
        var options = new PredictionOptions { Kind = PredictionKind.Interactions };

        float[][] batches = [.. booster.PredictBatches(data, options)];

        Assert.Equal(2, batches.Length);
        Assert.True(booster.Predict(data, options).AsSpan().SequenceEqual([.. batches[0], .. batches[1]]));
    }

    [Fact]
    public void TheBinnedFormServesTheNextTraining()
    {
        int batchesRead = 0;
        using DMatrix data = DMatrix.FromBatches(Toy.Make().Batches(100).Where(_ => ++batchesRead > 0));
        Booster.Train(data, Fit.Small, 2).Dispose();
        int afterFirst = batchesRead;

        Booster.Train(data, Fit.Small with { MaxDepth = 5 }, 2).Dispose();
        Assert.Equal(afterFirst, batchesRead);

        Booster.Train(data, Fit.Small with { MaxBin = 16 }, 2).Dispose();
        Assert.True(batchesRead > afterFirst);
    }

    [Fact]
    public void QueryGroupsAreTheSameAsSizesOrAsIds()
    {
        Toy table = Toy.Make(6);
        using DMatrix data = table.Dense(
            new() { GroupIds = new long[] { 9, 9, 2, 5, 5, 5 }, GroupWeights = new[] { 1f, 2, 3 } });

        Assert.Equal([2, 1, 3], data.GroupSizes.ToArray());
        Assert.Equal([1, 1, 2, 3, 3, 3], data.Weights.ToArray());
    }
}
