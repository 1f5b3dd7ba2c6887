using Kindling.Testing;
using static Kindling.Tests.LightGbm.Imported;

namespace Kindling.Tests.LightGbm;

/// <summary>LightGBM's thresholds are doubles, and Kindling rounds its data to floats.</summary>
public class ThresholdTests
{
    private const double Epoch = 1_700_000_000;

    // Training sees every second value, so the others lie at its thresholds.
    [SkippableTheory]
    [InlineData(0, 1, 10)]
    [InlineData(-150, 1, 100)]
    [InlineData(0, 1, 1e9)]
    [InlineData(0, 1, 3)]
    [InlineData(5, 1, 365)]
    [InlineData(40_712_300, 25, 1e6)]
    [InlineData(12_345_600, 1, 100)]
    [InlineData(Epoch, 3600, 1)]
    [InlineData(Epoch * 1e9, 86_400e9, 1)]
    public void DoublesOnAGridGoAsInLightGbm(double first, double step, double divisor)
    {
        double[] values = [.. Enumerable.Range(0, 300).Select(index => (first + (index * step)) / divisor)];
        AssertAgrees(Train([.. values.Where((_, index) => index % 2 == 1)]), values);
    }

    [SkippableTheory]
    [InlineData(0, 1)]
    [InlineData(-74, 0.2)]
    [InlineData(0, 1e10)]
    public void ContinuousDoublesLoadAndGoAsInLightGbm(double least, double width)
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 200).Select(_ => least + (width * random.NextDouble()))];
        AssertAgrees(Train(values), values);
    }

    [SkippableTheory]
    [InlineData(0.1f)]
    [InlineData(100.3f)]
    [InlineData(1.7e9f)]
    [InlineData(1_700_030_000f)]
    public void NeighbouringFloatsGoAsInLightGbm(float first)
    {
        int bits = BitConverter.SingleToInt32Bits(first);
        double[] values = [.. Enumerable.Range(bits, 200).Select(each => (double)BitConverter.Int32BitsToSingle(each))];
        AssertAgrees(Train(values), values);
    }

    [SkippableTheory]
    [InlineData(Epoch, 1)]
    [InlineData(Epoch, 60)]
    [InlineData(Epoch, 51.7)]
    [InlineData(Epoch * 1000, 5000)]
    [InlineData(20_240_101, 1)]
    [InlineData(1, 1e-8)]
    [InlineData(Epoch, 1, -1.0)]
    public void ValuesThatFloatsCannotPartAreRefusedByName(double first, double step, double? sentinel = null)
    {
        double[] values = [.. Enumerable.Range(0, 200).Select(index => first + (index * step))];
        values[0] = sentinel ?? first;
        LightGbmModel model = Train(values);
        var error = Assert.Throws<ModelFormatException>(() => Booster.Load(model.Open()));
        Assert.Contains("splits 'Column_0' between values that 32-bit floats", error.Message, StringComparison.Ordinal);
    }

    // The labels are noise, so that nearly every bin's bound becomes a threshold.
    private static LightGbmModel Train(double[] values)
    {
        RequirePeer();
        var random = new Random(1);
        return LightGbmModel.Train(
            "num_leaves=100 min_data_in_leaf=1 min_data_in_bin=1",
            values,
            Array.ConvertAll(values, _ => random.NextSingle()),
            rounds: 2);
    }

    private static void AssertAgrees(LightGbmModel model, double[] values)
    {
        Assert.InRange(model.Splits().Distinct().Count(), 90, 255);
        using var booster = Booster.Load(model.Open());
        AssertNear(model.Predict(values), booster.Score(Array.ConvertAll(values, value => (float)value)));
    }
}
