using Kindling.Testing;
using Kindling.Tests.Support;

namespace Kindling.Tests.Automatic;

/// <summary>
/// An automatic fit and its checkpoints as Kindling 0.2 saved them, which every later release must take.
/// </summary>
public class SavedFitTests
{
    private static readonly Shops Rows = Shops.Make(100, shops: 8, effect: 2, seed: 1);
    private static readonly BoosterOptions Options =
        new() { MaxDepth = 2, LearningRate = 0.5, CategoryStatistics = 4, MaxCategoriesForOneHot = 2 };

    [Fact]
    public void TheModelKeepsItsReportAndItsPredictions()
    {
        using var model = Booster.Load(PathOf("automatic.json"));
        FitReport report = model.FitReport!;
        Assert.Equal(
            (Effort.Quick, "rmse", HoldOutKind.Rows, 100),
            (report.Effort, report.Metric, report.HeldOutBy, report.HeldOutRows));
        Assert.Equal(["sets", "middle"], report.Candidates.Select(candidate => candidate.Name));
        Assert.Equal(0.26277823, Rows.ErrorOf(model), 1e-7);
    }

    [Fact]
    public void ARefitIsFinishedWithWhatItsSearchChose()
    {
        using Booster resumed = Resume("automatic-refit.json");
        using var whole = Booster.Load(PathOf("automatic.json"));
        Assert.Equal(Rows.Dense().PredictWith(whole), Rows.Dense().PredictWith(resumed));
    }

    [Fact]
    public void ASearchIsCarriedOn() =>
        Assert.Equal(Rows.Dense().Fitted(Options).File(), Resume("automatic-search.json").File());

    private static Booster Resume(string file) =>
        Rows.Dense().Fitted(Options, Auto.Quick with { ResumeFrom = PathOf(file) });

    private static string PathOf(string file) => Locations.TestData($"kindling-0.2/{file}");
}
