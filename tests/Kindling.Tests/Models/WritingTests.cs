using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using CsCheck;
using Kindling.Formats;
using Kindling.Models;
using Kindling.Testing;
using Kindling.Tests.Conformance;
using static Kindling.Tests.Models.ModelSamples;

namespace Kindling.Tests.Models;

public class WritingTests
{
    [Theory]
    [MemberData(nameof(Recording.All), MemberType = typeof(Recording))]
    public void ASavedModelIsStandardJsonAndSavesToTheSameBytes(string name)
    {
        Model model = Load(name);
        byte[] json = model.Save();
        Assert.NotNull(JsonNode.Parse(json));
        Assert.Equal(json, ModelFile.Read(json).Save());
        Assert.Equal(json, ModelFile.Read(model.Save(ModelFormat.Ubjson)).Save());
    }

    [Fact]
    public void ALongListOfFloatsHasTheirFewestDigitsAndNoIntegers()
    {
        float[] values =
        [
            -0f, -3, 0.5f, 1e7f, 1e10f, float.Epsilon, float.MinValue, float.PositiveInfinity,
            .. Enumerable.Range(0, 11_000).Select(step => 100f * step),
        ];
        using var stream = new MemoryStream();
        new JsonWriter(stream).Packed("a", values);

        IEnumerable<string> numbers =
            values.Select(JsonText.Number).Select(text => text.AsSpan().ContainsAny(".E") ? text : text + "E0");
        Assert.Equal($"\"a\":[{string.Join(',', numbers)}]", Encoding.UTF8.GetString(stream.ToArray()));
    }

    [Theory]
    [InlineData("3.4.1/logistic", "[1,7,0]")]
    [InlineData("3.4.1/dart", "[1,7,0]")]
    [InlineData("2.1.4/two_targets", "[1,7,0]")]
    [InlineData("2.1.4/quantile", "[2,0,0]")]
    [InlineData("3.4.1/softprob", "[3,1,0]")]
    [InlineData("3.4.1/vector_leaves", "[3,2,0]")]
    [InlineData("3.4.1/expectile", "[3,3,0]")]
    [InlineData("3.4.1/category_text", "[3,4,0]")]
    public void TheVersionIsTheOldestThatUnderstandsTheFile(string name, string version) =>
        Assert.Equal(version, JsonNode.Parse(Load(name).Save())!.At("version").ToJsonString());

    [Theory]
    [InlineData("3.4.1/category_text", Forest + ".cats")]
    [InlineData("3.4.1/category_codes", FirstTree + ".categories")]
    [InlineData("3.4.1/category_codes", FirstTree + ".categories_segments")]
    [InlineData("3.4.1/category_codes", FirstTree + ".parents")]
    [InlineData("3.4.1/pruned", FirstTree + ".tree_param")]
    [InlineData("3.4.1/vector_leaves", FirstTree + ".right_children")]
    [InlineData("3.4.1/scale_pos_weight", "learner.objective")]
    [InlineData("3.4.1/pseudohuber", "learner.objective")]
    [InlineData("1.7.4/category_codes", "learner.feature_types")]
    [InlineData("1.7.4/logistic", "learner.attributes")]
    public void APartIsWrittenAsXGBoostWroteIt(string name, string path)
    {
        string text = File.ReadAllText(new Recording(name).ModelPath()).Replace("NaN", "0", StringComparison.Ordinal);
        Assert.Equal(
            JsonNode.Parse(text)!.At(path).ToJsonString(), JsonNode.Parse(Load(name).Save())!.At(path).ToJsonString());
    }

    [SkippableTheory]
    [InlineData(ModelFormat.Json)]
    [InlineData(ModelFormat.Ubjson)]
    public void EveryFloatComesBackExactlyEvenThroughXGBoost(ModelFormat format)
    {
        Peer.Require();
        Model chain = Chain(5000);
        var random = new PCG(1, 1);
        float[] gains = [0, -0f, 1, 123456790, 1e9f, float.Epsilon, float.MaxValue, float.NegativeInfinity];
        gains = [.. gains, .. Enumerable.Range(gains.Length, chain.Trees[0].NodeCount - gains.Length)
            .Select(_ => BitConverter.UInt32BitsToSingle(random.Next() & 0xFF7FFFFF))];
        byte[] saved = (chain with { Trees = [chain.Trees[0] with { Gains = gains }] }).Save(format);
        using var peer = XGBoostBooster.Load(saved);
        Assert.All([saved, peer.Save("ubj")], file => Assert.Equal(
            gains.Select(BitConverter.SingleToInt32Bits).Order(),
            ModelFile.Read(file).Trees[0].Gains.Select(BitConverter.SingleToInt32Bits).Order()));
    }

    [SkippableTheory]
    [InlineData(ModelFormat.Json)]
    [InlineData(ModelFormat.Ubjson)]
    public void TextSurvivesHereAndInXGBoost(ModelFormat format)
    {
        const string Text = "\"São\" \\ 東京 🔥 <&>'\t\r\n";
        Model model = Chain(1) with { Attributes = Model.NoAttributes.Add(Text, Text).Add("bell", "\a\b") };
        byte[] file = model.Save(format);
        Assert.Equal(Text, ModelFile.Read(file).Attributes[Text]);
        Assert.Equal("\a\b", ModelFile.Read(file).Attributes["bell"]);

        Peer.Require();
        using var peer = XGBoostBooster.Load(file);
        Assert.Equal(Text, peer.Attribute(Text));
    }

    [SkippableFact]
    public void NodesAreRenumberedWhereXGBoostCouldNotFollowThem()
    {
        Peer.Require();
        using var peer = XGBoostBooster.Load(Chain(3).Save());
        Assert.Equal([0, 1, 2, 3], peer.PredictInPlace([0, 1, 2, 3], rows: 4, columns: 1));
    }

    [SkippableTheory]
    [InlineData(ModelFormat.Json)]
    [InlineData(ModelFormat.Ubjson)]
    public void OldXGBoostRefusesSeveralInterceptsRatherThanMispredict(ModelFormat format)
    {
        Peer.Require();
        Skip.IfNot(Peer.IsOld, "This is about XGBoost 1.7.");
        var error = Assert.Throws<XGBoostException>(() => XGBoostBooster.Load(Load("3.4.1/softprob").Save(format)));
        Assert.Contains("needs XGBoost 3.1", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheLocaleChangesNothing()
    {
        string[] names = ["3.4.1/quantile", "3.4.1/aft_normal", "3.4.1/rank_ndcg", "3.4.1/category_text"];
        object[] Outputs() => [.. names.Select(Load).SelectMany(
            model => new object[] { model.Save(), TreeDump.Write(model, DumpFormat.Text, statistics: true) })];
        object[] expected = Outputs();
        CultureInfo before = CultureInfo.CurrentCulture;
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (odd.NumberFormat.NumberDecimalSeparator, odd.NumberFormat.NumberGroupSeparator) = (",", ".");
        odd.NumberFormat.NegativeSign = "−";
        CultureInfo.CurrentCulture = odd;
        try
        {
            Assert.Equal(expected, Outputs());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
