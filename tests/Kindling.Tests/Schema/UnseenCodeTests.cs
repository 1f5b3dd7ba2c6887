using Apache.Arrow;
using Kindling.Distributed;
using Kindling.Testing;
using Kindling.Tests.Conformance;
using Kindling.Tests.Distributed;
using Kindling.Tests.Support;
using static Kindling.Tests.Support.Arrows;

namespace Kindling.Tests.Schemas;

/// <summary>A number that is no category of training's is missing, however training was given its categories.</summary>
public class UnseenCodeTests
{
    private const float Gap = 50;
    private static readonly float[] Codes = [0, 1, 3, float.NaN];
    private static readonly float[] Labels = [10, 20, 90, Gap];
    private static readonly float[] Strangers = [4, 9, 1.5f, -1, -0.5f, 70_000, 1 << 24, 3e30f];
    private static readonly DMatrixOptions Store = new() { FeatureNames = ["store"], CategoricalFeatures = [0] };

    private static readonly DMatrixOptions ListedStore = Listing("a", "b", "c", "d");

    private static readonly BoosterOptions Exact = new() { Threads = 1, LearningRate = 1, Lambda = 0 };

    public static TheoryData<string> Sources => ["dense", "sparse", "stream", "listed"];

    [Theory]
    [MemberData(nameof(Sources))]
    public void AnArraysUnseenCodeIsMissing(string source)
    {
        using DMatrix data = source switch
        {
            "dense" => Dense(Codes, Labels),
            "sparse" => Sparse(Codes, Labels),
            "stream" => DMatrix.FromBatches(
                Codes.Zip(Labels, (code, label) => DataBatch.FromDense(new[] { code }, 1, 1, new[] { label })), Store),
            _ => Dense(Codes, Labels, ListedStore),
        };
        using Booster trained = Train(data), loaded = trained.Reload();

        foreach (Booster model in new[] { trained, loaded })
        {
            AssertPredicts(Labels, model, Codes);
            AssertPredicts([.. Strangers.Select(_ => Gap), Gap, 90], model, [.. Strangers, 2, 3]);
        }
    }

    [Fact]
    public void ACodeThatNoTextHasIsMissing()
    {
        using DMatrix data = Table(Text("a", "b", "d", null), Labels);
        using Booster trained = Train(data), model = trained.Reload();

        AssertPredicts([10, 20, 90, Gap, .. Strangers.Select(_ => Gap)], model, [0, 1, 2, 3, .. Strangers]);
    }

    [Fact]
    public void AListedNameThatNoRowHadIsMissing()
    {
        using DMatrix data = Dense(Codes, Labels, ListedStore);
        using Booster model = Train(data);

        Assert.Equal(["a", "b", "d"], model.Schema.Features[0].Categories!);
        Assert.Equal(["a", "b", "c", "d"], model.GetCategories(0)!);
        AssertNear([Gap, 90], DMatrix.FromArrow(Batch(("store", Text("c", "d")))).PredictWith(model));
        AssertNear([Gap, 90], Dense([2, 3], [], ListedStore).PredictWith(model));
    }

    [Fact]
    public void ATablesUnseenCodeIsMissingUnlessItIsRefused()
    {
        using DMatrix data = Dense(Codes, Labels), table = DMatrix.FromArrow(Batch(("store", Numbers(3, 2, 1.5f))));
        using Booster model = Train(data);

        AssertNear([90, Gap, Gap], model.Predict(table));
        Assert.Equal(
            "Row 1, column 'store': The model was not trained on the category '2'.",
            Assert.Throws<DataValidationException>(() => model.Predict(table, new() { RefuseUnseenCategories = true }))
                .Message);
    }

    [Fact]
    public void LargeCodesAreKnownToo()
    {
        float[] codes = [5, 65_536, 16_000_000, float.NaN];
        using DMatrix data = Dense(codes, Labels);
        using Booster model = Train(data);

        AssertPredicts([.. Labels, Gap, Gap, Gap], model, [.. codes, 65_535, 65_537, 16_000_001]);
    }

    [Fact]
    public void ARowOfNoWeightAndTheMissingValueTeachNoCode()
    {
        using DMatrix data = Dense(
            [0, 1, 3, 7, 2], [.. Labels, 0], Store with { Missing = 7, Weights = new float[] { 1, 1, 1, 1, 0 } });
        using Booster model = Train(data);

        AssertPredicts([90, Gap, Gap], model, [3, 7, 2]);
    }

    [Fact]
    public void ARowOfNoRememberedWeightTeachesNoCategory()
    {
        static DMatrix Weighted(string last, ArrowColumns parts) => DMatrix.FromArrow(
            Batch(("store", Text("a", "b", null, last)), ("y", Numbers(10, 20, Gap, 0)), ("w", Numbers(1, 1, 1, 0))),
            parts);

        using DMatrix first = Weighted("c", Labelled with { Weight = "w" }), second = Weighted("d", Labelled);
        using Booster initial = Train(first), model = Train(second, initial);

        Assert.Equal(["a", "b"], model.GetCategories(0)!);
    }

    [Fact]
    public void ValidationScoresWhatPredictionGives()
    {
        using DMatrix data = Dense(Codes, Labels), strangers = Dense([2, 9, -1], [Gap, Gap, Gap]);
        using Booster model = Booster.Train(data, Exact, 3, new() { Validation = [new("new", strangers)] });

        Assert.Equal(0, model.History.Single().Values[^1], 1e-3);
    }

    [Theory]
    [InlineData("array")]
    [InlineData("text")]
    [InlineData("numbers")]
    public void ACategoryThatAFoldNeverSawIsMissingToIt(string source)
    {
        float[] codes = [0, 1, 2, float.NaN, 3, 4, 5, float.NaN];
        float[] labels = [.. Labels, .. Labels];
        using DMatrix data = source switch
        {
            "array" => Dense(codes, labels),
            "text" => Table(Text("a", "b", "c", null, "d", "e", "f", null), labels),
            _ => Table(Numbers(codes), labels, isMarked: true),
        };

        Assert.Equal(Math.Sqrt(Labels.Average(label => Math.Pow(label - Gap, 2))), HeldOutError(data), 1e-3);
    }

    [Fact]
    public void AFoldLearnsCategoriesOfEveryType()
    {
        IArrowArray[] columns =
        [
            Text("a", "b", "a", "b"), Numbers(0, 3, 0, 3), Numbers(0.5f, 1e6f, 0.5f, 1e6f),
            Numbers(-1, 70_000, -1, 70_000), new BooleanArray.Builder().AppendRange([false, true, false, true]).Build(),
        ];
        foreach (IArrowArray column in columns)
        {
            using DMatrix data = Table(column, [10, 90, 10, 90], isMarked: true);
            Assert.Equal(0, HeldOutError(data), 1e-3);
        }
    }

    [Fact]
    public void AFoldGivesAnEmptyFeatureItsNewType()
    {
        using DMatrix empty = Dense([float.NaN, float.NaN], [10, 90]);
        using DMatrix data = Table(Text("a", "b", "a", "b"), [10, 90, 10, 90]);
        using Booster initial = Train(empty);

        Assert.Equal(0, HeldOutError(data, initial), 1e-3);
    }

    [Fact]
    public void ContinuingKeepsThePlacesOfTheCallersNames()
    {
        using DMatrix first = Dense([0, 1, float.NaN], [10, 20, Gap], Listing("a", "b"));
        using DMatrix second = Dense([0, 3, float.NaN], [10, 300, Gap], Listing("a", "b", "z", "d"));
        using Booster initial = Train(first), model = Train(second, initial);

        Assert.Equal(["a", "b", "z", "d"], model.GetCategories(0)!);
        AssertPredicts([10, Gap, 300], model, [0, 2, 3]);
    }

    [Theory]
    [InlineData("0", "1", "2")]
    [InlineData("a", "1", "20")]
    public void ContinuingLearnsAListedNumberAndKeepsTheList(params string[] names)
    {
        using DMatrix first = Dense([0, float.NaN], [10, Gap], Listing(names));
        using DMatrix second = Table(Numbers(1, float.NaN), [200, Gap]);
        using Booster initial = Train(first), model = Train(second, initial);

        Assert.Equal(names, model.GetCategories(0)!);
        AssertPredicts([200, Gap], model, [1, 2]);
    }

    [Fact]
    public void ContinuingTakesBooleansAsCodes()
    {
        using DMatrix first = Dense([0, float.NaN], [10, Gap]);
        using DMatrix second = Table(
            new BooleanArray.Builder().Append(false).Append(true).AppendNull().Build(), [10, 200, Gap]);
        using Booster initial = Train(first), model = Train(second, initial);

        AssertPredicts([10, 200], model, [0, 1]);
    }

    [Fact]
    public void AListedNameIsNeverTakenForOneLikeIt()
    {
        DMatrixOptions cased = Listing("a", "A", "b");
        using DMatrix first = Dense([0, 2, float.NaN], [10, 90, Gap], cased);
        using DMatrix second = Dense([1, 2, float.NaN], [200, 90, Gap], cased);
        using Booster initial = Train(first), model = Train(second, initial);

        AssertNear([10, Gap], Dense([0, 1], [], cased).PredictWith(initial));
        AssertPredicts([200], model, [1]);
    }

    [Fact]
    public void TheModelsMissingValueIsNotRefusedAsUnseen()
    {
        using DMatrix data = Dense([0, 1, 3, -1], Labels, Store with { Missing = -1 });
        using DMatrix rows = Dense([0, -1], [], Store with { Missing = -9 });
        using Booster model = Train(data);

        AssertNear([10, Gap], model.Predict(rows, new() { RefuseUnseenCategories = true }));
    }

    [Fact]
    public void TheModelsMissingValueHidesNoCodeOfAnotherList()
    {
        using DMatrix data = Dense([1, 2, 3, 0], Labels, ListedStore with { Missing = 0 });
        using Booster model = Train(data);

        AssertNear([90, 20, 10, Gap], Dense([0, 1, 2, 3], [], Listing("d", "c", "b", "a")).PredictWith(model));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task WorkersThatEachSeeSomeCodesMakeOneModel(bool areListed)
    {
        byte[] TrainOn(Range rows, Worker? worker)
        {
            using DMatrix data = Dense(Codes[rows], Labels[rows], areListed ? ListedStore : Store);
            return Shards.BytesOf(Booster.Train(data, Exact, rounds: 3, new() { Worker = worker }));
        }

        Range[] shards = [2..3, 0..0, 0..2, 3..4];
        byte[][] models = await Job.Run(shards.Length, worker => TrainOn(shards[worker.Rank], worker));

        Assert.All(models, model => Assert.Equal(TrainOn(.., null), model));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ContinuingLearnsNewCodesAndKeepsTheOld(bool fromTable)
    {
        using DMatrix first = Dense(Codes, Labels);
        using DMatrix second = fromTable
            ? Table(Numbers(0, 6, float.NaN), [10, 200, Gap])
            : Dense([0, 6, float.NaN], [10, 200, Gap]);
        using Booster initial = Train(first), model = Train(second, initial);

        AssertPredicts([10, 200, Gap, Gap], model, [0, 6, 2, 7]);
        Assert.NotEqual(model.Predict([float.NaN]), model.Predict([3]));
    }

    [Theory]
    [InlineData(1.5f)]
    [InlineData(-1)]
    public void TrainingStillRefusesWhatIsNoCode(float value)
    {
        using DMatrix good = Dense(Codes, Labels), bad = Dense([0, value], [1, 2]);
        using Booster initial = Train(good);

        Assert.Equal(1, Assert.Throws<DataValidationException>(() => Train(bad)).Row);
        Assert.Equal(1, Assert.Throws<DataValidationException>(() => Train(bad, initial)).Row);
    }

    [Fact]
    public void ContinuingRefusesACodeWithNoName()
    {
        using DMatrix first = Dense(Codes, Labels, ListedStore), second = Dense([0, 2], [10, 30]);
        using DMatrix third = Dense([0, 4], [10, 30]);
        using Booster initial = Train(first), model = Train(second, initial);

        AssertPredicts([10, 30], model, [0, 2]);
        Assert.Contains(
            "code 4 is not one of the model's 4 categories",
            Assert.Throws<DataValidationException>(() => Train(third, model)).Message);
    }

    [SkippableFact]
    public void TreesThatXGBoostAddsMayKnowOtherCodes()
    {
        Peer.RequireRecent();
        using DMatrix data = Dense(Codes, Labels);
        float[] codes = [0, 1, 3, 6, float.NaN];
        using var rows = XGBoostMatrix.FromDense(codes, codes.Length, 1);
        rows.SetFeatureNames(["store"]).SetCategorical([true]).SetLabels([10, 20, 90, 200, Gap]);
        using var peer = XGBoostBooster.Load(Shards.BytesOf(Train(data)));
        peer.Boost(rows, rounds: 5);
        using var model = Booster.Load(new MemoryStream(peer.Save()));

        AssertPredicts(peer.Predict(rows), model, codes);
    }

    private static DMatrixOptions Listing(params string[] names) =>
        Store with { CategoryNames = new Dictionary<int, IReadOnlyList<string>> { [0] = names } };

    private static DMatrix Table(IArrowArray stores, float[] labels, bool isMarked = false) => DMatrix.FromArrow(
        Batch(("store", stores), ("y", Numbers(labels))), Labelled with { Categorical = isMarked ? ["store"] : [] });

    /// <summary>The held-out error of two folds, the first half of the rows and the second.</summary>
    private static double HeldOutError(DMatrix data, Booster? initial = null)
    {
        long[] halves = [.. Enumerable.Range(0, (int)data.RowCount).Select(row => 2 * row / data.RowCount)];
        CrossValidationResult result = Booster.CrossValidate(
            data, Exact, rounds: 3, new() { Folds = 2, GroupIds = halves }, new() { InitialModel = initial });
        return result.History[^1].Means[^1];
    }

    private static DMatrix Dense(float[] codes, float[] labels, DMatrixOptions? options = null) =>
        DMatrix.FromDense(codes, codes.Length, 1, labels, options ?? Store);

    private static DMatrix Sparse(float[] codes, float[] labels) => DMatrix.FromCsr(
        Enumerable.Range(0, codes.Length + 1).Select(row => (long)row).ToArray(),
        new int[codes.Length],
        codes,
        1,
        labels,
        Store);

    private static Booster Train(DMatrix data, Booster? initial = null) =>
        Booster.Train(data, Exact, rounds: 3, new() { InitialModel = initial });

    private static void AssertPredicts(float[] expected, Booster model, float[] codes)
    {
        AssertNear(expected, model.Predict(codes, codes.Length));
        AssertNear(expected, [.. codes.Select(code => model.Predict([code])[0])]);
        AssertNear(expected, Dense(codes, []).PredictWith(model));
        AssertNear(expected, Sparse(codes, []).PredictWith(model));
    }

    private static void AssertNear(float[] expected, float[] actual) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) < 1e-3);
}
