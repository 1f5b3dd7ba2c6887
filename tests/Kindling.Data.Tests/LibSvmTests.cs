using System.Text;

namespace Kindling.Data.Tests;

public sealed class LibSvmTests : FileTest
{
    private const string Ranked = "# graded\n2 qid:7 0:1.5 3:2 # first\n0 qid:7\t1:-1\r\n\n1 qid:3 3:0\n0 qid:3\n";

    [Theory]
    [InlineData(1 << 20)]
    [InlineData(0)]
    public void AFileGivesTheModelOfItsSparseRows(long memoryLimit)
    {
        Options = Options with { MemoryLimit = memoryLimit, ChunkBytes = 32 };
        DMatrix expected = DMatrix.FromCsr(
            new long[] { 0, 2, 3, 4, 4 },
            new[] { 0, 3, 1, 3 },
            new[] { 1.5f, 2, -1, 0 },
            columns: 4,
            new[] { 2f, 0, 1, 0 },
            new DMatrixOptions { GroupSizes = new long[] { 2, 2 }, LabelNames = ["label"] });

        // The file also names its column of queries.
        const string Queries = """,{\"role\":\"group\",\"name\":\"qid\",\"type\":\"text\"}""";
        Assert.Equal(
            Encoding.UTF8.GetString(ModelOf(expected, Objective.RankNdcg)),
            Encoding.UTF8.GetString(ModelOf(Open(Ranked).ToMatrix("label"), Objective.RankNdcg))
                .Replace(Queries, "", StringComparison.Ordinal));
    }

    [Fact]
    public void RowsToPredictNeedNoLabelAndMayBeWiderThanTheModel()
    {
        using DMatrix training = Open(Ranked).ToMatrix("label");
        using Booster model = Booster.Train(training, new BoosterOptions { MinChildWeight = 0 }, rounds: 2);

        using DMatrix rows = Open("0:1.5 3:2 9:1\n1:-1\n").ToMatrix(model: model);

        Assert.Equal(model.Predict(training)[..2], model.Predict(rows));
        AssertWarned("no features from index 4 up");
    }

    [Theory]
    [InlineData("1 2:x", "'2:x' is not INDEX:VALUE")]
    [InlineData("1 -2:1", "is not INDEX:VALUE")]
    [InlineData("1 qid:1 2:1", "'qid:1' is not INDEX:VALUE")]
    [InlineData("1,2 3:1", "a row takes one label")]
    [InlineData("1 4000000000:1", "which is the limit")]
    public void ABadLineIsNamed(string line, string cause)
    {
        DataFileException error = Refused($"0 1:1\n{line}\n");

        Assert.Equal(2, error.Line);
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }
}
