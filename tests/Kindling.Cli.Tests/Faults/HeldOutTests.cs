using System.Diagnostics;

namespace Kindling.Cli.Tests.Faults;

/// <summary>Rows that are scored as held out, though the model was trained on them.</summary>
public sealed class HeldOutTests : FaultTest
{
    private const string Refusal = "is among the training files";

    public HeldOutTests()
    {
        Directory.CreateDirectory(PathOf("data"));
        File.Copy(PathOf("shops.csv"), PathOf("data/a.csv"));
        WriteShops("data/b.csv", shop => $"{shop.Size}");
    }

    [Fact]
    public void CopiesDoNotMakeNoiseLookPredictable()
    {
        CopyInputs("cv-duplicates");
        double Error(string file) => (double)Json($"cv ~/{file} --label y")["metrics"]!["rmse"]![99]!;

        Assert.InRange(Error("thrice.csv") / Error("once.csv"), 0.8, 1.25);
    }

    [Theory]
    [InlineData("~/data/b.csv", "~/data/b.csv")]
    [InlineData("~/data/b.csv", "~/data/../data/b.csv")]
    [InlineData("~/data", "~/data/b.csv")]
    [InlineData("~/data/*.csv", "~/data/b.csv")]
    [InlineData("~/data/b.csv", "~/data")]
    public void ATrainingFileIsNotHeldOut(string training, string heldOut) =>
        Fail($"train {training} --label y --valid {heldOut} --out ~/model.json", Refusal);

    [SkippableFact]
    public void NorIsALinkToOne()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        File.CreateSymbolicLink(PathOf("soft.csv"), "data/b.csv");
        Directory.CreateSymbolicLink(PathOf("latest"), "data");
        using (Process link = Process.Start("ln", [PathOf("data/b.csv"), PathOf("hard.csv")]))
        {
            link.WaitForExit();
        }

        Assert.All(["soft.csv", "latest/b.csv", "hard.csv"], name =>
            Fail($"train ~/data --label y --valid ~/{name} --out ~/model.json", Refusal));
    }

    [Fact]
    public void AnotherFileIsHeldOutWhateverItHolds()
    {
        using Booster model = Train("~/data --valid SHOPS --rounds 2");

        Assert.Equal("valid", Assert.Single(model.History).Set);
    }
}
