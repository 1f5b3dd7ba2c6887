using Kindling.Models;
using Kindling.Tests.Support;

namespace Kindling.Tests.Training;

/// <summary>The parameters that keep trees from fitting noise, and that XGBoost does not have.</summary>
public sealed class NoiseControlTests : IDisposable
{
    private static readonly BoosterOptions Statistics =
        new() { CategoryStatistics = 16, LearningRate = 0.1, MaxDepth = 4 };

    private readonly string _folder = Directory.CreateTempSubdirectory("kindling").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Theory]
    [InlineData(1)]
    [InlineData(1e-6)]
    [InlineData(1e6)]
    public void LeastRowsHoldInAnyUnitOfWeight(float weight)
    {
        Toy table = Toy.Make(rows: 1000);
        DMatrixOptions weighted = new() { Weights = Enumerable.Repeat(weight, table.Rows).ToArray() };
        int FewestRows(double least)
        {
            using Booster model = table.Dense(weighted).Train(new() { MinChildRows = least, MaxDepth = 10 }, rounds: 1);
            return table.Dense().PredictWith(model, new() { Kind = PredictionKind.Leaf }).CountBy(leaf => leaf).Min(
                leaf => leaf.Value);
        }

        Assert.InRange(FewestRows(39.5), 40, 45);
        Assert.InRange(FewestRows(0), 1, 10);
    }

    [Fact]
    public void LambdaInRowsShrinksALeafAsThatManyRowsOfZeroWould()
    {
        DMatrixOptions heavy = new() { Weights = new float[] { 500, 500, 500, 500 } };
        BoosterOptions options = new() { Lambda = 0, LambdaRows = 6, LearningRate = 1, BaseScores = [0] };
        using Booster model =
            DMatrix.FromDense(new float[4], 4, 1, new float[] { 5, 5, 5, 5 }, heavy).Train(options, rounds: 1);
        Assert.Equal(5 * 4 / (4 + 6f), model.Predict([0f], 1)[0], 1e-5);
    }

    [Theory]
    [InlineData("", 1)]
    [InlineData("min_cat_rows=5", 2)]
    [InlineData("cat_smooth=50", 2)]
    public void ARareExtremeCategoryNoLongerComesFirst(string parameter, int expected)
    {
        // Category 1 has one row at -10, and category 2 twenty at -2.
        float[] codes = [1, .. Enumerable.Repeat(2f, 20), .. Enumerable.Range(0, 200).Select(row => 3f + (row % 5))];
        float[] labels = [.. codes.Select(code => code switch { 1 => -10f, 2 => -2, _ => 0 })];
        BoosterOptions options = BoosterOptions.Parse(
            $"max_depth=1 max_cat_threshold=2 base_score=0 {parameter}".Split(
                ' ', StringSplitOptions.RemoveEmptyEntries));
        using Booster model =
            DMatrix.FromDense(codes, codes.Length, 1, labels, new() { CategoricalFeatures = [0] }).Train(options, 1);
        Assert.Equal([expected], model.Model.Trees[0].CategoriesAt(0).ToArray());
    }

    [Fact]
    public void RandomThresholdsCoverANodesValuesAndStillLearn()
    {
        float[] values = [.. Enumerable.Range(0, 200).Select(row => (float)row)];
        float[] labels = [.. values.Select(value => value < 100 ? 0f : 1)];
        Booster Train(bool random, double rate) => DMatrix.FromDense(values, 200, 1, labels)
            .Train(new() { RandomThresholds = random, MaxDepth = 1, LearningRate = rate }, rounds: 400);
        static float[] Roots(Booster model) => [.. model.Model.Trees.Select(tree => tree.Thresholds[0])];
        using Booster greedy = Train(random: false, rate: 0);
        using Booster still = Train(random: true, rate: 0);
        using Booster learned = Train(random: true, rate: 0.5);

        Assert.Equal([100], Roots(greedy).Distinct());
        Assert.All(Roots(still).CountBy(threshold => (int)(threshold - 1) / 50), quarter =>
            Assert.InRange(quarter.Value, 70, 130));
        Assert.Equal([0, 0, 1, 1], learned.Predict([0f, 90, 110, 199], 4).Select(value => MathF.Round(value)));
    }

    [Fact]
    public void StatisticsOfCategoriesThatSayNothingDoNotLeakTheLabel()
    {
        Shops training = Shops.Make(4000, shops: 2000, effect: 0, seed: 1);
        Shops test = Shops.Make(4000, shops: 2000, effect: 0, seed: 2);
        using Booster model = training.Dense().Train(Statistics, rounds: 40);
        using Booster sets =
            training.Dense().Train(Statistics with { CategoryStatistics = 0, LearningRate = 0.3 }, rounds: 40);
        double noise = Math.Sqrt(1 / 12.0);
        Assert.InRange(test.ErrorOf(model), 0.97 * noise, 1.03 * noise);
        Assert.InRange(test.ErrorOf(sets) / noise, 1.1, 2);
    }

    [Fact]
    public void StatisticsLearnManyCategoriesAndThePublishedSetsScoreAsTheyDid()
    {
        Shops test = Shops.Make(2000, shops: 600, effect: 4, seed: 2);
        using DMatrix heldOut = test.Dense();
        using Booster model = Shops.Make(10_000, shops: 500, effect: 4, seed: 1).Dense()
            .Train(Statistics, rounds: 60, new() { Validation = [new("test", heldOut)] });
        using Booster reloaded = model.Reload();

        Assert.InRange(Shops.Make(2000, shops: 500, effect: 4, seed: 3).ErrorOf(model), 0, 1.2 * Math.Sqrt(1 / 12.0));
        Assert.Equal(model.History[0].Values[^1], test.ErrorOf(reloaded));
        Assert.Equal(2, reloaded.FeatureCount);
    }

    [Theory]
    [InlineData("run.json", "")]
    [InlineData("run.ubj", "objective=reg:quantileerror quantile_alpha=[0.2,0.7] subsample=0.8")]
    public void ARunWithStatisticsResumesToTheSameBytes(string file, string parameters)
    {
        Shops rows = Shops.Make(2000, shops: 100, effect: 2, seed: 1);
        BoosterOptions options =
            BoosterOptions.Parse($"cat_statistics=16 {parameters}".Split(' ', StringSplitOptions.RemoveEmptyEntries));
        string path = Path.Combine(_folder, file);
        rows.Dense().Train(options, rounds: 4, new() { CheckpointPath = path }).Dispose();
        Assert.Equal(
            rows.Dense().Train(options, rounds: 9).File(), rows.Dense()
                .Train(options, rounds: 9, new() { ResumeFrom = path }).File());
    }

    [Fact]
    public void OnOtherRowsTheEarlierSetsStayAsTheyAre()
    {
        Shops other = Shops.Make(2000, shops: 100, effect: 2, seed: 2);
        using Booster first = Shops.Make(2000, shops: 100, effect: 2, seed: 1).Dense().Train(Statistics, rounds: 5);
        using Booster second = other.Dense().Train(Statistics, rounds: 20, new() { InitialModel = first });
        using Booster head = second.Slice(..5);
        Assert.Equal(other.Dense().PredictWith(first), other.Dense().PredictWith(head));
        Assert.True(other.ErrorOf(second) < 0.8 * other.ErrorOf(first));
    }

    [Fact]
    public void StatisticsKeepToTheirFeaturesConstraints()
    {
        BoosterOptions apart = Statistics with { InteractionConstraints = [[0], [1]], MonotoneConstraints = [1, 0] };
        using Booster model = Shops.Make(2000, shops: 100, effect: 1, seed: 1).Dense().Train(apart, rounds: 30);
        static int[] Used(Tree tree) =>
            [.. tree.Walk().Where(at => !tree.IsLeaf(at.Node)).Select(at => tree.Features[at.Node]).Distinct()];
        Assert.All(model.Model.Trees, tree => Assert.Single(Used(tree)));
        Assert.Equal([0, 1], model.Model.UsedFeatures().Order());
    }
}
