using System.Text;
using Kindling.Models;
using Kindling.Testing;

namespace Kindling.Tests.Models;

public class ForeignFileTests
{
    [Theory]
    [InlineData("", "is empty")]
    [InlineData("\u0080\u0004\u0095", "pickle", "save_model")]
    [InlineData("binf\0\0\0?", "retired binary", "save_model")]
    [InlineData("CONFIG-offset:", "retired binary")]
    [InlineData("\u001f\u008b\b", "gzip")]
    [InlineData("x^", "joblib")]
    [InlineData("PK\u0003\u0004", "zip")]
    [InlineData("\u00ff\u00fe{\0", "UTF-16")]
    [InlineData("""{"name":"tree","tree_info":[]}""", "LightGBM's JSON dump", "save_model")]
    [InlineData("version https://git-lfs.github.com/spec/v1\n", "git lfs pull")]
    [InlineData("booster[0]:\n0:leaf=1\n", "dump", "save_model")]
    [InlineData("""[ { "nodeid": 0, "leaf": 1 } ]""", "dump")]
    [InlineData("price,carat\n1,2\n", "not an XGBoost model")]
    [InlineData("{}", "learner is missing")]
    public void TheErrorSaysWhatTheFileIs(string latin1, params string[] phrases)
    {
        var error = Assert.Throws<ModelFormatException>(() => ModelFile.Read(Encoding.Latin1.GetBytes(latin1)));
        Assert.All(phrases, phrase => Assert.Contains(phrase, error.Message, StringComparison.Ordinal));
    }

    [SkippableTheory]
    [InlineData("xgboost-binary/xgagaricus.model", "retired binary format. Load it in XGBoost")]
    public void APublishedFileIsRecognised(string name, string phrase)
    {
        string? path = Locations.Shared("public-files/" + name);
        Skip.If(path is null, "The shared folder is absent.");
        var error = Assert.Throws<ModelFormatException>(() => ModelFile.Load(path));
        Assert.Contains(phrase, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ALargeFileOfAnotherKindIsNotReadToItsEnd()
    {
        var stream = new MemoryStream(new byte[1 << 20]);
        Assert.Throws<ModelFormatException>(() => ModelFile.Read(stream));
        Assert.InRange(stream.Position, 1, 4096);
    }

    [Fact]
    public void AFileOverTheLimitIsRefusedUnread()
    {
        var error = Assert.Throws<ModelFormatException>(() => ModelFile.Read(new HugeStream()));
        Assert.Contains("over the limit", error.Message, StringComparison.Ordinal);
    }

    private sealed class HugeStream() : MemoryStream(ModelSamples.Bytes("3.4.1/logistic"))
    {
        public override long Length => 1L << 40;
    }
}
