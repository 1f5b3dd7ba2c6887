using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Kindling.Testing;

namespace Kindling.Cli.Tests;

public sealed class TrainTests : ToolTest
{
    private const string Sampled =
        "train SHOPS --label y --rounds 40 -p subsample=0.7 -p colsample_bynode=0.6 --valid COPY";

    [Fact]
    public void JsonIsOneObjectWithTimesAndEachRoundsMetrics()
    {
        JsonNode result = Json(
            "train SHOPS --label y --valid COPY --rounds 7 -p eval_metric=mae -p eval_metric=rmse --out ~/model.ubj");

        Assert.True((double)result["seconds"]!["read"]! > 0 && (double)result["seconds"]!["train"]! > 0);
        Assert.Equal(
            [("mae", 7), ("rmse", 7)],
            result["metrics"]!.AsObject().Select(list => (list.Key, list.Value!.AsArray().Count)));
        Assert.Equal(
            (double)Json("eval ~/model.ubj SHOPS")["metrics"]!["rmse"]!, (double)result["metrics"]!["rmse"]![6]!, 1e-6);
    }

    [Theory]
    [InlineData("", "size,town,floor,weight,street")]
    [InlineData("--drop town --drop floor,size", "weight,street")]
    [InlineData("--features town,size", "town,size")]
    [InlineData("--weight weight --base-margin floor", "size,town,street")]
    public void FlagsChooseTheFeatures(string flags, string features)
    {
        JsonNode result = Json($"train SHOPS --label y {flags} --rounds 1 --out ~/model.json");

        Assert.Equal(features.Split(','), result["features"]!.AsArray().GetValues<string>());
    }

    [Fact]
    public void EarlyStoppingKeepsTheBestRounds()
    {
        WriteShops("other.csv", shop => $"{shop.Size + 3.5}");

        JsonNode result =
            Json("train SHOPS --label y --valid ~/other.csv --early-stopping 3 --rounds 100 --out ~/model.json");

        List<double> scores = [.. result["metrics"]!["rmse"]!.AsArray().GetValues<double>()];
        Assert.InRange(scores.Count, 2, 99);
        Assert.Equal(scores.IndexOf(scores.Min()), (int)result["best_iteration"]!);
        Assert.Equal(scores.Min(), (double)Json("eval ~/model.json ~/other.csv")["metrics"]!["rmse"]!, 1e-6);
    }

    [Theory]
    [InlineData("--checkpoint ~/saved.ubj --resume ~/saved.ubj")]
    [InlineData("--resume ~/model.json")]
    public void RerunningAnInterruptedCommandGivesTheUnbrokenModel(string flags)
    {
        Succeed($"{Sampled} --out ~/unbroken.json");
        using var interrupt = new CancellationTokenSource();
        string command = $"{Sampled} {flags} --out ~/model.json";

        Result stopped = Run(command, new Tripwire("Round 24/40", interrupt), cancellationToken: interrupt.Token);

        Assert.Equal(130, stopped.Status);
        Assert.Equal(24, (int)Json("inspect ~/model.json")["rounds"]!);
        Assert.Contains("Resuming after 2", Succeed(command).Error, StringComparison.Ordinal);
        Assert.Equal(Bytes("unbroken.json"), Bytes("model.json"));
        Succeed(command);
        Assert.Equal(Bytes("unbroken.json"), Bytes("model.json"));
    }

    [Theory]
    [InlineData("--checkpoint ~/saved.ubj --resume ~/saved.ubj")]
    [InlineData("--resume ~/model.json")]
    public void AnInterruptionAfterTheBestRoundChangesNothing(string flags)
    {
        WriteShops("other.csv", shop => $"{shop.Size + 3.5}");
        const string Stopping = "train SHOPS --label y --valid ~/other.csv --rounds 40 --early-stopping 20";
        Succeed($"{Stopping} --out ~/unbroken.json");
        using var interrupt = new CancellationTokenSource();
        string command = $"{Stopping} {flags} --out ~/model.json";

        Assert.Equal(130, Run(command, new Tripwire("Round 12/40", interrupt), false, interrupt.Token).Status);
        Succeed(command);

        Assert.Equal(Bytes("unbroken.json"), Bytes("model.json"));
    }

    [Fact]
    public void AModelThatWasNotValidatedCanBeResumedWithValidation()
    {
        Succeed("train SHOPS --label y --rounds 3 --out ~/start.json");

        JsonNode result = Json("train SHOPS --label y --rounds 5 --resume ~/start.json --valid COPY --out ~/end.json");

        Assert.Equal((5, 2), ((int)result["rounds"]!, result["metrics"]!["rmse"]!.AsArray().Count));
    }

    [Fact]
    public void TheModelKeepsTrainingScoresOnlyOnRequest()
    {
        const string Train = "train SHOPS --label y --rounds 25";
        Result scored = Succeed($"{Train} --train-scores --out ~/model.json");
        using Booster model = Booster.Load(PathOf("model.json"));
        Result piped = Succeed($"{Train} --out ~/model.json");
        Result screen = Run($"{Train} --out ~/screen.json", interactive: true);
        JsonNode timed = Json($"{Train} --out ~/timed.json");

        double score = (double)Json("eval ~/model.json SHOPS")["metrics"]!["rmse"]!;
        Assert.Equal(score, Assert.Single(model.History).Values[24], 1e-6);
        Assert.Matches(@"\ntrain  rmse  \d", scored.Output);
        Assert.Equal(scored, piped);
        Assert.Equal(Lines(piped.Output)[1], Lines(screen.Output)[1]);
        Assert.Empty(timed["train_metrics"]!.AsObject());
        Assert.Equal(Bytes("timed.json"), Bytes("model.json"));
        Assert.Equal(Bytes("timed.json"), Bytes("screen.json"));
    }

    [Theory]
    [InlineData("", "--train-scores", 0)]
    [InlineData("--train-scores", "", 1)]
    public void AResumedRunScoresTheSetsOfItsHistory(string first, string second, int trainingCurves)
    {
        Succeed($"train SHOPS --label y --valid COPY --rounds 3 {first} --out ~/start.json");

        JsonNode result =
            Json($"train SHOPS --label y --rounds 5 --resume ~/start.json --valid COPY {second} --out ~/end.json");

        Assert.Equal(5, result["metrics"]!["rmse"]!.AsArray().Count);
        Assert.Equal(trainingCurves, result["train_metrics"]!.AsObject().Count);
    }

    [Fact]
    public void AnUnseenHeldOutCategoryGetsOneWarning()
    {
        Write("new.csv", "town,y\nOslo,1\nBern,2\n");

        Result result =
            Succeed("train SHOPS --label y --features town --valid ~/new.csv --rounds 100 --out ~/model.json");

        Assert.Contains("new.csv, line 3", Assert.Single(Warnings(result)), StringComparison.Ordinal);
    }

    [Fact]
    public void ProgressIsABarOnlyOnAScreen()
    {
        string command = $"{Sampled} --out ~/model.json";
        Result piped = Succeed(command);
        Result screen = Run(command, interactive: true);

        Assert.Equal(10, Lines(piped.Error).Count(line => Regex.IsMatch(line, @"/40  train rmse \S+  valid rmse")));
        Assert.DoesNotContain('\e', piped.Error);
        Assert.Contains('\e', screen.Error);
        Assert.Equal(piped.Output, screen.Output);
    }

    [Theory]
    [InlineData("town,y\nOslo,1.5\noslo,2\n", "both 'Oslo' and 'oslo'")]
    public void DoubtfulColumnsGetAWarning(string table, string warning)
    {
        Write("data.csv", table);

        Result result = Succeed("train ~/data.csv --label y --rounds 1 --out ~/model.json");

        Assert.Contains(warning, Assert.Single(Warnings(result)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("01")]
    [InlineData("1.0")]
    [InlineData("+1")]
    public void CategoriesThatSpellOneNumberStayApart(string twin)
    {
        Write("codes.csv", $"code,y\n1,1.5\n{twin},8.5\n");

        Succeed("train ~/codes.csv --label y --categorical code -p lambda=0 -p eta=1 --rounds 1 --out ~/model.json");

        Assert.Equal([1.5f, 8.5f], Numbers(Succeed("predict ~/model.json ~/codes.csv").Output));
    }

    [Fact]
    public void CodesAsPandasWritesThemGiveTheCleanModel()
    {
        Write("clean.csv", "code,y\n1,1.5\n,4\n3,8.5\n");
        Write("pandas.csv", "code,y\n1.0,1.5\n,4\n3.0,8.5\n");

        Succeed("train ~/clean.csv --label y --categorical code --rounds 2 --out ~/clean.json");
        Succeed("train ~/pandas.csv --label y --categorical code --rounds 2 --out ~/pandas.json");

        Assert.Equal(Bytes("clean.json"), Bytes("pandas.json"));
    }

    [Fact]
    public void CategoricalIdsKeepEveryDigit()
    {
        Write("ids.csv", "id,y\n9007199254740992,1.5\n9007199254740993,8.5\n");

        Succeed("train ~/ids.csv --label y --categorical id -p lambda=0 -p eta=1 --rounds 1 --out ~/model.json");

        Assert.Equal([1.5f, 8.5f], Numbers(Succeed("predict ~/model.json ~/ids.csv").Output));
    }

    [SkippableFact]
    public void TaxiFaresArePredictedAsWellAsXGBoostPredictsThem()
    {
        Skip.If(Locations.Shared("data") is null, "The shared data is absent.");
        File.Copy(Locations.Shared("data/taxi_small_train.csv")!, PathOf("train.csv"));
        File.Copy(Locations.Shared("data/taxi_small_test.csv")!, PathOf("test.csv"));

        Succeed(
            "train ~/train.csv --label fare_amount --features passenger_count,trip_distance,pickup_longitude,"
            + "pickup_latitude,rate_code,dropoff_longitude,dropoff_latitude,hour,day_of_week,is_weekend "
            + "-p learning_rate=0.05 -p max_depth=8 -p subsample=0.8 -p gamma=1 --rounds 500 --out ~/model.ubj");

        Assert.InRange((double)Json("eval ~/model.ubj ~/test.csv")["metrics"]!["rmse"]!, 1.5, 2.1);
    }

    private static IEnumerable<string> Warnings(Result result) =>
        Lines(result.Error).Where(line => line.StartsWith("warning: ", StringComparison.Ordinal));
}
