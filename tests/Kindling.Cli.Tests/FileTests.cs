using System.Text;
using System.Text.Json.Nodes;
using Kindling.Testing;

namespace Kindling.Cli.Tests;

/// <summary>The flags that settle what a file leaves in doubt, and files as they are published.</summary>
public sealed class FileTests : ToolTest
{
    [Theory]
    [InlineData("1,234|7", "--decimal comma", "1.2340|7")]
    [InlineData("1.234|7", "--decimal comma", "1234|7")]
    [InlineData("1,234|7", "--decimal point", "1234|7")]
    [InlineData("01/02/2024|05/05/2024", "--dates day-first", "2024-02-01|2024-05-05")]
    [InlineData("01/02/2024|05/05/2024", "--dates month-first", "2024-01-02|2024-05-05")]
    [InlineData("unknown|7", "--missing unknown", "|7")]
    [InlineData("NA|DE", "--missing NA", "|DE")]
    public void TheFlagThatAMessageNamesGivesTheCleanModel(string doubtful, string flag, string clean)
    {
        static string Table(string cells) => $"x;y\n{cells.Replace("|", ";2\n", StringComparison.Ordinal)};5\n";
        Write("doubtful.csv", Table(doubtful));
        Write("clean.csv", Table(clean));
        const string Train = "train ~/doubtful.csv --label y --rounds 2 --out ~/model.json";

        Result refused = Fail(Train, "doubtful.csv, line 2, column 'x': ");
        Succeed($"{Train} {flag}");
        Succeed("train ~/clean.csv --label y --rounds 2 --out ~/clean.json");

        Assert.Contains(flag, refused.Error.Replace("\"", "", StringComparison.Ordinal), StringComparison.Ordinal);
        Assert.Equal(SavedModel.WithoutNotation(Bytes("clean.json")), SavedModel.WithoutNotation(Bytes("model.json")));
    }

    [Fact]
    public void FlagsDescribeWhatCannotBeDetected()
    {
        Encoding cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251)!;
        File.WriteAllBytes(PathOf("odd.txt"), cyrillic.GetBytes("Омск:NA:1\nТула:DE:\nОмск:DE:5\n"));
        Write("clean.csv", "town,code,y\nОмск,NA,1\nОмск,DE,5\n");
        const string Flags = "--label Y --not-missing NA --rounds 2";

        Result result = Succeed(
            $"train ~/odd.txt {Flags} --separator : --encoding cp1251 --names town,code,y "
            + "--skip-unlabelled --out ~/odd.json");
        Succeed($"train ~/clean.csv {Flags} --header 1 --out ~/clean.json");

        Assert.Contains("skipped 1 row with no label", result.Error, StringComparison.Ordinal);
        Assert.Equal(Bytes("clean.json"), Bytes("odd.json"));
    }

    [Fact]
    public void PredictionAndScoringNeedNotBeToldAgainWhichNumberIsMissing()
    {
        Write("table.csv", "x,y\n-999,9.5\n1,1\n2,1\n3,9.5\n5,-999\n");
        Write("clean.csv", "x,y\n,9.5\n1,1\n2,1\n3,9.5\n5,\n");
        Succeed("train ~/table.csv --label y --missing -999 --skip-unlabelled --rounds 2 --out ~/model.json");

        Assert.All(["predict", "eval"], command => Assert.Equal(
            Succeed($"{command} ~/model.json ~/clean.csv --skip-unlabelled").Output,
            Succeed($"{command} ~/model.json ~/table.csv --skip-unlabelled").Output));
    }

    [Fact]
    public void ALibSvmFileBringsItsLabelAndQueries()
    {
        Write("train.txt", "2 qid:1 0:3 2:1\n0 qid:1 0:1\n1 qid:2 0:2\n0 qid:2 1:1\n");
        Write("narrow.txt", "1 qid:1 0:3\n0 qid:1 0:1\n");

        JsonNode trained =
            Json("train ~/train.txt --valid ~/narrow.txt --rounds 2 -p min_child_weight=0 --out ~/model.json");

        Assert.Equal("rank:ndcg", (string?)trained["objective"]);
        Assert.Equal(1, (double)Json("eval ~/model.json ~/narrow.txt --metric ndcg")["metrics"]!["ndcg"]!);
        Assert.True(Numbers(Succeed("predict ~/model.json ~/narrow.txt").Output) is [float first, float second]
            && first > second);
    }

    [SkippableTheory]
    [InlineData("public-files/adult.test.gz", "--label 15", 16_281)]
    [InlineData("public-files/parquet/taxi_small_train.parquet", "--label fare_amount", 10_000)]
    [InlineData("data/adult_train.csv.gz", "--label income", 32_561)]
    [InlineData("data/agaricus_train.libsvm", "", 6_513)]
    [InlineData("data/california_housing.csv", "--label median_house_value", 20_640)]
    [InlineData("data/covertype_50k.csv.gz", "--label Target", 50_000)]
    [InlineData("data/diamonds.csv.gz", "--label price", 53_940)]
    [InlineData("data/flights.csv.gz", "--label arr_delay --skip-unlabelled", 327_346)]
    [InlineData("data/higgs_train.csv", "--label label", 7_000)]
    [InlineData("data/motor_claims.csv.gz", "--label ClaimNb", 678_013)]
    [InlineData("data/rank_train.libsvm.gz", "", 3_005)]
    [InlineData("data/taxi_fare_train.csv.gz", "--label fare_amount", 100_000)]
    [InlineData(
        "data/veterans_lung_cancer.csv",
        "--label Survival_label_lower_bound,Survival_label_upper_bound -p objective=survival:aft",
        137)]
    public void APublishedTableTrains(string path, string flags, int rows)
    {
        Skip.If(Locations.Shared(path) is null, "The shared data is absent.");
        File.Copy(Locations.Shared(path)!, PathOf("table"));

        Assert.Equal(rows, (int)Json($"train ~/table {flags} --rounds 1 -p max_depth=2 --out ~/model.json")["rows"]!);
    }
}
