using System.Globalization;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Kindling.Testing;

namespace Kindling.Cli.Tests;

/// <summary>A report is well-formed XML as well as HTML, so it is read here without a browser.</summary>
public sealed class ReportTests : ToolTest
{
    private const string Shapes = "svg g defs clipPath rect circle line polyline polygon path text title";
    private const string Prose = "html head meta style body main nav a section footer h1 h2 h3 p ul li div dl dt dd";
    private const string Figures = "figure figcaption table tr th td small span";

    [Fact]
    public void ARegressionHasEverySectionAndFetchesNothing()
    {
        Succeed("train SHOPS --label y --valid COPY --train-scores --rounds 5 --out ~/model.json");

        XElement page = Report("SHOPS");

        Assert.Equal(
            ["Summary", "Learning curve", "Errors", "Importance", "SHAP summary", "Dependence", "Tree"],
            Texts(page, "h2"));
        Assert.Equal(["train", "valid"], Texts(Section(page, "learning-curve"), "span"));
        Assert.Equal(["size", "town"], Texts(Section(page, "dependence"), "h3")[..2]);
        Assert.Contains("Zürich", Texts(Section(page, "dependence"), "text"));
        Assert.Equal(Shops.Count, Figure(page, "Actual against predicted").Descendants("circle").Count());
        Assert.Equal((double)Json("eval ~/model.json SHOPS")["metrics"]!["rmse"]!, Score(page, "rmse"), 1e-3);
        AssertInert(page);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--weight weight")]
    public void TheRocCurveEnclosesTheAuc(string flags)
    {
        WriteShops("data.csv", shop => $"{(shop.Sales > 8 ? "high" : "low")}");
        Succeed("train ~/data.csv --label y --features town,floor --rounds 3 --out ~/model.json");
        double auc = (double)Json($"eval ~/model.json ~/data.csv --metric auc {flags}")["metrics"]!["auc"]!;

        XElement page = Report($"~/data.csv {flags}");

        Assert.Equal(["ROC", "Precision and recall", "Calibration", "Confusion"], Texts(Section(page, "errors"), "h3"));
        Assert.Contains(FormattableString.Invariant($"low (AUC {auc:0.000})"), Texts(page, "span"));
    }

    [Fact]
    public void TheConfusionCountsWhatPredictChooses()
    {
        Succeed("train SHOPS --label town --features size,y --rounds 2 --out ~/model.json");
        string[] chosen = Lines(Succeed("predict ~/model.json SHOPS --output class").Output)[1..];
        string[] towns = [.. Shops.Select(shop => shop.Town).Distinct().Order(StringComparer.Ordinal)];

        XElement confusion = Figure(Report("SHOPS"), "Confusion");

        Assert.Equal(
            from actual in towns
            from predicted in towns
            select $"{Shops.Zip(chosen).Count(pair => pair.First.Town == actual && pair.Second == predicted)}",
            confusion.Descendants("td").Skip(1).Select(cell => ((XText)cell.FirstNode!).Value));
    }

    [Fact]
    public void NamesStayText()
    {
        string[] names = ["</svg><script>x</script>", "a_{b}^{c}&amp;{0}", "<img src=x>", "\u0001'><b>", "<i>y</i>"];
        File.WriteAllLines(PathOf("data.csv"),
        [
            $"{names[0]},{names[1]},{names[4]}",
            .. Shops.Select(shop =>
                $"{names[2 + (shop.Floor % 2)]},{shop.Street},{names[2 + ((shop.Floor + (shop.Street / 20)) % 3)]}"),
        ]);
        Succeed($"train ~/data.csv --label {names[4]} --rounds 3 --out ~/model.json");

        XElement page = Report("~/data.csv");

        AssertInert(page);
        string[] drawn = [.. Texts(page, "text").Select(text => text.Replace("\u2060", "", StringComparison.Ordinal))];
        Assert.All(names[..3], name => Assert.Contains(name, drawn));
        Assert.Contains(names[4], Texts(page, "th"));
    }

    [Fact]
    public void ItSaysWhatItLeftOutAndWhy()
    {
        Succeed("train SHOPS --label y --features size --rounds 2 --out ~/model.json");
        Write("new.csv", "size\n1\n5\nNA\n");

        XElement alone = Report("");
        XElement unlabelled = Report("~/new.csv");

        Assert.Equal(["Summary", "Importance", "Tree", "Left out"], Texts(alone, "h2"));
        Assert.Contains("no data file was given", Section(alone, "left-out").Value, StringComparison.Ordinal);
        Assert.Equal(
            ["Learning curve", "Scores and errors"], Texts(unlabelled, "li").Select(line => line.Split(':')[0]));
        Assert.Equal("Missing in 1 row.", Figure(unlabelled, "size").Element("figcaption")!.Value);
    }

    [Fact]
    public void ALargeTableIsSampledTheSameWayOnAnyThreads()
    {
        Succeed("train SHOPS --label y --rounds 2 --out ~/model.json");

        XElement page = Report("SHOPS --sample 40 --threads 1");
        byte[] first = Bytes("report.html");
        Report("SHOPS --sample 40 --threads 3");

        Assert.Contains("a random sample of 40 of the 300 rows of shops.csv", page.Value, StringComparison.Ordinal);
        Assert.Equal(40, Figure(page, "size").Descendants("circle").Count());
        Assert.Equal(first, Bytes("report.html"));
    }

    [Fact]
    public void AReplayedCurveEndsAtTheModelsScore()
    {
        WriteShops("ranks.csv", shop => $"{(int)(shop.Sales / 4)}");
        Succeed("train ~/ranks.csv --label y --group street --rounds 4 --out ~/model.json");

        XElement whole = Report("~/ranks.csv --group street");
        XElement sampled = Report("~/ranks.csv --group street --sample 25");

        XElement score = whole.Descendants("dl").Last().Element("div")!;
        XElement curve = Figure(whole, score.Element("dt")!.Value);
        Assert.Equal($"After round 4: {score.Element("dd")!.Value}.", curve.Element("figcaption")!.Value);
        Assert.Contains("25 of the 300 rows", Section(sampled, "learning-curve").Value, StringComparison.Ordinal);
    }

    [Fact]
    public void OneRowAndNoTreesStillMakeAPage()
    {
        Write("one.csv", "x,y\n1,2.5\n");
        Succeed("train ~/one.csv --label y --rounds 0 --out ~/model.json");

        Assert.Equal(["Summary", "Errors", "Left out"], Texts(Report("~/one.csv"), "h2"));
    }

    [Fact]
    public void DatesAreShownAsDates()
    {
        IEnumerable<int> days = Enumerable.Range(10, 20);
        File.WriteAllLines(PathOf("days.csv"), ["day,y", .. days.Select(day => $"2024-03-{day},{day / 20}.5")]);
        Succeed("train ~/days.csv --label y --rounds 2 --out ~/model.json");

        XElement page = Report("~/days.csv");

        Assert.Contains("< 2024-03-20", Texts(Section(page, "tree"), "text"));
        Assert.Contains(Texts(Figure(page, "day"), "text"), text => text.StartsWith("2024-", StringComparison.Ordinal));
    }

    [Fact]
    public void ALibSvmFileBringsItsLabelAndQueries()
    {
        Write("rows.txt", "2 qid:1 0:3 2:1\n0 qid:1 0:1\n1 qid:2 0:2\n0 qid:2 1:1\n");
        Succeed("train ~/rows.txt --rounds 2 -p min_child_weight=0 --out ~/model.json");

        XElement figure = Figure(Report("~/rows.txt"), "NDCG of the first k results");

        Assert.Equal("The mean over 2 queries.", figure.Element("figcaption")!.Value);
    }

    [Fact]
    public void TheTreeIsTheOneAskedFor()
    {
        Succeed("train IRIS --label Species --rounds 3 -p max_depth=1 --out ~/model.json");
        JsonNode tree = JsonNode.Parse(Succeed("inspect ~/model.json --dump json").Output)![5]!;

        string[] texts = Texts(Section(Report("--tree 5"), "tree"), "text");

        Assert.Equal(
            [$"{tree["split"]}", FormattableString.Invariant($"< {(float)tree["split_condition"]!}")], texts[^2..]);
        Assert.Equal(
            (double)tree["children"]![0]!["leaf"]!, double.Parse(texts[0], CultureInfo.InvariantCulture), 1e-3);
    }

    [Theory]
    [InlineData("1.7.4/category_codes", "Residuals")]
    [InlineData("1.7.4/dart", "ROC")]
    [InlineData("3.4.1/aft_normal", "Survival by predicted risk")]
    [InlineData("3.4.1/cox", "Survival by predicted risk")]
    [InlineData("3.4.1/hinge", "Confusion")]
    [InlineData("3.4.1/linear", "Weights")]
    [InlineData("3.4.1/logitraw", "Calibration")]
    [InlineData("3.4.1/quantile", "Residuals: output 1")]
    [InlineData("3.4.1/rank_ndcg", "NDCG of the first k results")]
    [InlineData("3.4.1/softmax", "Each class")]
    [InlineData("3.4.1/vector_leaves", "Residuals: output 1")]
    public void ItShowsXGBoostsModels(string recording, string figure)
    {
        string conformance = Path.Combine(Locations.Repository, "tests", "data", "conformance");
        string folder = Path.Combine(conformance, $"xgboost-{recording}");
        JsonNode facts = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "expected.json")))!;
        string[] labels =
            facts["label"] is JsonArray several ? [.. several.GetValues<string>()] : [$"{facts["label"]}"];
        string[] columns = [.. facts["features"]!.AsArray().GetValues<string>(), .. labels, "qid"];
        string[][] rows = [.. File.ReadLines(Path.Combine(conformance, "test.csv")).Select(line => line.Split(','))];
        File.WriteAllLines(PathOf("data.csv"), rows.Select(row =>
            string.Join(',', columns.Select(column => row[Array.IndexOf(rows[0], column)]))));
        File.Copy(Path.Combine(folder, "model.json"), PathOf("model.json"));

        XElement page = Report($"~/data.csv --label {string.Join(',', labels)} --group qid --sample 30");

        Assert.Contains(figure, Texts(page, "h3"));
        Assert.DoesNotContain("NaN", page.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--out ~/model.json", "would overwrite the input")]
    [InlineData("--tree 2 --out ~/report.html", "this model has 2 trees")]
    [InlineData("--label y --out ~/report.html", "--label needs DATA")]
    [InlineData("SHOPS --label sales --out ~/report.html", "sales")]
    public void BadInputIsRefused(string flags, string cause)
    {
        Succeed("train SHOPS --label y --rounds 2 --out ~/model.json");

        Fail($"report ~/model.json {flags}", cause);

        Assert.False(File.Exists(PathOf("report.html")));
    }

    private static string[] Texts(XElement within, string tag) =>
        [.. within.Descendants(tag).Select(each => each.Value)];

    private static XElement Section(XElement page, string id) =>
        page.Descendants("section").Single(section => (string?)section.Attribute("id") == id);

    private static XElement Figure(XElement page, string title) =>
        page.Descendants("figure").Single(figure => figure.Element("h3")!.Value == title);

    private static double Score(XElement page, string metric) =>
        (double)page.Descendants("dt").Single(term => term.Value == metric).ElementsAfterSelf().Single();

    /// <summary>Asserts that the page has only plain elements, and refers to nothing but its own parts.</summary>
    private static void AssertInert(XElement page)
    {
        Assert.Empty(page.Descendants().Select(element => element.Name.LocalName)
            .Except($"{Shapes} {Prose} {Figures}".Split(' ')));
        Assert.DoesNotMatch(@"://|url\((?!#)|href=""(?!#)|@import", page.ToString());
        Assert.Distinct(page.Descendants().Attributes("id").Select(id => id.Value));
    }

    private XElement Report(string arguments)
    {
        Succeed($"report ~/model.json {arguments} --out ~/report.html");
        return XElement.Parse(File.ReadAllText(PathOf("report.html"))["<!DOCTYPE html>".Length..]);
    }
}
