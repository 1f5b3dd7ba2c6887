using System.IO.Compression;
using System.Text;
using Kindling.Models;
using Kindling.Testing;
using Kindling.Tests.Conformance;
using static Kindling.Tests.Models.ModelSamples;

namespace Kindling.Tests.Models;

public class ReadingTests
{
    [Theory]
    [MemberData(nameof(Recording.All), MemberType = typeof(Recording))]
    public void BothEncodingsGiveOneModel(string name) =>
        Assert.Equal(Load(name).Save(), ModelFile.Read(Bytes(name, ModelFormat.Ubjson)).Save());

    [Fact]
    public void AByteOrderMarkAndBlankLinesArePassedOver() => Assert.Equal(
        Load("3.4.1/logistic").Save(),
        ModelFile.Read([.. Encoding.UTF8.Preamble, .. "\r\n "u8, .. Bytes("3.4.1/logistic"), .. "\r\n"u8]).Save());

    [Fact]
    public void AStreamNeedNotSeek()
    {
        var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionMode.Compress))
        {
            packer.Write(Bytes("3.4.1/forest"));
        }

        using var stream = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        Assert.Equal(Load("3.4.1/forest").Save(), ModelFile.Read(stream).Save());
    }

    [Theory]
    [InlineData("NaN", float.NaN)]
    [InlineData("Infinity", float.PositiveInfinity)]
    [InlineData("-Infinity", float.NegativeInfinity)]
    [InlineData("7", 7)]
    [InlineData("7.038531E-26", 7.038531E-26f)]
    public void ReadsEveryFormOfNumber(string json, float expected) => Assert.Equal(
        expected, ModelFile.Read(Edit("3.4.1/logistic", FirstTree + ".loss_changes.0", json)).Trees[0].Gains[0]);

    [Fact]
    public void BareWordsInsideStringsAreLeftAlone()
    {
        Model model = ModelFile.Read(Edit("3.4.1/logistic", "learner.attributes", """{"NaN":"\\\"NaN Infinity\\"}"""));
        Assert.Equal("\\\"NaN Infinity\\", model.Attributes["NaN"]);
    }

    [Theory]
    [InlineData("0.250000", 0.25f, 0.25f)]
    [InlineData("[2.5E-1]", 0.25f, 0.25f)]
    [InlineData("[1E0, -2]", 1, -2)]
    public void ReadsEveryFormOfIntercept(string text, float first, float second) => Assert.Equal(
        [first, second],
        ModelFile.Read(Edit("3.4.1/two_targets", "learner.learner_model_param.base_score", $"\"{text}\"")).BaseScores);

    [Theory]
    [InlineData("1.7.4/forest")]
    [InlineData("3.4.1/forest")]
    public void RoundsHoldEveryClassAndParallelTree(string name)
    {
        Assert.Equal([0, 8, 16, 24, 32], Load(name).RoundOffsets);
        Assert.Equal(2, Load(name).ParallelTrees);
    }

    [Fact]
    public void ParallelTreesAreCountedWhereAFileDoesNotSay()
    {
        Model model = ModelFile.Read(Edit("1.7.4/forest", Forest + ".gbtree_model_param.num_parallel_tree", null));
        Assert.Equal([0, 8, 16, 24, 32], model.RoundOffsets);
    }

    [Fact]
    public void ReadsCategoryNames()
    {
        FeatureSchema features = Load("3.4.1/category_text").Features;
        Assert.Equal([false, false, false, false, false, false, true], features.Categorical!);
        Assert.Null(features.CategoriesOf(0));
        Assert.Equal(
            Recording.Training.Categories("town"), Assert.IsType<CategoryNames.Text>(features.CategoriesOf(6)).Values);
    }

    [SkippableTheory]
    [InlineData(13, "[-5,70000]", -5, 70000)]
    [InlineData(12, "[-1,3]", 65535, 3)]
    [InlineData(15, "[9007199254740993,0]", 9007199254740993, 0)]
    public void IntegerCategoriesKeepTheirValuesAndType(int type, string json, long first, long second)
    {
        byte[] file = Edit("3.4.1/category_text", Forest + ".cats.enc.6", $$"""{"type":{{type}},"values":{{json}}}""");
        byte[] saved = ModelFile.Read(file).Save(ModelFormat.Ubjson);
        AssertKept(saved);

        Peer.Require();
        using var peer = XGBoostBooster.Load(saved);

        // XGBoost 1.7 opens the file, but drops the categories.
        Peer.RequireRecent();
        AssertKept(peer.Save("ubj"));

        void AssertKept(byte[] bytes)
        {
            var names = Assert.IsType<CategoryNames.Integers>(ModelFile.Read(bytes).Features.CategoriesOf(6));
            Assert.Equal([first, second], names.Values);
            Assert.Equal(type, names.StoredType);
        }
    }

    [Fact]
    public void GarbledCategoryNamesAreUnusableAndStaySoWhenSaved()
    {
        Model model = ModelFile.Load(Locations.TestData("conformance/damaged/category-names-3.1.3.json"));
        Assert.All([model, ModelFile.Read(model.Save())], read =>
        {
            Assert.True(read.Features.IsCategorical(6));
            var names = Assert.IsType<CategoryNames.Unusable>(read.Features.CategoriesOf(6));
            Assert.Contains("3.1 to 3.3 garble", names.Reason, StringComparison.Ordinal);
        });
    }

    [SkippableFact]
    public void ReadsAMemorySnapshot()
    {
        Peer.Require();
        using var peer = XGBoostBooster.Load(Bytes("1.7.4/dart"));
        Assert.Equal(Load("1.7.4/dart").Save(), ModelFile.Read(peer.Snapshot()).Save());
    }
}
