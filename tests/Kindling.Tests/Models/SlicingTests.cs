using Kindling.Models;
using Kindling.Testing;
using Kindling.Tests.Conformance;
using static Kindling.Tests.Models.ModelSamples;

namespace Kindling.Tests.Models;

public class SlicingTests
{
    [SkippableTheory]
    [InlineData("1.7.4/forest")]
    [InlineData("1.7.4/dart")]
    [InlineData("3.4.1/vector_leaves")]
    public void ASlicePredictsAsXGBoostDoesOverThoseRounds(string name)
    {
        Peer.RequireFor(Load(name));
        using var whole = XGBoostBooster.Load(Bytes(name));
        using var slice = XGBoostBooster.Load(ModelSlicer.Slice(Load(name), 1, 3).Save());
        using XGBoostMatrix rows = new Recording(name).PeerTestMatrix();
        Assert.Equal(2, slice.Rounds);
        Close.Equal(whole.Predict(rows, firstRound: 1, endRound: 3), slice.Predict(rows), 1e-6, "Values");
    }

    [Fact]
    public void AStepSkipsRoundsAndTheBestIterationIsForgotten()
    {
        Model model = Load("1.7.4/softprob");
        using var whole = Booster.Load(new MemoryStream(Bytes("1.7.4/softprob")));
        using Booster owned = whole.WithAttribute("owner", "me"), sliced = owned.Slice(1.., step: 2);
        Model slice = ModelSlicer.Slice(model, 1, 4, step: 2);
        Assert.Equal([.. model.Trees.Take(4..8), .. model.Trees.Skip(12)], slice.Trees);
        Assert.Equal([0, 4, 8], slice.RoundOffsets);
        Assert.Equal(["owner"], sliced.Attributes.Keys);
    }

    [Theory]
    [InlineData(-1, 2, 1)]
    [InlineData(3, 2, 1)]
    [InlineData(0, 5, 1)]
    [InlineData(0, 4, 0)]
    public void ARangeOutsideTheModelIsRefused(int first, int end, int step) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => ModelSlicer.Slice(Load("3.4.1/logistic"), first, end, step));

    [Fact]
    public void ALinearModelIsRefused() =>
        Assert.Throws<NotSupportedException>(() => ModelSlicer.Slice(Load("3.4.1/linear"), 0, 0));
}
