using System.Text.Json.Nodes;

namespace Kindling.Spark.Connect.Tests.RealSpark;

public sealed class TrainCommandTests : RealSparkTest
{
    private readonly Shell _shell;

    public TrainCommandTests(SharedSession session)
        : base(session)
    {
        _shell = new Shell(Folder);
        File.Copy(Path.Combine(SampleData, "iris.csv"), Path.Combine(Folder, "iris.csv"));
        string[] towns = ["Oslo", "Cork", "Lyon"];
        File.WriteAllLines(Path.Combine(Folder, "shops.csv"),
        [
            "size,town,floor,street,sales,open",
            .. Enumerable.Range(0, 120).Select(row =>
                $"{row % 17},{towns[row % 3]},{row % 5},{row / 10}," +
                $"{(row % 17) + (row % 3 * 9) + (row % 5 % 2)},{row % 3 % 2}"),
        ]);
    }

    [SkippableTheory]
    [InlineData("~/iris.csv", "--label Species", "multi:softprob")]
    [InlineData("~/shops.csv", "--label open --drop sales,street", "binary:logistic")]
    [InlineData("~/shops.csv", "--label sales --features size,town,floor --categorical floor", "reg:squarederror")]
    [InlineData("~/shops.csv", "--label sales,size --weight floor", "reg:squarederror")]
    public void TheModelPredictsAsOneTrainedHereDoes(string data, string flags, string objective) =>
        Assert.Equal(objective, (string?)AssertPredictsAsOneTrainedHere(data, flags)["objective"]);

    [SkippableFact]
    public void ACategoryKeepsItsSpellingInTheFile()
    {
        File.WriteAllLines(Path.Combine(Folder, "homes.csv"),
        [
            "zip,baths,serial,price",
            .. Enumerable.Range(0, 60).Select(row =>
                $"0213{row % 3},{(row % 2 == 0 ? "1" : "1.5")},{(row % 5) + 1}{new string('0', 20)}," +
                $"{(row % 3 * 9) + (row % 2 * 4) + (row % 5)}.5"),
        ]);

        AssertPredictsAsOneTrainedHere("~/homes.csv", "--label price --categorical zip,baths");

        using Booster model = Booster.Load(Path.Combine(Folder, "spark.ubj"));
        Assert.Equal(["02130", "02131", "02132"], model.GetCategories(0));
        Assert.Equal(["1", "1.5"], model.GetCategories(1));
    }

    [SkippableFact]
    public void TheModelReadsTheDatesTimesAndBooleansOfItsFile()
    {
        File.WriteAllLines(Path.Combine(Folder, "visits.csv"),
        [
            "day,time,open,visits",
            .. Enumerable.Range(0, 60).Select(row =>
                $"2024-03-0{(row % 3) + 1},2024-01-31 0{row % 5}:30:00,{(row % 2 == 0 ? "true" : "false")}," +
                $"{(row % 3 * 9) + (row % 2 * 4) + (row % 5 * 3)}.5"),
        ]);

        AssertPredictsAsOneTrainedHere("~/visits.csv", "--label visits");
    }

    [SkippableTheory]
    [InlineData("features")]
    [InlineData("array(label % 7, label % 3)")]
    public void TheElementsOfAVectorOrAnArrayAreNamedAsTheyAreHere(string features)
    {
        (string text, string stored) = (Path.Combine(Folder, "rows.libsvm"), Path.Combine(Folder, "rows"));
        File.WriteAllLines(text, Enumerable.Range(0, 60).Select(row => $"{row}.5 1:{row % 7} 2:{row % 3}"));
        Spark.Read().Load("libsvm", text).WithColumn("features", features).Repartition(1).Write().Parquet(stored);
        string data = Directory.GetFiles(stored, "part-*.parquet").Single();

        AssertPredictsAsOneTrainedHere(data, "--label label");
        _shell.Succeed($"train {data} --label label --spark {Address} --resume ~/here.ubj --rounds 5 --out ~/more.ubj");

        Assert.All(["spark.ubj", "more.ubj"], name =>
        {
            using Booster model = Booster.Load(Path.Combine(Folder, name));
            Assert.Equal(["features_0", "features_1"], model.FeatureNames);
        });
    }

    [SkippableFact]
    public void AGroupChoosesARankerAndAFolderIsParquet()
    {
        Shops.Repartition(2).Write().Parquet(Path.Combine(Folder, "shops"));

        JsonNode result = _shell.Json(
            $"train ~/shops --label floor --group street --features size,town --spark {Address} --rounds 100 "
            + "--out ~/model.ubj");

        Assert.Equal("rank:ndcg", (string?)result["objective"]);
    }

    [SkippableFact]
    public void HeldOutRowsAreScoredAndAModelIsResumed()
    {
        File.Copy(Path.Combine(Folder, "shops.csv"), Path.Combine(Folder, "valid.csv"));
        string train = "train ~/shops.csv --label sales --valid ~/valid.csv -p eval_metric=mae -p eval_metric=rmse " +
            $"--spark {Address} --resume ~/model.json --out ~/model.json";

        _shell.Succeed($"{train} --rounds 2");
        JsonNode result = _shell.Json($"{train} --rounds 5");

        Assert.Equal(5, (int?)result["rounds"]);
        Assert.Equal(["mae", "rmse"], result["metrics"]!.AsObject().Select(metric => metric.Key));
        Assert.Equal(result["train_metrics"]!.ToJsonString(), result["metrics"]!.ToJsonString());
    }

    [SkippableTheory]
    [InlineData("~/absent.csv --label Species", "error: [PATH_NOT_FOUND]")]
    [InlineData("~/iris.csv --label Species -p objective=binary:logistic", "needs two classes, but there are 3")]
    public void AFailureEndsInOneLineThatNamesItsCause(string arguments, string cause) =>
        Assert.Contains(cause, _shell.Fail($"train {arguments} --spark {Address} --out ~/model.json"));

    /// <summary>Trains <c>spark.ubj</c> and <c>here.ubj</c>, and gives what training the first printed.</summary>
    private JsonNode AssertPredictsAsOneTrainedHere(string data, string flags)
    {
        string train = $"train {data} {flags} -p max_depth=3 --rounds 4";

        JsonNode result = _shell.Json($"{train} --spark {Address} --workers 2 --out ~/spark.ubj");
        _shell.Succeed($"{train} --out ~/here.ubj");

        Assert.Equal(_shell.Succeed($"predict ~/here.ubj {data}"), _shell.Succeed($"predict ~/spark.ubj {data}"));
        return result;
    }
}
