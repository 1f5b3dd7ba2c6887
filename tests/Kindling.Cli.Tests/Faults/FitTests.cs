using System.Globalization;
using System.IO.Compression;
using Kindling.Testing;
using static System.FormattableString;

namespace Kindling.Cli.Tests.Faults;

/// <summary>Fits and scores under default settings, where XGBoost's are wrong.</summary>
public class FitTests : FaultTest
{
    [Theory]
    [InlineData("", 9)]
    [InlineData("", 1)]
    [InlineData("--categorical x", 9)]
    [InlineData("--categorical x", 1)]
    public void AMissingValueThatTrainingNeverHadGetsTheCommonResult(string flags, int common)
    {
        WriteRows("x,y", 100, row => row < 90 ? $"{common},10.5" : (FormattableString)$"{10 - common},90.5");
        Write("rows.csv", "x,other\n,0\n");
        Train($"~/train.csv {flags}").Dispose();
        AssertPredicts([10.5f], "~/model.json ~/rows.csv");
    }

    [SkippableFact]
    public void MotorClaimsArePricedRightlyWithGapsAndExposures()
    {
        string? path = Locations.Shared("data/motor_claims.csv.gz");
        Skip.If(path is null, "The shared folder is absent.");
        using var claims = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        string[] lines = Lines(claims.ReadToEnd());
        string[] names = lines[0].Split(',');
        string[][] rows = [.. lines.Skip(1).Where((_, row) => row % 8 == 0).Select(line => line.Split(','))];
        double Number(string[] row, string name) =>
            double.Parse(row[Array.IndexOf(names, name)], CultureInfo.InvariantCulture);
        void WriteWithout(string? column) => WriteRows($"{lines[0]},margin", rows.Length, row =>
        {
            string cells = string.Join(',', rows[row].Select((cell, place) => names[place] == column ? "" : cell));
            return $"{cells},{Math.Log(Number(rows[row], "Exposure"))}";
        });
        double MeanPrediction(string? without = null)
        {
            WriteWithout(without);
            return Numbers(Succeed("predict ~/model.json ~/train.csv").Output).Average();
        }

        WriteWithout(null);
        Train("~/train.csv --label ClaimNb --drop Exposure,IDpol --base-margin margin --rounds 100 "
            + "-p objective=count:poisson -p eta=0.05").Dispose();
        double actual = rows.Average(row => Number(row, "ClaimNb"));
        Assert.InRange(MeanPrediction() / actual, 0.98, 1.02);
        Assert.InRange(MeanPrediction("Region") / actual, 0.9, 1.1);
        Assert.InRange(MeanPrediction("BonusMalus") / actual, 0.7, 1.1);
    }

    [Theory]
    [InlineData("count:poisson", 0.1)]
    [InlineData("reg:tweedie", 0.1)]
    [InlineData("binary:logistic", 0.1)]
    [InlineData("reg:squarederror", 0.1)]
    [InlineData("reg:absoluteerror", 0)]
    public void AnInterceptIsFittedBesideBaseMargins(string objective, double expected)
    {
        WriteRows("x,margin,y", 200, row => $"{row % 3},12,{(row % 10 == 0 ? 1 : 0)}");
        Train($"~/train.csv --base-margin margin --rounds 2 -p eta=0.01 -p objective={objective}").Dispose();
        Assert.Equal(expected, Numbers(Succeed("predict ~/model.json ~/train.csv").Output).Average(), 1e-3);
    }

    [Theory]
    [InlineData("beyond-range", "train.csv", "", new[] { 10.5f, 10.5f, 10.5f, 10.5f, 100.5f })]
    [InlineData("median", "train.csv", "-p objective=reg:absoluteerror", new[] { 0f, 100 })]
    [InlineData("no-split", "weights.csv", "--weight w", new[] { 0.5f, 10.5f })]
    [InlineData("no-split", "tiny.csv", "", new[] { 1e-5f, 2e-4f })]
    [InlineData("no-split", "tiny.csv", "-p objective=reg:tweedie", new[] { 1e-5f, 2e-4f })]
    [InlineData("no-split", "tiny.csv", "-p objective=count:poisson", new[] { 1e-5f, 2e-4f })]
    [InlineData("no-split", "tiny.csv", "-p objective=reg:pseudohubererror", new[] { 1e-5f, 2e-4f })]
    [InlineData("no-split", "big.csv", "-p objective=reg:squaredlogerror", new[] { 100_000.5f, 900_000.5f })]
    [InlineData("no-split", "big.csv", "-p objective=reg:pseudohubererror", new[] { 100_000.5f, 900_000.5f })]
    [InlineData("diverges", "train.csv", "-p objective=reg:pseudohubererror", new[] { 100.5f, 139.5f })]
    [InlineData(
        "class-priors", "train.csv", "-p base_score=[0.7,0.2,0.1] -p eta=0", new[] { 0.7f, 0.2f, 0.1f })]
    [InlineData(
        "quantile-scales",
        "train.csv",
        "-p objective=reg:quantileerror -p quantile_alpha=[0.1,0.5,0.9]",
        new[] { 10.5f, 50.5f, 90.5f, 10_500, 50_500, 90_500 },
        0.05)]
    public void TheFitIsRight(string fault, string file, string flags, float[] expected, double share = 0.005)
    {
        CopyInputs(fault);
        Train($"~/{file} {flags} --rounds 100").Dispose();
        Assert.Equal(
            expected,
            Numbers(Succeed("predict ~/model.json ~/rows.csv").Output),
            (right, actual) => Math.Abs(right - actual) <= (right == 0 ? share : share * right));
    }

    // Three groups of 600, 300 and 100 rows, each with one label.
    [Theory]
    [InlineData("reg:absoluteerror", 9.99, 19.99, 99.99)]
    [InlineData("reg:absoluteerror -p eta=0.1", -5, 0, 3)]
    [InlineData("reg:absoluteerror -p lambda=1", 1, 2, 3)]
    [InlineData("reg:quantileerror -p quantile_alpha=0.9", 9.99, 19.99, 99.99)]
    [InlineData("reg:quantileerror -p quantile_alpha=0.1", 0, 1, 2)]
    [InlineData("reg:pseudohubererror -p eta=0.1", 1e5, 2e5, 9e5)]
    [InlineData("reg:squaredlogerror", 0, 0, 500.5)]
    [InlineData("reg:squaredlogerror", 10.5, 1000.5, 1e6)]
    [InlineData("reg:expectileerror -p expectile_alpha=[0.1,0.9]", 0.01, 0.02, 0.05)]
    public void EachOfSeveralLevelsIsReached(string objective, double first, double second, double third)
    {
        double[] levels = [first, second, third];
        static int Group(int row) => row < 600 ? 0 : row < 900 ? 1 : 2;
        WriteRows("x,y", 1000, row => $"{Group(row)},{levels[Group(row)]}");
        Write("rows.csv", "x\n0\n1\n2\n");
        Train($"~/train.csv --rounds 100 -p objective={objective}").Dispose();
        float[] values = Numbers(Succeed("predict ~/model.json ~/rows.csv").Output);
        Assert.All(values.Chunk(values.Length / 3).Zip(levels), group => Assert.All(group.First, value =>
            Assert.Equal(group.Second, value, group.Second == 0 ? 0.01 : Math.Abs(group.Second) * 0.03)));
    }

    [Fact]
    public void DropoutKeepsTheInterceptBesideBaseMargins()
    {
        WriteRows("x,margin,y", 200, row => $"{row % 3},12,{(row % 10 == 0 ? 1 : 0)}");
        Train("~/train.csv --base-margin margin -p objective=count:poisson -p rate_drop=0.3 -p eta=0.05").Dispose();
        Assert.Equal(0.1, Numbers(Succeed("predict ~/model.json ~/train.csv").Output).Average(), 1e-3);
    }

    [Fact]
    public void LogOddsOfARareClassStartAtItsShare()
    {
        WriteRows("x,y", 100, row => $"1,{(row < 2 ? 1 : 0)}");
        Write("rows.csv", "x\n1\n");
        Train("~/train.csv -p objective=binary:logitraw -p eta=0.01").Dispose();
        AssertPredicts([MathF.Log(2 / 98f)], "~/model.json ~/rows.csv");
    }

    // A Newton step from the start would pass the second group's value by many times its distance.
    [Theory]
    [InlineData("binary:logistic", 0, 1, 0.5)]
    [InlineData("reg:gamma", 1e6, 1e-3, 0.5e-3 + 0.5e-5)]
    public void ARareGroupFarFromTheRestIsFitted(string objective, double usual, double rare, double expected)
    {
        double Label(int row) => row >= 400 ? usual : row % 2 == 0 ? rare : Math.Min(usual, 1e-5);
        WriteRows("x,y", 100_000, row => $"{(row < 400 ? 1 : 0)},{Label(row)}");
        Write("rows.csv", "x\n1\n");
        Train($"~/train.csv --rounds 40 -p objective={objective}").Dispose();
        AssertPredicts([(float)expected], "~/model.json ~/rows.csv", expected / 100);
    }

    [Theory]
    [InlineData("normal", 0.05)]
    [InlineData("logistic", 1)]
    [InlineData("extreme", 0.1)]
    public void LongSurvivalTimesAreFitted(string noise, double scale)
    {
        WriteRows("x,lower,upper", 400, row => $"{row % 2},{3000 << (row % 2)},{3000 << (row % 2)}");
        Write("rows.csv", "x\n0\n1\n");
        Train(Invariant($"~/train.csv --label lower,upper --rounds 100 -p objective=survival:aft ")
            + Invariant($"-p aft_loss_distribution={noise} -p aft_loss_distribution_scale={scale}")).Dispose();
        AssertPredicts([3000, 6000], "~/model.json ~/rows.csv", 10);
    }

    [Fact]
    public void ATableTooSmallForTheDefaultChildWeightIsFittedAndResumed()
    {
        WriteRows("x,y", 6, row => $"{row},{row / 3}");
        Train("~/train.csv --rounds 100").Dispose();
        AssertPredicts([0, 0, 0, 1, 1, 1], "~/model.json ~/train.csv", 0.05);

        Succeed("train ~/train.csv --label y --rounds 3 --out ~/start.json");
        Succeed("train ~/train.csv --label y --rounds 100 --resume ~/start.json --out ~/resumed.json");
        Assert.Equal(Bytes("model.json"), Bytes("resumed.json"));

        Train("~/train.csv -p min_child_weight=1").Dispose();
        AssertPredicts([.. Enumerable.Repeat(0.5f, 6)], "~/model.json ~/train.csv");
    }

    [Theory]
    [InlineData("-p objective=reg:absoluteerror")]
    [InlineData("-p objective=reg:quantileerror -p quantile_alpha=0.9")]
    [InlineData("-p objective=reg:pseudohubererror")]
    public void RefittedLeavesKeepMonotoneConstraints(string flags)
    {
        var random = new Random(3);
        double Noise() => 200 * Math.Pow(random.NextDouble(), 3);
        WriteRows("x,z,y", 2000, row => $"{row % 50},{row / 50 % 4},{(row % 50) + Noise()}");
        Train($"~/train.csv {flags} --rounds 40 -p monotone_constraints=(1,0)").Dispose();
        Assert.All(Numbers(Succeed("predict ~/model.json ~/train.csv").Output).Take(200).Chunk(50), curve =>
        {
            Assert.Equal(curve.Order(), curve);
            Assert.True(curve[^1] > curve[0] + 20);
        });
    }

    [Fact]
    public void EarlyStoppingOfLogOddsSeesProbabilities()
    {
        CopyInputs("logitraw");
        using Booster model = Train("~/train.csv -p objective=binary:logitraw -p eta=0.05 -p max_depth=2 "
            + "--valid ~/valid.csv --early-stopping 10 --rounds 300");
        Assert.InRange(model.Rounds, 90, 150);
        Assert.Equal(0.313, model.History.Last().Values.Min(), 0.01);
    }

    [Theory]
    [InlineData("ndcg@5")]
    [InlineData("auc")]
    public void TiedRowsShareTheirPlaces(string metric)
    {
        CopyInputs("rank-ties");
        Train("~/train.csv --group q --rounds 2 -p max_depth=1").Dispose();
        string Score(string file) =>
            Succeed($"eval ~/model.json ~/{file} --label y --group q --metric {metric}").Output;
        Assert.Equal(Score("best-first.csv"), Score("shuffled.csv"));
    }

    [Fact]
    public void TheReportsRelevanceDoesNotFollowTheOrderOfTiedRows()
    {
        CopyInputs("rank-ties");
        Train("~/train.csv --group q --rounds 2 -p max_depth=1").Dispose();
        string Figure(string file)
        {
            Succeed($"report ~/model.json ~/{file} --out ~/report.html");
            string[] figures = File.ReadAllText(PathOf("report.html")).Split("<figure");
            return figures.Single(figure => figure.Contains("mean relevance", StringComparison.Ordinal))
                .Split("</figure>")[0];
        }

        Assert.Equal(Figure("best-first.csv"), Figure("shuffled.csv"));
    }

    [Theory]
    [InlineData("-p scale_pos_weight=9 -p objective=reg:squarederror", "scale_pos_weight")]
    [InlineData("-p scale_pos_weight=9 -p objective=reg:gamma", "scale_pos_weight")]
    [InlineData("-p scale_pos_weight=9 -p objective=count:poisson", "scale_pos_weight")]
    [InlineData("-p monotone_constraints=(1) --categorical x", "'x', but it is categorical")]
    public void AParameterThatCannotMeanWhatItSaysIsRefused(string flags, string cause)
    {
        CopyInputs("positive-weight");
        Result result = Run($"train ~/train.csv --label y {flags} --rounds 100 --out ~/model.json");
        Assert.NotEqual(0, result.Status);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    private void WriteRows(string header, int count, Func<int, FormattableString> row) =>
        File.WriteAllLines(PathOf("train.csv"), [header, .. Enumerable.Range(0, count).Select(row).Select(Invariant)]);
}
