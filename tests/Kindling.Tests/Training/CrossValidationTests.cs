using Kindling.Tests.Support;

namespace Kindling.Tests.Training;

public class CrossValidationTests
{
    private static readonly Toy Rows = Toy.Make(120);

    [Theory]
    [InlineData("dense")]
    [InlineData("sparse")]
    [InlineData("stream")]
    [InlineData("arrow")]
    public void ScoresAreThoseOfTrainingEachFoldAlone(string form)
    {
        using DMatrix data = form switch
        {
            "dense" => Rows.Dense(),
            "sparse" => Rows.Sparse(),
            "stream" => DMatrix.FromBatches(Rows.Batches(50)),
            _ => DMatrix.FromArrow(
                Arrows.Batch([("y", Arrows.Numbers(Rows.Labels)), .. Enumerable.Range(0, Toy.Columns)
                    .Select(column => ($"x{column}", (Apache.Arrow.IArrowArray)Arrows.Numbers(Rows.Column(column))))]),
                Arrows.Labelled),
        };

        CrossValidationResult result = Booster.CrossValidate(data, Fit.Small, 4, new() { Folds = 2 });

        double Score(int fold)
        {
            ILookup<bool, int> heldOut = Enumerable.Range(0, Rows.Rows).ToLookup(row => result.RowFolds[row] == fold);
            using Booster booster = Rows.Take(heldOut[false]).Dense().Train(rounds: 4);
            using DMatrix test = Rows.Take(heldOut[true]).Dense();
            return booster.Evaluate(test)["rmse"];
        }

        Assert.Equal(["train", "test"], result.History.Select(series => series.Set));
        Assert.Equal((Score(0) + Score(1)) / 2, result.History[1].Means[3], 1e-12);
        Assert.Equal(Math.Abs(Score(0) - Score(1)) / 2, result.History[1].StandardDeviations[3], 1e-12);
    }

    [Fact]
    public void TheSeedAloneDecidesTheFolds()
    {
        using DMatrix data = Toy.Make(9).Dense();
        IReadOnlyList<int> Folds(long seed) =>
            Booster.CrossValidate(data, Fit.Small, 0, new() { Folds = 3, Seed = seed }).RowFolds;

        Assert.Equal([0, 2, 1, 2, 0, 0, 1, 1, 2], Folds(0));
        Assert.NotEqual(Folds(0), Folds(1));
    }

    [Fact]
    public void StratifiedFoldsShareEachClassAndMayLackARareOne()
    {
        float[] labels = [2, .. Enumerable.Range(1, 119).Select(row => row <= 20 ? 1f : 0)];
        using DMatrix data = (Rows with { Labels = labels }).Dense();

        CrossValidationResult result = Booster.CrossValidate(
            data, Fit.Small with { Objective = Objective.Softprob }, 3, new() { Folds = 4, Stratified = true });

        Assert.Equal(
            [5, 5, 5, 5],
            result.RowFolds.Where((_, row) => labels[row] == 1).CountBy(fold => fold).Select(count => count.Value));
        Assert.All(result.History[1].Means, mean => Assert.True(double.IsFinite(mean)));
    }

    [Fact]
    public void GroupsStayInOneFold()
    {
        long[] patients = [.. Enumerable.Range(0, Rows.Rows).Select(row => (long)row % 11)];
        Toy graded = Rows.Relabel(label => label > 1 ? 1 : 0);
        using DMatrix plain = Rows.Dense();
        using DMatrix queries = graded.Dense(new() { GroupSizes = Enumerable.Repeat(10L, 12).ToArray() });

        IReadOnlyList<int> byPatient =
            Booster.CrossValidate(plain, Fit.Small, 1, new() { GroupIds = patients }).RowFolds;
        IReadOnlyList<int> byQuery =
            Booster.CrossValidate(queries, Fit.Small with { Objective = Objective.RankMap }, 1).RowFolds;

        Assert.Equal((11, 5), (patients.Zip(byPatient).Distinct().Count(), byPatient.Distinct().Count()));
        Assert.All(byQuery.Chunk(10), query => Assert.Single(query.Distinct()));
        Assert.Throws<ArgumentException>(() => Booster.CrossValidate(queries, Fit.Small, 1, new() { Folds = 13 }));
    }

    [Fact]
    public void EarlyStoppingFollowsTheMean()
    {
        using DMatrix data = Rows.Dense();

        CrossValidationResult result = Booster.CrossValidate(
            data, Fit.Small with { LearningRate = 0.8 }, 200, training: new() { EarlyStoppingRounds = 3 });

        List<double> means = [.. result.History[1].Means];
        Assert.Equal(means.IndexOf(means.Min()), result.BestIteration);
        Assert.Equal(result.BestIteration + 4, means.Count);
    }
}
