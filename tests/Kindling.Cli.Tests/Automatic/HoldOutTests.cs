using System.Globalization;
using System.Text.Json.Nodes;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using static System.FormattableString;

namespace Kindling.Cli.Tests.Automatic;

public sealed class HoldOutTests : FitTest
{
    private const int Rows = 100;

    private static readonly DateTime Start = new(2024, 1, 20, 0, 0, 0, DateTimeKind.Utc);

    // As float32, the numbers and the timestamps would all be the same.
    [Theory]
    [InlineData("number", "--drop when")]
    [InlineData("yyyy-MM-dd", "--features x")]
    [InlineData("dd/MM/yyyy", "--drop when")]
    [InlineData("yyyy-MM-ddTHH:mm:ss.fff", "--drop when")]
    [InlineData("HH:mm:ss", "--drop when")]
    public void TheLatestRowsAreHeldOutWhereverTheyAre(string format, string flags)
    {
        string When(int place) => format == "number"
            ? Invariant($"{1_700_000_000_000 + place}")
            : (format switch
            {
                "HH:mm:ss" => Start.AddMinutes(place),
                [.., 'f'] => Start.AddMilliseconds(place),
                _ => Start.AddDays(place),
            }).ToString(format, CultureInfo.InvariantCulture);
        WriteRows("t.csv", "when,x,y", Rows, row => $"{When(Place(row))},{row % 7},{Label(row)}");

        Result result = Succeed($"train ~/t.csv {Quick} --time when {flags} --out ~/model.json --json");

        AssertLatestWereHeldOut(JsonNode.Parse(result.Output)!["fit"]!);
        Assert.DoesNotContain("warning", result.Error, StringComparison.Ordinal);
        Assert.Equal(["x"], Features());
    }

    [Fact]
    public void ATimeOfATypedFileStaysAFeature()
    {
        int[] rows = [.. Enumerable.Range(0, Rows)];
        TimestampArray times = new TimestampArray.Builder(TimeUnit.Microsecond, "UTC")
            .AppendRange(rows.Select(row => new DateTimeOffset(Start.AddHours(Place(row) / 2)))).Build();
        using RecordBatch batch = new RecordBatch.Builder()
            .Append("when", true, times)
            .Append("y", true, column => column.Double(labels => labels.AppendRange(rows.Select(Label))))
            .Build();
        using (var writer = new ArrowFileWriter(File.Create(PathOf("t.arrow")), batch.Schema))
        {
            writer.WriteRecordBatch(batch);
            writer.WriteEnd();
        }

        AssertLatestWereHeldOut(Fit("~/t.arrow --time when"));
        Assert.Equal(["when"], Features());
    }

    [Fact]
    public void ATimeThatIsCategoricalIsStillInTheOrderOfItsNumbers()
    {
        WriteRows("t.csv", "week,y", Rows, row => $"{3 + (Place(row) / 10)},{Label(row)}");

        AssertLatestWereHeldOut(Fit("~/t.csv --time WEEK --categorical week"));
        Assert.True((bool)Json("inspect ~/model.json")["features"]![0]!["categorical"]!);
    }

    [Theory]
    [InlineData("", "", "line 9, column 'when': the value is missing")]
    [InlineData("NA", "--drop when", "line 9, column 'when': the value is missing")]
    [InlineData("soon", "--drop when", "line 9, column 'when': 'soon' is not a date")]
    [InlineData("soon", "", "line 9, column 'when': 'soon' is not a date")]
    public void ABadTimeIsGivenByItsLine(string time, string flags, string cause)
    {
        string When(int row) => row == 7 ? time : Invariant($"{Start.AddDays(row):yyyy-MM-dd}");
        WriteRows("t.csv", "when,x,y", Rows, row => $"{When(row)},{row % 7},{Label(row)}");

        Fail($"train ~/t.csv {Quick} --time when {flags} --out ~/model.json", cause);
    }

    [Fact]
    public void TextIsNoTime() => Fail(
        $"train SHOPS {Quick} --time town --out ~/model.json",
        $"line 2, column 'town': '{Shops[0].Town}' is not a number, a date or a time");

    [Fact]
    public void GroupsInAnyOrderAreHeldOutWhole()
    {
        // A patient's label is noise, which only that patient's other rows can tell.
        var random = new Random(3);
        double[] labels = [.. Enumerable.Range(0, 40).Select(_ => random.NextDouble())];
        WriteRows("t.csv", "patient,x,visit,y", 400, row => $"p{row % 40},{row % 40},{row / 40},{labels[row % 40]}");
        static double Share(JsonNode fit) => (double)fit["score"]! / (double)fit["constant_score"]!;

        JsonNode leaked = Fit("~/t.csv --drop patient");
        JsonNode grouped = Fit("~/t.csv --group patient");

        Assert.Equal("groups", HeldOut(grouped).Item1);
        Assert.InRange(Share(leaked), 0, 0.6);
        Assert.InRange(Share(grouped), 0.85, 2);
        Assert.Equal(["visit", "x"], Features());
        Succeed("eval ~/model.json ~/t.csv");
    }

    [Theory]
    [InlineData("", "rank:ndcg", "groups")]
    [InlineData("--time street", "rank:ndcg", "time")]
    [InlineData("--valid ~/other.csv", "rank:ndcg", "validation")]
    [InlineData("-p objective=count:poisson", "count:poisson", "groups")]
    public void GradesInGroupsAreRankedAsWithRounds(string flags, string objective, string heldOutBy)
    {
        WriteShops("t.csv", shop => $"{(int)shop.Size / 3}");
        WriteShops("other.csv", shop => $"{(int)shop.Size / 4}");

        JsonNode result = Json($"train ~/t.csv {Quick} --group street {flags} --out ~/model.json");

        Assert.Equal((objective, heldOutBy), ((string)result["objective"]!, HeldOut(result["fit"]!).Item1));
    }

    [Fact]
    public void GradesInScatteredGroupsNeedAnObjective()
    {
        WriteRows("t.csv", "patient,x,y", 200, row => $"p{row % 40},{row % 7},{row % 7 / 4}");

        Result refused = Fail($"train ~/t.csv {Quick} --group patient --out ~/model.json", "t.csv, line 42");

        Assert.Contains("-p objective=binary:logistic", refused.Error, StringComparison.Ordinal);
        Assert.Equal("groups", HeldOut(Fit("~/t.csv --group patient -p objective=binary:logistic")).Item1);
    }

    [Fact]
    public void ValidationRowsAreScoredAndNotFitted()
    {
        WriteShops("other.csv", shop => $"{shop.Sales + 100}");

        JsonNode fit = Fit("SHOPS --valid ~/other.csv");

        Assert.Equal(("validation", 300), HeldOut(fit));
        Assert.InRange((double)fit["score"]!, 99, 101);
        Assert.InRange(Numbers(Succeed("predict ~/model.json SHOPS").Output).Max(), 0, 20);
    }

    /// <summary>The place of a row in time, which is not its place in the file.</summary>
    private static int Place(int row) => row * 37 % Rows;

    private static double Label(int row) => (row % 7 * 0.1) + (Place(row) >= 80 ? 1000 : 0);

    // Only the latest fifth has large labels, so any other rows would be predicted better.
    private static void AssertLatestWereHeldOut(JsonNode fit)
    {
        Assert.Equal(("time", 20), HeldOut(fit));
        Assert.InRange((double)fit["constant_score"]!, 999, 1001);
    }
}
