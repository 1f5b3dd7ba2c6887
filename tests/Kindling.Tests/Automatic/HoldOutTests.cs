using Kindling.Tests.Support;

namespace Kindling.Tests.Automatic;

/// <summary>The held-out score must promise no more than new rows will give.</summary>
public class HoldOutTests
{
    /// <summary>Each of 100 patients has ten rows of almost the same features, and one label of pure noise.</summary>
    private static DMatrix Patients(float jitter)
    {
        var random = new Random(1);
        float[][] patients = [.. Enumerable.Range(0, 100).Select(
            _ => new[] { random.NextSingle(), random.NextSingle(), random.NextSingle() })];
        float[][] rows = [.. Enumerable.Range(0, 1000).Select(row => patients[row % 100])];
        float[] values = [.. rows.SelectMany(row => row[..2]).Select(value => value + (jitter * random.NextSingle()))];
        return DMatrix.FromDense(values, 1000, 2, rows.Select(row => row[2]).ToArray());
    }

    private static long[] PatientIds => [.. Enumerable.Range(0, 1000).Select(row => row % 100L)];

    private static double OverConstant(FitReport report) => report.Score / report.ConstantScore;

    [Fact]
    public void ChoicesMadeOnNoiseDoNotFlatterTheScore()
    {
        FitReport OfNoise(int seed)
        {
            var random = new Random(seed);
            return Toy.Make(60, seed).Relabel(_ => random.NextSingle()).Dense().Fitted(fit: new()).Report();
        }

        FitReport[] reports = [.. Enumerable.Range(0, 20).Select(OfNoise)];
        Assert.InRange(reports.Average(OverConstant), 1, 1.1);
        Assert.InRange(reports.Average(report =>
            report.Candidates.Min(candidate => candidate.Score) / report.ConstantScore), 0.9, 0.999);
    }

    [Fact]
    public void GroupsAreHeldOutWhole()
    {
        FitReport grouped = Patients(1e-4f).Fitted(fit: Auto.Quick with { GroupIds = PatientIds }).Report();
        Assert.True(OverConstant(Patients(1e-4f).Fitted().Report()) < 0.5);
        Assert.True(OverConstant(grouped) > 0.95);
        Assert.Equal(HoldOutKind.Groups, grouped.HeldOutBy);
    }

    [Theory]
    [InlineData(2, 1000)]
    [InlineData(100, 5000)]
    public void ARareLabelGetsMoreFolds(int oneIn, int heldOutRows)
    {
        Toy table =
            Toy.Make(5000) with { Labels = [.. Enumerable.Range(0, 5000).Select(row => row % oneIn == 0 ? 1 : 0)] };
        Assert.Equal(heldOutRows, table.Dense().Fitted().Report().HeldOutRows);
    }

    [Fact]
    public void CopiesOfARowAreHeldOutTogether() => Assert.True(OverConstant(Patients(0).Fitted().Report()) > 0.95);

    [Fact]
    public void ASampleKeepsGroupsWholeAndTheModelHasAllTheRows()
    {
        using Booster model =
            Patients(1e-4f).Fitted(fit: Auto.Quick with { GroupIds = PatientIds, MostSearchedRows = 700 });
        Assert.InRange(model.FitReport!.SearchedRows, 550, 850);
        Assert.InRange(OverConstant(model.FitReport), 0.95, 2);
        Assert.Equal(1000, model.Schema.RowCount);
    }

    [Fact]
    public void AFewLargeGroupsAreThinnedToTheSamplesSize()
    {
        long[] sites = [.. Enumerable.Range(0, 3000).Select(row => row % 6L)];
        FitReport report =
            Toy.Make(3000).Dense().Fitted(fit: Auto.Quick with { GroupIds = sites, MostSearchedRows = 500 }).Report();
        Assert.InRange(report.SearchedRows, 420, 580);
    }

    [Fact]
    public void AGroupWithMostOfTheRowsIsAlwaysTrainedOn()
    {
        long[] groups = [.. Enumerable.Range(0, 2000).Select(row => row < 100 ? row % 20 : -1L)];
        FitReport report = Toy.Make(2000).Dense().Fitted(fit: Auto.Quick with { GroupIds = groups }).Report();
        Assert.InRange(report.HeldOutRows, 50, 100);
        Assert.InRange(OverConstant(report), 0, 0.5);
    }

    [Fact]
    public void ASampleKeepsARareClassAndItsShareOfTheWeight()
    {
        // One row in 500 is positive, so a uniform sample would have two.
        float[] labels = [.. Enumerable.Range(0, 20_000).Select(row => row % 500 == 0 ? 1f : 0)];
        float[] values = [.. labels.Select((label, row) => label + (row / 1e5f))];
        using DMatrix data = DMatrix.FromDense(values, 20_000, 1, labels);
        RowDraw draw = RowDraw.Of(data.Targets, classes: 2, new(), most: 1000, seed: 0);
        Assert.Equal(40, draw.Rows.Sum(row => labels[row]));

        FitReport report =
            data.Fitted(new() { Objective = Objective.BinaryLogistic }, Auto.Quick with { MostSearchedRows = 1000 })
                .Report();
        double entropy = -(0.002 * Math.Log(0.002)) - (0.998 * Math.Log(0.998));
        Assert.InRange(report.ConstantScore / entropy, 0.85, 1.15);
        Assert.InRange(OverConstant(report), 0, 0.2);
    }

    [Fact]
    public void NoRankOfTheLabelIsAlwaysHeldOutOrNever()
    {
        Toy table = Toy.Make(3000) with { Labels = [.. Enumerable.Range(0, 3000).Select(row => (float)row)] };
        using DMatrix data = table.Dense();
        using Booster empty = Booster.Train(data, new(), rounds: 0);
        SearchSample sample = SearchSample.Draw(data, empty.Model, new(), most: 3000, seed: 0);
        int RankHeldOut(int seed) =>
            HoldOutPlan.AtRandom(sample, SearchBudget.Of(Effort.Quick), seed, default).Folds[0].FirstHalf[0] % 5;
        Assert.Equal([0, 1, 2, 3, 4], Enumerable.Range(0, 30).Select(RankHeldOut).Distinct().Order());
    }

    [Fact]
    public void ByTimeTheLatestRowsAreHeldOutAndStillFitted()
    {
        // Each day has a level of its own, which says nothing of the next. The rows are in no order.
        var random = new Random(1);
        float[] levels = [.. Enumerable.Range(0, 50).Select(_ => random.NextSingle())];
        float[] days = [.. Enumerable.Range(0, 1000).Select(row => row * 7 % 50f)];
        DMatrix Data() => DMatrix.FromDense(
            days, 1000, 1, days.Select(day => levels[(int)day] + (random.NextSingle() / 100)).ToArray());
        using Booster model = Data().Fitted(fit: Auto.Quick with { Times = days.Select(day => 1e15 + day).ToArray() });

        Assert.True(OverConstant(Data().Fitted().Report()) < 0.3);
        Assert.True(OverConstant(model.FitReport!) > 0.9);
        Assert.Equal((HoldOutKind.Time, 200), (model.FitReport!.HeldOutBy, model.FitReport.HeldOutRows));
        Assert.Equal(1000, model.Schema.RowCount);
    }

    [Fact]
    public void GivenRowsAreScoredAndNeverFitted()
    {
        Toy heldOut = Toy.Make(400, seed: 2);
        using DMatrix validation = heldOut.Dense();
        using Booster model = Toy.Make().Dense().Fitted(fit: Auto.Quick with { Validation = validation });
        FitReport report = model.FitReport!;
        Assert.Equal((HoldOutKind.Validation, 400, 300), (report.HeldOutBy, report.HeldOutRows, model.Schema.RowCount));
        Assert.InRange(report.Score / model.Evaluate(validation)["rmse"], 0.995, 1.03);
    }

    [Fact]
    public void WaysThatCannotWorkAreRefusedByName()
    {
        double[] same = new double[300];
        double[] gapped = [.. same.Select((_, row) => row == 7 ? double.NaN : row)];
        static string Refusal(AutomaticOptions fit) =>
            Assert.ThrowsAny<Exception>(() => Toy.Make().Dense().Fitted(fit: fit)).Message;

        Assert.Contains("same time", Refusal(new() { Times = same }));
        Assert.Contains("same time", Refusal(new() { Times = same.Select((_, row) => row < 2 ? 0.0 : 1).ToArray() }));
        Assert.Contains("time is missing", Refusal(new() { Times = gapped }));
        Assert.Contains("5 times for 300 rows", Refusal(new() { Times = new double[5] }));
        Assert.Contains("too few groups", Refusal(new() { GroupIds = new long[300] }));
        Assert.Contains("only one of them", Refusal(new() { GroupIds = new long[300], Times = same }));
    }
}
