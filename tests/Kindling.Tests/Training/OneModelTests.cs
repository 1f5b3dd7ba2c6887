using Kindling.Interop;
using Kindling.Tests.Support;

namespace Kindling.Tests.Training;

public class OneModelTests
{
    private static readonly Toy Rows = Toy.Make(20_000);
    private static readonly BoosterOptions Deep = Fit.Small with { MaxDepth = 6 };
    private static readonly BoosterOptions Sampled = Deep with { Subsample = 0.7, ColumnSampleByLevel = 0.8, Seed = 5 };
    private static readonly string Expected = Model(Rows, Sampled);

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    public void ThreadsDoNotMatter(int threads) =>
        Assert.Equal(Expected, Model(Rows, Sampled with { Threads = threads }));

    [SkippableTheory]
    [InlineData("Portable")]
    [InlineData("Avx2")]
    [InlineData("Avx512")]
    [InlineData("Neon")]
    public unsafe void TheInstructionSetDoesNotMatter(string name)
    {
        KindlingInstructionSet set = Enum.Parse<KindlingInstructionSet>(name);
        Skip.If(Native.ResolveInstructionSet(set, &set) != KindlingStatus.Ok, $"This processor lacks {name}.");

        Assert.Equal(Expected, Model(Rows, Sampled with { InstructionSet = set }));
    }

    [Fact]
    public void RowOrderDoesNotMatterWithoutRowSampling()
    {
        int[] order = [.. Enumerable.Range(0, Rows.Rows)];
        new Random(3).Shuffle(order);
        BoosterOptions options = Sampled with { Subsample = 1 };

        Assert.Equal(Model(Rows, options), Model(Rows.Take(order), options));
    }

    [Fact]
    public void TheSeedMatters() => Assert.NotEqual(Expected, Model(Rows, Sampled with { Seed = 6 }));

    [Fact]
    public async Task BoostersThatTrainAtOnceOnOneMatrixLeaveEachOtherAlone()
    {
        BoosterOptions other = Deep with { MaxBin = 32, Threads = 2 };
        using DMatrix data = Rows.Dense(Toy.Categorical);

        string[] models = await Task.WhenAll(
            new[] { Sampled, other, Sampled, other }.Select(
                options => Task.Run(() => Booster.Train(data, options, 5).File())));

        Assert.Equal([Expected, Model(Rows, other), Expected, Model(Rows, other)], models);
    }

    private static string Model(Toy table, BoosterOptions options) =>
        table.Dense(Toy.Categorical).Train(options).File();
}
