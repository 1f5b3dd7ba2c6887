using Kindling.Models;
using Kindling.Testing;
using Kindling.Tests.Models;

namespace Kindling.Tests.Conformance;

/// <summary>XGBoost opens what Kindling saves.</summary>
public class InterchangeTests
{
    // Every kind of model that Kindling trains, and each kind with several outputs again with one intercept.
    public static TheoryData<string, bool> Trainable
    {
        get
        {
            TheoryData<string, bool> cases = [];
            foreach (string name in Recording.Names.Where(name => name.StartsWith("3.4.1/", StringComparison.Ordinal)))
            {
                Model recorded = ModelSamples.Load(name);
                if (recorded.LinearWeights is null)
                {
                    cases.Add(name, false);
                    if (recorded.HasSeveralIntercepts && recorded.Objective.Alphas is null)
                    {
                        cases.Add(name, true);
                    }
                }
            }

            return cases;
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Trainable))]
    public void AModelTrainedHerePredictsTheSameThere(string name, bool oneIntercept)
    {
        var recording = new Recording(name);
        using Booster booster = recording.Train(oneIntercept ? ["base_score=0.5"] : []);
        Peer.RequireFor(ModelFile.Read(booster.Save()));
        using DMatrix ours = recording.Matrix(Recording.Test);
        using XGBoostMatrix theirs = recording.PeerTestMatrix();
        Assert.All(Enum.GetValues<ModelFormat>(), format =>
        {
            using var peer = XGBoostBooster.Load(booster.Save(format));
            Assert.All(recording.Kinds, kind =>
                Close.Equal(peer.Predict(theirs, kind), booster.Predict(ours, kind), 2e-5, kind.ToString()));
        });
    }

    [SkippableTheory]
    [InlineData("3.4.1/squarederror")]
    [InlineData("3.4.1/rank_ndcg")]
    [InlineData("3.4.1/dart")]
    public void XGBoostTrainsOnFromOurModelAndWeReadTheResult(string name)
    {
        Peer.Require();
        var recording = new Recording(name);
        using Booster first = recording.Train();
        using var peer = XGBoostBooster.Load(first.Save());
        using XGBoostMatrix theirs = recording.PeerTestMatrix().SetLabels(Recording.Test.Matrix(recording.Labels));
        peer.Boost(theirs, 2);
        using var second = Booster.Load(new MemoryStream(peer.Save("ubj")));
        using DMatrix ours = recording.Matrix(Recording.Test);
        Assert.Equal(recording.Rounds + 2, second.Rounds);
        Close.Equal(peer.Predict(theirs), second.Predict(ours), 2e-5, "Values");
    }

    [SkippableTheory]
    [InlineData("cls", 2)]
    [InlineData("logit", null)]
    [InlineData("logitraw", null)]
    [InlineData("ltr", null)]
    [InlineData("reg", null)]
    public void AModelOfXGBoost1Point0PredictsAsXGBoostReadsItToday(string name, int? rounds)
    {
        Peer.Require();
        string? path = Locations.Shared($"public-files/xgboost-1.0/{name}.json");
        Skip.If(path is null, "The shared folder is absent.");
        using var booster = Booster.Load(path);
        Assert.Equal(rounds ?? booster.TreeCount, booster.Rounds);
        int rows = Recording.Training.RowCount;
        float[] values = Recording.Training.Matrix(["f0", "f1", "f2", "f3"]);
        Assert.All([File.ReadAllBytes(path), booster.Save(), booster.Save(ModelFormat.Ubjson)], file =>
        {
            using var peer = XGBoostBooster.Load(file);
            Close.Equal(peer.PredictInPlace(values, rows, 4), booster.Predict(values, rows), 2e-5, "Values");
        });
    }

    [SkippableTheory]
    [MemberData(nameof(Recording.All), MemberType = typeof(Recording))]
    public void AModelThatIsLoadedAndSavedKeepsItsPredictions(string name)
    {
        var recording = new Recording(name);
        Model model = ModelSamples.Load(name);
        Peer.RequireFor(model);
        using XGBoostMatrix rows = recording.PeerTestMatrix();
        Assert.All(Enum.GetValues<ModelFormat>(), format =>
        {
            using var peer = XGBoostBooster.Load(model.Save(format));
            Assert.Equal(recording.Rounds, peer.Rounds);
            Assert.All(recording.Kinds, kind => recording.AssertPredictions(kind, peer.Predict(rows, kind)));
        });
    }
}
