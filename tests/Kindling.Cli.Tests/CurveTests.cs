using Kindling.Cli.Reports.Errors;

namespace Kindling.Cli.Tests;

/// <summary>A report's curves, on rows few enough to work out on paper.</summary>
public sealed class CurveTests
{
    private static readonly Scored[] Rows = [new(0.25, 0, 1), new(0.5, 1, 1), new(0.5, 0, 3), new(0.75, 1, 1)];

    [Fact]
    public void TiedScoresMakeOneStep()
    {
        Assert.Equal([new(0, 0), new(0, 0.5), new(0.75, 1), new(1, 1)], Curves.Roc(Rows));
        Assert.Equal([new(0, 1), new(0.5, 1), new(1, 0.4), new(1, 2.0 / 6)], Curves.PrecisionByRecall(Rows));
        Assert.Equal([new(0.25, 0), new(0.5, 0.25), new(0.75, 1)], Curves.Calibration(Rows).ToArray());
    }

    [Fact]
    public void OneClassHasNoRocCurve() => Assert.Empty(Curves.Roc(Rows[..1]));

    [Fact]
    public void ACensoredRowLeavesTheRiskSetWithoutFailing() => Assert.Equal(
        [new(0, 1), new(1, 1), new(1, 0.75), new(3, 0.75), new(3, 0.375), new(4, 0.375)],
        SurvivalPlots.KaplanMeier([(3, true, 1), (1, true, 1), (2, false, 1), (4, false, 1)]).ToArray());
}
