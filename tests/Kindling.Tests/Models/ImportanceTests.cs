using Kindling.Models;
using Kindling.Testing;
using Kindling.Tests.Conformance;
using static Kindling.Tests.Models.ModelSamples;

namespace Kindling.Tests.Models;

public class ImportanceTests
{
    private static readonly string[] Kinds = ["weight", "gain", "cover", "total_gain", "total_cover"];

    [SkippableTheory]
    [InlineData("1.7.4/category_codes", 5)]
    [InlineData("1.7.4/pruned", 5)]
    [InlineData("1.7.4/forest", 5)]
    [InlineData("1.7.4/dart", 5)]
    [InlineData("3.4.1/vector_leaves", 5)]
    [InlineData("1.7.4/linear", 1)]
    public void ImportanceIsXGBoosts(string name, int kinds)
    {
        Model model = Load(name);
        Peer.RequireFor(model);
        using var peer = XGBoostBooster.Load(Bytes(name));
        for (int kind = 0; kind < kinds; kind++)
        {
            Dictionary<string, float[]> scores = peer.Importance(Kinds[kind]);
            double[] expected =
                [.. model.Features.Names!.SelectMany(feature => scores.GetValueOrDefault(feature, [0]))];
            Close.Equal(expected, Importance.Compute(model, (ImportanceKind)kind), 1e-6 * expected.Max(), Kinds[kind]);
        }
    }

    [Theory]
    [InlineData("3.4.1/linear")]
    [InlineData("2.1.4/vector_leaves")]
    public void AModelWithoutStatisticsHasOnlyWeights(string name)
    {
        Model model = ModelFile.Read(Load(name).Save());
        Assert.Contains(Importance.Compute(model, ImportanceKind.Weight), weight => weight > 0);
        Assert.Throws<NotSupportedException>(() => Importance.Compute(model, ImportanceKind.Gain));
    }
}
