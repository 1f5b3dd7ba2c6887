using Kindling.Tests.Support;

namespace Kindling.Tests.Training;

/// <summary>Each table here has its label last.</summary>
public sealed class CopiesTests
{
    private readonly Random _random = new(1);

    [Theory]
    [InlineData("measurements", 19, 2)]
    [InlineData("measurements", 19, 10)]
    [InlineData("measurements", 3000, 3)]
    [InlineData("one measurement", 40, 5)]
    [InlineData("a count", 100, 3)]
    [InlineData("flags", 200, 3)]
    [InlineData("digits", 100, 3)]
    [InlineData("coarse, with a fine label", 200, 3)]
    public void CopiesShareAFold(string kind, int count, int times)
    {
        float[][] rows = Make(count, row => kind switch
        {
            "measurements" => [Noise(), Noise(), Noise()],
            "one measurement" => [Noise(), Level(2)],
            "a count" => [row, Noise()],
            "flags" => [.. Enumerable.Range(0, 21).Select(_ => Level(2))],
            "digits" => [Level(10), Level(10), Level(10), Level(2)],
            _ => [Level(4), Level(4), Level(3), Noise()],
        });

        int[] folds = Deal([.. Enumerable.Repeat(rows, times).SelectMany(copy => copy)]);

        Assert.All(folds.Chunk(count), copy => Assert.Equal(folds[..count], copy));
        Assert.Equal(5, folds.Distinct().Count());
    }

    [Theory]
    [InlineData("noisy classes", 60)]
    [InlineData("noisy classes", 2000)]
    [InlineData("a function", 60)]
    [InlineData("a function", 300)]
    [InlineData("a function", 2000)]
    [InlineData("one column", 1000)]
    [InlineData("a column and its square", 1000)]
    [InlineData("one-hot", 150)]
    [InlineData("one-hot", 1000)]
    [InlineData("many codes", 10_000)]
    public void RowsThatAreEqualByChanceAreDealtAsAnyOthers(string kind, int count)
    {
        float[] OneHot(float level) => [.. Enumerable.Range(0, 4).Select(place => place == level ? 1f : 0)];
        float[][] rows = Make(count, _ => (kind, Level(4), Level(4), Level(4), Level(50)) switch
        {
            ("noisy classes", var a, var b, var c, _) => [a, b, c, Level(2)],
            ("a function", var a, var b, var c, _) => [a, b / 10, c, MathF.Sin(a + (4 * b) + (16 * c))],
            ("one column", _, _, _, var x) => [x, MathF.Sin(x)],
            ("a column and its square", _, _, _, var x) => [x * x, x, MathF.Sin(x)],
            ("one-hot", var a, var b, var c, _) => [.. OneHot(a), .. OneHot(b), .. OneHot(c), a + (b * c)],
            _ => [Level(3000), Level(2)],
        });

        Assert.Equal(Deal(Make(count, row => [row, 0])), Deal(rows));
    }

    [Fact]
    public void AnOversampledClassIsStratifiedByItsCopies()
    {
        float[][] rare = Make(20, _ => [Noise(), Noise(), 1]);
        float[][] common = Make(400, _ => [Noise(), Noise(), 0]);

        int[] folds = Deal([.. Enumerable.Repeat(rare, 20).SelectMany(copy => copy), .. common], stratified: true);

        Assert.All(folds[..400].Chunk(20), copy => Assert.Equal(folds[..20], copy));
        Assert.All([folds[..400], folds[400..]], part =>
            Assert.Equal([80, 80, 80, 80, 80], part.CountBy(fold => fold).Select(count => count.Value)));
    }

    [Fact]
    public void CopiesAreFoundAcrossBatchesWhateverTheirIdentifiers()
    {
        float[][] rows = Make(30, _ => [Noise(), Level(3), Noise()]);
        Apache.Arrow.RecordBatch Batch(float[][] part, int firstId) => Arrows.Batch(
            ("id", Arrows.Numbers(part.Select((_, row) => (float)(firstId + row)))),
            ("x", Arrows.Numbers(part.Select(row => row[0]))),
            ("town", Arrows.Text(part.Select(row => $"town {row[1]}"))),
            ("y", Arrows.Numbers(part.Select(row => row[2]))));
        using var data = DMatrix.FromArrow([Batch(rows, 0), Batch([.. rows.Reverse()], 30)], Arrows.Labelled);

        IReadOnlyList<int> folds = Booster.CrossValidate(data, Fit.Small, 0).RowFolds;

        Assert.Equal(folds, folds.Reverse());
    }

    private static float[][] Make(int count, Func<int, float[]> row) => [.. Enumerable.Range(0, count).Select(row)];

    private static int[] Deal(float[][] rows, bool stratified = false)
    {
        using var data = DMatrix.FromDense(
            rows.SelectMany(row => row[..^1]).ToArray(),
            rows.Length,
            rows[0].Length - 1,
            Array.ConvertAll(rows, row => row[^1]));
        return [.. Booster.CrossValidate(data, Fit.Small, 0, new() { Stratified = stratified }).RowFolds];
    }

    private float Noise() => _random.NextSingle();

    private float Level(int count) => _random.Next(count);
}
