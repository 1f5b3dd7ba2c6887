using CsCheck;
using Kindling.Tests.Support;

namespace Kindling.Tests.Training;

public class PropertyTests
{
    private static readonly Gen<(Toy Table, BoosterOptions Options)> Runs =
        from rows in Gen.Int[2, 200]
        from seed in Gen.Int[0, 9999]
        from depth in Gen.Int[1, 6]
        from policy in Gen.Enum<GrowPolicy>()
        from bins in Gen.OneOf(4, 256, 600)
        from share in Gen.OneOf(0.6, 1.0)
        select (Toy.Make(rows, seed), Fit.Small with
        {
            MaxDepth = depth,
            GrowPolicy = policy,
            MaxBin = bins,
            Subsample = share,
            Alpha = seed % 2,
            Seed = seed,
        });

    [Fact]
    public void MonotoneConstraintsHold() => ForEachRun((table, options) =>
    {
        using Booster booster = table.Dense(Toy.Categorical).Train(
            options with
            {
                MonotoneConstraints = [0, 1],
                MonotoneConstraintsByName = new Dictionary<string, int> { ["f2"] = -1 },
            });
        foreach (float[] row in table.Values.Chunk(Toy.Columns).Take(10))
        {
            float[] Sweep(int feature) => [.. Enumerable.Range(-25, 50)
                .Select(step => booster.Predict([.. row[..feature], step / 10f, .. row[(feature + 1)..]])[0])];

            Assert.Equal(Sweep(1).Order(), Sweep(1));
            Assert.Equal(Sweep(2).OrderDescending(), Sweep(2));
        }
    });

    [Fact]
    public void FeaturesInteractOnlyWithinTheirGroups() => ForEachRun((table, options) =>
    {
        using Booster booster = table.Dense().Train(
            options with { InteractionConstraints = [[0, 2]], InteractionConstraintsByName = [["f1", "f3", "f4"]] });
        float[] pairs = booster.Predict(table.Row(0), new PredictionOptions { Kind = PredictionKind.Interactions });

        Assert.Equal(0, pairs[(2 * (Toy.Columns + 1)) + 3], 1e-6);
        Assert.Equal(0, pairs[1], 1e-6);
    });

    [Fact]
    public void DenseAndSparseFormsAgree() => ForEachRun((table, options) =>
        Assert.Equal(
            table.Dense(Toy.Categorical).Train(options).File(),
            table.Sparse(Toy.Categorical).Train(options).File()));

    [Fact]
    public void ContributionsAndInteractionsSumToTheMargin() => ForEachRun((table, options) =>
    {
        using Booster booster = table.Dense(Toy.Categorical).Train(options with { DropRate = 0.2 });
        var request = new PredictionOptions { Kind = PredictionKind.Margin, Rounds = 1..^1 };
        float[] margins = booster.Predict(table.Values, table.Rows, request);
        foreach (PredictionKind kind in new[] { PredictionKind.Contributions, PredictionKind.Interactions })
        {
            float[] parts = booster.Predict(table.Values, table.Rows, request with { Kind = kind });
            Assert.All(
                parts.Chunk(parts.Length / table.Rows), (row, index) => Assert.Equal(margins[index], row.Sum(), 1e-4));
        }
    });

    // A seed given to Sample fixes only its first case, so each case is drawn from one seeded generator.
    private static void ForEachRun(Action<Toy, BoosterOptions> check)
    {
        var random = new PCG(1, 2024);
        for (int run = 0; run < 40; run++)
        {
            (Toy table, BoosterOptions options) = Runs.Generate(random, null, out _);
            check(table, options);
        }
    }
}
