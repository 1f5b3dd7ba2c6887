using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Kindling.Testing;

namespace Kindling.ML.Tests.Onnx;

public class OnnxExportTests
{
    private static readonly string Conformance = Locations.TestData("conformance");

    public static TheoryData<string> Recorded => new(
        Directory.GetFiles(Conformance, "model.ubj", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Conformance, path))
            .Order(StringComparer.Ordinal));

    // Among them are every objective, dropout, forests, pruned trees, vector leaves and linear models.
    [Theory]
    [MemberData(nameof(Recorded))]
    public void AModelOfXGBoostPredictsTheSame(string name)
    {
        using var booster = Booster.Load(Path.Combine(Conformance, name));
        Exported.AssertAgrees(booster);
    }

    [SkippableTheory]
    [InlineData("objective=regression zero_as_missing=true")]
    [InlineData("objective=multiclassova num_class=3 sigmoid=2")]
    [InlineData("objective=multiclass num_class=3 boosting=rf bagging_fraction=0.6 bagging_freq=1")]
    public void AModelOfLightGbmPredictsTheSame(string parameters)
    {
        Skip.IfNot(LightGbmApi.IsAvailable, "LightGBM's library does not load here.");
        var model = LightGbmModel.Train(parameters, signal => Math.Clamp(Math.Round(signal), 0, 2));
        using var booster = Booster.Load(model.Open());
        Exported.AssertAgrees(booster);
    }

    [SkippableTheory]
    [InlineData("lleaves/airline.txt")]
    [InlineData("leaves/genlin_fmtp_poisson_Frequency.model")]
    [InlineData("treelite/toy_categorical_model.txt")]
    public void APublishedModelWithManySetsPredictsTheSame(string name)
    {
        string? path = Locations.Shared("public-files/lightgbm/" + name);
        Skip.If(path is null, "The shared folder is absent.");
        using var booster = Booster.Load(path);
        Exported.AssertAgrees(booster);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void EveryCodeAndAMissingValueTakeTheirSideOfASet(bool defaultLeft)
    {
        var random = new Random(1);
        int[] sizes = [.. Enumerable.Range(1, 24), 3000];
        int[][] sets =
        [
            [0], [(1 << 24) - 1], [1 << 24], [5, (1 << 24) + 2],
            .. sizes.Select(size =>
                Enumerable.Range(0, 3 * size).Where(_ => random.Next(2) == 0).Append(3 * size).ToArray()),
        ];
        float[] rows =
        [
            float.NaN, -0f, (1 << 24) - 1, 1 << 24, (1 << 24) + 2, 3e9f,
            .. Enumerable.Range(-4, 18_010).Select(half => half / 2f),
        ];
        Assert.All(sets, set =>
        {
            using Booster booster = WithTree(1, tree =>
            {
                tree["split_type"]![0] = 1;
                tree["default_left"]![0] = defaultLeft ? 1 : 0;
                tree["categories"] = JsonSerializer.SerializeToNode(set);
                tree["categories_nodes"] = new JsonArray(0);
                tree["categories_segments"] = new JsonArray(0);
                tree["categories_sizes"] = new JsonArray(set.Length);
            });
            Exported.AssertAgrees(booster, rows);
        });
    }

    [Theory]
    [InlineData("quantile")]
    [InlineData("expectile")]
    [InlineData("softmax")]
    [InlineData("logistic")]
    public void AModelWithoutTreesAndATableWithoutRowsWork(string name)
    {
        using var whole = Booster.Load(PathOf(name));
        using Booster empty = whole.Slice(..0);
        Exported.AssertAgrees(empty);
        Exported.AssertAgrees(whole, []);
    }

    [Fact]
    public void ALinearModelOfSeveralClassesPredictsTheSame()
    {
        using Booster booster = Edit("softprob", learner =>
        {
            int Count(string name) => int.Parse((string)learner["learner_model_param"]![name]!, provider: null);
            IEnumerable<float> weights =
                Enumerable.Range(0, (Count("num_feature") + 1) * Count("num_class")).Select(index => MathF.Sin(index));
            learner["gradient_booster"] =
                JsonSerializer.SerializeToNode(new { name = "gblinear", model = new { weights } });
        });
        Exported.AssertAgrees(booster);
    }

    [Fact]
    public void ASmallProbabilityKeepsItsDigits()
    {
        using Booster booster = WithTree(1, tree => tree["split_conditions"]![1] = -30, "logistic");
        using var exported = new Exported(booster);
        Assert.Equal(1, exported.Run([0])[0] / booster.Predict([0])[0], 1e-4);
    }

    [Fact]
    public void TheDeepestTreeRunsAndADeeperOneIsRefusedBeforeAnythingIsWritten()
    {
        using Booster deepest = WithTree(1000), deeper = WithTree(1001);
        Exported.AssertAgrees(deepest, [0, 500, 2000, float.NaN]);
        var stream = new MemoryStream();
        var error = Assert.Throws<NotSupportedException>(() => deeper.SaveOnnx(stream));
        Assert.Matches("Tree 0 .* depth", error.Message);
        Assert.Equal(0, stream.Length);
    }

    [Fact]
    public void TheMetadataHasTheNames()
    {
        using var booster = Booster.Load(Locations.TestData("kindling-0.1/model.json"));
        using var exported = new Exported(booster);
        Dictionary<string, string> metadata = exported.Session.ModelMetadata.CustomMetadataMap;
        Assert.Equal(booster.Objective.ToXGBoostName(), metadata["objective"]);
        Assert.Equal(booster.FeatureNames, JsonSerializer.Deserialize<string[]>(metadata["feature_names"]));
        Assert.Equal(booster.ClassNames, JsonSerializer.Deserialize<string[]>(metadata["class_names"]));

        using var imported = Booster.Load(Locations.TestData("lightgbm/shop.txt"));
        using var second = new Exported(imported);
        metadata = second.Session.ModelMetadata.CustomMetadataMap;
        Assert.Equal("""{"1":["Ayr","K\u00F6ln","York"],"3":["3","7"]}""", metadata["categories"]);
        Assert.DoesNotContain("class_names", metadata.Keys);
    }

    private static string PathOf(string name) => Path.Combine(Conformance, "xgboost-3.4.1", name, "model.json");

    private static Booster Edit(string name, Action<JsonNode> change)
    {
        JsonNode model = JsonNode.Parse(File.ReadAllText(PathOf(name)))!;
        change(model["learner"]!);
        return Booster.Load(new MemoryStream(Encoding.UTF8.GetBytes(model.ToJsonString())));
    }

    // One tree on one feature: a chain of splits at the even nodes, with a leaf to the left of each.
    private static Booster WithTree(int depth, Action<JsonNode>? change = null, string name = "squarederror") =>
        Edit(name, learner =>
        {
            int[] nodes = [.. Enumerable.Range(0, (2 * depth) + 1)], zeros = new int[nodes.Length];
            IEnumerable<int> Children(int step) =>
                nodes.Select(node => node % 2 == 0 && node < 2 * depth ? node + step : -1);
            JsonNode tree = JsonSerializer.SerializeToNode(new
            {
                id = 0,
                tree_param = new { num_nodes = $"{nodes.Length}", size_leaf_vector = "1" },
                left_children = Children(1),
                right_children = Children(2),
                split_conditions = nodes.Select(node => node + 1),
                split_indices = zeros,
                split_type = zeros,
                default_left = zeros,
                base_weights = zeros,
                loss_changes = zeros,
                sum_hessian = zeros,
            })!;
            change?.Invoke(tree);
            learner["feature_names"] = new JsonArray();
            learner["feature_types"] = new JsonArray();
            learner["learner_model_param"]!["num_feature"] = "1";
            learner["gradient_booster"]!["model"] = JsonSerializer.SerializeToNode(
                new { gbtree_model_param = new { num_trees = "1" }, tree_info = new[] { 0 }, trees = new[] { tree } });
        });
}
