using static Kindling.Tests.Numeric.Rows;

namespace Kindling.Tests.Numeric;

public sealed class PcaTests
{
    [Fact]
    public void AHugeColumnAmongTooManyIsRefused()
    {
        float[][] rows = Random(5, 1025, 1);
        rows[2][7] = 3e38f;
        using DMatrix data = rows.Matrix();
        var error = Assert.Throws<DataValidationException>(() => PrincipalComponents.Fit(data, new() { K = 2 }));
        Assert.Equal("f7", error.Column);
    }

    [Fact]
    public void GivesSparksExampleWithTheLargestElementsPositive()
    {
        using DMatrix data = Spread.Matrix();
        var model = PrincipalComponents.Fit(data, new() { K = 2 });
        AssertClose([0.7944, 0.2056], model.ExplainedVariance, 5e-5);
        AssertClose([1.6486, 4.0133], model.Transform(Spread[0]).Select(Math.Abs), 5e-5);
        AssertClose([2, 1 / 3.0, 1, 17 / 3.0, 4], model.Mean, 1e-14);
        Assert.All(model.Components, component => Assert.True(component.MaxBy(Math.Abs) > 0));
        Assert.Equal(model.Transform(Spread[2]), model.Transform(data)[4..]);
    }

    [Fact]
    public void CentringMovesTheTransformsMeanToZero()
    {
        using DMatrix data = Spread.Matrix();
        double[] plain = PrincipalComponents.Fit(data, new() { K = 1 }).Transform(data);
        double[] centred = PrincipalComponents.Fit(data, new() { K = 1, Center = true }).Transform(data);
        AssertClose(plain.Select(value => value - plain.Average()), centred, 1e-13);
    }

    [Fact]
    public void AWeightCountsAsThatManyRows()
    {
        using DMatrix weighted = Spread.Matrix(weights: [1, 3, 1]);
        using DMatrix repeated = Spread.Concat([Spread[1], Spread[1]]).ToArray().Matrix();
        AssertClose(
            PrincipalComponents.Fit(repeated, new() { K = 2 }).Components.SelectMany(row => row),
            PrincipalComponents.Fit(weighted, new() { K = 2 }).Components.SelectMany(row => row),
            1e-12);
    }

    [Fact]
    public void OneRowExplainsNothing()
    {
        using DMatrix data = Spread[..1].Matrix();
        Assert.Equal([0, 0], PrincipalComponents.Fit(data, new() { K = 2 }).ExplainedVariance);
    }
}
