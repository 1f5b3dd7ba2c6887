using CsCheck;
using Kindling.Testing;

namespace Kindling.Tests.Conformance;

/// <summary>Gradients are summed as integers, which must not let extreme rows drown the ordinary ones.</summary>
public class ExtremeValueTests
{
    private const int Columns = 4;

    public enum Extreme
    {
        HugeLabelApart,
        HugeLabelAmongOthers,
        ScatteredWeights,
        WeightsByRegion,
        TinyLabels,
        HugeLabels,
    }

    public static IEnumerable<object[]> Cases =>
        from extreme in Enum.GetValues<Extreme>()
        from rows in new[] { 1000, 50_000 }
        select new object[] { extreme, rows };

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void TheOtherRowsAreFittedAsWellAsXGBoostFitsThem(Extreme extreme, int rows)
    {
        Peer.Require();
        var random = new PCG(7, 7);
        float Uniform() => random.Next(200) / 200f;
        float[] values = [.. Enumerable.Range(0, rows * Columns).Select(_ => Uniform())];
        float scale = extreme switch { Extreme.TinyLabels => 1e-20f, Extreme.HugeLabels => 1e20f, _ => 1 };
        float[] labels = [.. values.Chunk(Columns).Select(
            x => scale * (MathF.Sin(6 * x[0]) + (4 * x[1] * x[2]) + (0.1f * Uniform())))];
        float[] weights = [.. values.Chunk(Columns).Select(x => extreme switch
        {
            Extreme.ScatteredWeights => MathF.Pow(10, (12 * Uniform()) - 6),
            Extreme.WeightsByRegion => MathF.Pow(10, (12 * x[3]) - 6),
            _ => 1,
        })];
        if (extreme is Extreme.HugeLabelApart or Extreme.HugeLabelAmongOthers)
        {
            (labels[0], values[3]) = (1e9f, extreme == Extreme.HugeLabelApart ? 2 : 0.5f);
        }

        // Releases differ in the intercept that they choose.
        string[] parameters = ["base_score=0"];
        const int Rounds = 40;
        using var ours = DMatrix.FromDense(values, rows, Columns, labels, new DMatrixOptions { Weights = weights });
        using var booster = Booster.Train(ours, BoosterOptions.Parse(parameters), Rounds);
        using XGBoostMatrix theirs = XGBoostMatrix.FromDense(values, rows, Columns)
            .SetLabels(labels).SetWeights(weights);
        using var peer = XGBoostBooster.Train(theirs, parameters, Rounds);

        // The few rows that share a leaf with a huge label would hide the rest in a mean, so the median counts too.
        double[] Errors(float[] predictions) =>
            [.. predictions.Zip(labels, (value, label) => Math.Abs((value - label) / scale)).Skip(1).Order()];
        double[] actual = Errors(booster.Predict(ours)), expected = Errors(peer.Predict(theirs));
        Assert.InRange(actual[rows / 2], 0, 1.1 * expected[rows / 2]);
        Assert.InRange(actual.Average(), 0, 1.1 * expected.Average());
    }
}
