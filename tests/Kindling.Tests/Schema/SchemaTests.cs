using System.Text;
using System.Text.Json.Nodes;
using Apache.Arrow;
using Kindling.Data;
using Kindling.Distributed;
using Kindling.Tests.Distributed;
using Kindling.Tests.Support;
using static Kindling.Tests.Support.Arrows;

namespace Kindling.Tests.Schemas;

/// <summary>What a model remembers of its columns.</summary>
public class SchemaTests
{
    private const int RowCount = 100;

    private static readonly ArrowColumns Parts =
        new() { Labels = ["y"], Weight = "w", BaseMargins = ["offset"], Categorical = ["shop"] };

    private static readonly int[] AllRows = [.. Enumerable.Range(0, RowCount)];

    [Theory]
    [InlineData(10)]
    [InlineData(5000)]
    public void ASliceIsTheFileOfAShorterRun(int features)
    {
        // Stumps on noise, so that later rounds split on features that the first did not.
        var random = new Random(3);
        float[] Noise(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextSingle())];
        using var data = DMatrix.FromDense(Noise(50 * features), 50, features, Noise(50));
        var stumps = new BoosterOptions { MaxDepth = 1, LearningRate = 1 };
        using Booster longer = Booster.Train(data, stumps, rounds: 8);

        Assert.Equal(Shards.BytesOf(Booster.Train(data, stumps, rounds: 1)), Shards.BytesOf(longer.Slice(..1)));
    }

    [Fact]
    public void ItDescribesEachColumnAndOutlastsSaving()
    {
        using Booster model = Train(AllRows).Reload(ModelFormat.Ubjson);
        ModelSchema schema = model.Schema;

        Assert.Equal(
            [
                ("size", ColumnRole.Feature, ColumnType.Number),
                ("town", ColumnRole.Feature, ColumnType.Text),
                ("shop", ColumnRole.Feature, ColumnType.Number),
                ("day", ColumnRole.Feature, ColumnType.Date),
                ("late", ColumnRole.Feature, ColumnType.Number),
                ("y", ColumnRole.Label, ColumnType.Boolean),
                ("w", ColumnRole.Weight, ColumnType.Number),
                ("offset", ColumnRole.BaseMargin, ColumnType.Number),
            ],
            schema.Columns.Select(column => (column.Name, column.Role, column.Type)));
        Assert.Equal((RowCount, NativeRuntime.Version), (schema.RowCount, schema.KindlingVersion));

        ColumnSchema size = schema.Features[0];
        Assert.Equal([-1f], size.MissingValues);
        Assert.Equal((80, 0.2), (size.Profile!.Count, size.Profile.MissingShare));
        Assert.Equal((20f, 99f), (size.Profile.Minimum, size.Profile.Maximum));
        Assert.Equal([40f, 60, 80], size.Profile.Quartiles);
        Assert.Equal([new("Oslo", 0.75f), new("Cork", 0.25f)], schema.Features[1].Profile!.Commonest);
        Assert.Equal(["0", "5", "10", "15"], schema.Features[2].Categories!);
        Assert.Equal(["no", "yes"], schema.Labels[0].Categories!);
        Assert.Equal(3, schema.Weight!.Profile!.Maximum);
        Assert.DoesNotContain("example.org", model.File(), StringComparison.Ordinal);
    }

    // No worker alone has all the categories, enough values to call a column an identifier, or a value of "late".
    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    public async Task ItIsTheSameOnAnyWorkersAndWhenTheyContinue(int workers)
    {
        int[] Share(Worker worker) => worker.Rank == 1 ? [] : [.. AllRows.Where(row =>
            row * (workers - 1) / RowCount == Math.Max(0, worker.Rank - 1))];

        using Booster first = Train(AllRows[..30]);
        string[][] models = await Job.Run(workers, worker => new[]
        {
            Train(Share(worker), worker).File(),
            Train(Share(worker), worker, first).File(),
        });

        string[] expected = [Train(AllRows).File(), Train(AllRows, initial: first).File()];
        Assert.All(models, files => Assert.Equal(expected, files));
    }

    [Fact]
    public void TheDigestFollowsTheRowsAndNotTheirOrder()
    {
        static string? Digest(int[] rows)
        {
            using Booster model = Train(rows);
            return model.Schema.DataDigest;
        }

        Assert.Matches("^[0-9a-f]{32}$", Digest(AllRows));
        Assert.Equal(Digest(AllRows), Digest([.. AllRows.Reverse()]));
        Assert.NotEqual(Digest(AllRows), Digest([.. AllRows[1..], 1]));
    }

    [Fact]
    public void AFeatureThatIsEmptyOnlyInLaterRowsStillCounts()
    {
        using Booster first = DMatrix.FromArrow(Batch(("x", Numbers(0, 1)), ("y", Numbers(0, 9))), Labelled).Train();
        using Booster continued = DMatrix.FromArrow(Batch(("x", Numbers(float.NaN)), ("y", Numbers(5))))
            .Train(rounds: 1, training: new() { InitialModel = first }).Reload();

        float[] predictions = DMatrix.FromArrow(Batch(("x", Numbers(0, 1)))).PredictWith(continued);
        Assert.Equal(continued.Predict([0f, 1], 2), predictions);
        Assert.True(predictions[1] > predictions[0] + 1);
    }

    [Fact]
    public void AWideModelKeepsProfilesOnlyOfTheFeaturesThatItUses()
    {
        const int Width = 100_000;
        using var data = DMatrix.FromCsr(
            new long[] { 0, 2, 4 }, new[] { 7, 9, 7, 9 }, new[] { 0f, 1, 1, 1 }, Width, new[] { 0f, 9 });
        using Booster model = Booster.Train(data, Fit.Small, 2).Reload();

        Assert.Equal(
            [7], Enumerable.Range(0, Width).Where(feature => model.Schema.Features[feature].Profile is not null));
    }

    [Theory]
    [InlineData("\"format\":2", "\"format\":3", "needs a later version of Kindling")]
    [InlineData("\"index\":1", "\"index\":77", "is not one of the features")]
    [InlineData("\"date\"", "\"month\"", "columns[3].type")]
    [InlineData("\"seen\":[0,5", "\"seen\":[5,0", "does not rise")]
    [InlineData("\"other_features\"", "\"", "kindling_schema")]
    public void ADamagedSchemaIsRefused(string text, string damaged, string cause)
    {
        JsonNode file = JsonNode.Parse(Train(AllRows).File())!;
        JsonNode attributes = file["learner"]!["attributes"]!;
        attributes["kindling_schema"] =
            ((string)attributes["kindling_schema"]!).Replace(text, damaged, StringComparison.Ordinal);

        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(file.ToJsonString()));
        Assert.Contains(
            cause, Assert.Throws<ModelFormatException>(() => Booster.Load(stream)).Message, StringComparison.Ordinal);
    }

    private static Booster Train(int[] rows, Worker? worker = null, Booster? initial = null)
    {
        DoubleArray Each(Func<int, float> value) => Numbers(rows.Select(value));
        RecordBatch batch = Batch(
            ("email", Text(rows.Select(row => $"p{row}@example.org"))),
            ("row_id", Each(row => row)),
            ("size", Each(row => row < 20 ? -1 : row)),
            ("town", Text(rows.Select(row => row < 75 ? "Oslo" : "Cork"))),
            ("shop", Each(row => row / 25 * 5)),
            ("day", new Date32Array.Builder().AppendRange(rows.Select(row => new DateTime(2024, 1, 1).AddDays(row)))
                .Build()),
            ("late", Each(row => row > 90 ? row : float.NaN)),
            ("y", Text(rows.Select(row => row % 5 < 2 || row > 80 ? "yes" : "no"))),
            ("w", Each(row => 1 + (row % 3))),
            ("offset", Each(row => row / 100f)));
        return DMatrix.FromArrow(batch, Parts, new() { Missing = -1 })
            .Train(training: new() { Worker = worker, InitialModel = initial });
    }
}
