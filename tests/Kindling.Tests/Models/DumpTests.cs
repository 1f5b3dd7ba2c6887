using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Kindling.Models;
using Kindling.Testing;
using Kindling.Tests.Conformance;
using static Kindling.Tests.Models.ModelSamples;

namespace Kindling.Tests.Models;

public partial class DumpTests
{
    [SkippableTheory]
    [InlineData("1.7.4/squarederror")]
    [InlineData("1.7.4/category_codes")]
    [InlineData("1.7.4/pruned")]
    [InlineData("1.7.4/dart")]
    [InlineData("3.4.1/vector_leaves")]
    public void DumpsAreXGBoosts(string name)
    {
        Model model = Load(name);
        Peer.RequireFor(model);
        using var peer = XGBoostBooster.Load(Bytes(name));
        Assert.All([false, true], statistics =>
        {
            Compare("text", DumpFormat.Text, statistics, Shortest);
            Compare("json", DumpFormat.Json, statistics, dump => Shortest(JsonNode.Parse(dump)!.ToJsonString()));
        });
        Compare("dot", DumpFormat.Graphviz, statistics: false, Shortest);

        // XGBoost 1.7 draws no statistics.
        Peer.RequireRecent();
        Compare("dot", DumpFormat.Graphviz, statistics: true, Shortest);

        void Compare(string notation, DumpFormat format, bool statistics, Func<string, string> normalise) =>
            Assert.Equal(
                peer.Dump(notation, statistics).Select(normalise),
                TreeDump.Write(model, format, statistics).Select(normalise));
    }

    [Fact]
    public void NamesAreShownAndEscaped()
    {
        Model model = Stump("a\"b\\c\n", new CategoryNames.Text(["x", "東\"京", "y"]));
        Assert.StartsWith("""0:[a\"b\\c\n:{"東\"京","y"}] yes=1,no=2""", Dump(model, DumpFormat.Text));
        Assert.Contains("""0 [ label="a\"b\\c\\x0a:{\"東\"京\",\"y\"}" ]""", Dump(model, DumpFormat.Graphviz));
        JsonNode root = JsonNode.Parse(Dump(model, DumpFormat.Json))!;
        Assert.Equal("a\"b\\c\n", (string?)root["split"]);
        Assert.Equal([1, 2], root["split_condition"].Deserialize<int[]>()!);
        Assert.Equal(["東\"京", "y"], root["categories"].Deserialize<string[]>()!);
    }

    [Fact]
    public void CodesAreShownUnlessEachHasAName()
    {
        Assert.StartsWith("0:[n:{-7,9}]", Dump(Stump("n", new CategoryNames.Integers([5, -7, 9])), DumpFormat.Text));
        Assert.StartsWith("0:[n:{1,2}]", Dump(Stump("n", new CategoryNames.Text(["x", "y"])), DumpFormat.Text));
    }

    [Fact]
    public void AThresholdHasTheDigitsThatTellItFromItsNeighbours()
    {
        Model chain = Chain(1);
        Model model = chain with { Trees = [chain.Trees[0] with { Thresholds = [20240102, 0, 0] }] };
        Assert.StartsWith("0:[f0<20240102]", Dump(model, DumpFormat.Text));
    }

    [Theory]
    [InlineData(DumpFormat.Text)]
    [InlineData(DumpFormat.Json)]
    [InlineData(DumpFormat.Graphviz)]
    public void ADeepTreeNeedsNeitherStackNorQuadraticSpace(DumpFormat format)
    {
        const int Depth = 30_000;
        string dump = Dump(Chain(Depth), format);
        Assert.Equal(Depth + 1, dump.AsSpan().Count("leaf"));
        Assert.InRange(dump.Length, Depth, 1000 * Depth);
    }

    [Fact]
    public void ALinearModelShowsItsWeights()
    {
        Model model = Chain(1) with { Trees = [], RoundOffsets = [0], LinearWeights = [0.5f, -2] };
        Assert.Equal("bias:\n-2\nweight:\n0.5\n", Dump(model, DumpFormat.Text));
        Assert.Equal("""{"bias":[-2],"weight":[0.5]}""", JsonNode.Parse(Dump(model, DumpFormat.Json))!.ToJsonString());
        Assert.Throws<NotSupportedException>(() => Dump(model, DumpFormat.Graphviz));
    }

    private static string Dump(Model model, DumpFormat format) => TreeDump.Write(model, format, false).Single();

    private static Model Stump(string feature, CategoryNames names)
    {
        Model chain = Chain(1);
        Tree tree = chain.Trees[0];
        return chain with
        {
            Features = new FeatureSchema { Count = 1, Names = [feature], Categorical = [true], Categories = [names] },
            Trees = [tree with { Categorical = [1, 0, 0], CategoryOffsets = [0, 2, 2, 2], Categories = [1, 2] }],
        };
    }

    // XGBoost prints nine digits where fewer give the same float.
    private static string Shortest(string dump) => Fraction().Replace(
        dump, number => float.Parse(number.Value, CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture));

    [GeneratedRegex(@"\d+\.\d+([eE][-+]\d+)?")]
    private static partial Regex Fraction();
}
