using Apache.Arrow;
using Kindling.Testing;
using Kindling.Tests.Support;
using static Kindling.Tests.Support.Arrows;

namespace Kindling.Tests.Schemas;

public sealed class MatchingTests : IDisposable
{
    private static readonly Toy Rows = Toy.Make();
    private static readonly DMatrixOptions Named = Names(
        ["a", "b", "c", "d", "town"], 4, ["p", "q", "r", "s", "t", "u"]);

    // The same rows, with the columns and the codes reversed.
    private static readonly Toy Mirror = Rows with
    {
        Values =
        [
            .. Rows.Values.Chunk(Toy.Columns).SelectMany(row => new[] { 5 - row[4], row[3], row[2], row[1], row[0] }),
        ],
    };

    private static readonly DMatrixOptions MirrorNamed = Names(
        ["town", "d", "c", "b", "a"], 0, ["u", "t", "s", "r", "q", "p"]);

    private readonly Booster _booster = Rows.Dense(Named).Train(rounds: 10);

    public static TheoryData<PredictionKind> Kinds => [.. Enum.GetValues<PredictionKind>()];

    public void Dispose() => _booster.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ColumnsAndCategoriesAreMatchedByName(PredictionKind kind)
    {
        var options = new PredictionOptions { Kind = kind };
        float[] expected = _booster.Predict(Rows.Values, Rows.Rows, options);
        Toy marked = Mirror with { Values = [.. Mirror.Values.Select(value => float.IsNaN(value) ? -9 : value)] };

        Assert.Equal(expected, Mirror.Dense(MirrorNamed).PredictWith(_booster, options));
        Assert.Equal(expected, Mirror.Sparse(MirrorNamed).PredictWith(_booster, options));
        Assert.Equal(expected, DMatrix.FromBatches(Mirror.Batches(50), MirrorNamed).PredictWith(_booster, options));
        Assert.Equal(expected, marked.Dense(MirrorNamed with { Missing = -9 }).PredictWith(_booster, options));
        Assert.Equal(expected, marked.Sparse(MirrorNamed with { Missing = -9 }).PredictWith(_booster, options));
    }

    [Fact]
    public void ChosenRowsComeOutAsTheModelSeesThem()
    {
        int[] chosen = [0, 3, 49, 50, Rows.Rows - 1];
        float[] expected = [.. chosen.SelectMany(row => Rows.Values.Skip(row * Toy.Columns).Take(Toy.Columns))];
        Toy marked = Mirror with { Values = [.. Mirror.Values.Select(value => float.IsNaN(value) ? -9 : value)] };
        DMatrix[] forms =
        [
            Rows.Dense(),
            Rows.Sparse(),
            Mirror.Sparse(MirrorNamed),
            marked.Dense(MirrorNamed with { Missing = -9 }),
            DMatrix.FromBatches(Mirror.Batches(25), MirrorNamed),
        ];

        Assert.All(forms, data => Assert.Equal(expected, _booster.GetFeatures(data, chosen)));
        Assert.Throws<ArgumentOutOfRangeException>(() => _booster.GetFeatures(forms[0], [3, 3]));
        Assert.Throws<ArgumentOutOfRangeException>(() => _booster.GetFeatures(forms[0], [Rows.Rows]));
        System.Array.ForEach(forms, data => data.Dispose());
    }

    [Fact]
    public void TheMissingValueHidesANumberOrACodeButNoIndexOfADictionary()
    {
        DoubleArray numbers = Numbers(0, 1);
        using var arrow = DMatrix.FromArrow(
            Batch([.. "abcd".Select(name => ($"{name}", numbers)), ("town", Dictionary(Text("r", "p"), [0, 1]))]),
            options: new() { Missing = 0 });
        using var dense = DMatrix.FromDense(new float[] { 1, 1, 1, 1, 0 }, 1, 5, options: Named with { Missing = 0 });

        Assert.Equal(
            [float.NaN, float.NaN, float.NaN, float.NaN, 2, 1, 1, 1, 1, 0], _booster.GetFeatures(arrow, [0, 1]));
        Assert.Equal([1, 1, 1, 1, float.NaN], _booster.GetFeatures(dense, [0]));
    }

    [Fact]
    public void ValidationAndContinuedTrainingAreMatchedByNameToo()
    {
        string Continue(Toy table, DMatrixOptions names)
        {
            using DMatrix validation = table.Sparse(names);
            return table.Dense(names)
                .Train(training: new() { InitialModel = _booster, Validation = [new("v", validation)] }).File();
        }

        Assert.Equal(Continue(Rows, Named), Continue(Mirror, MirrorNamed));
    }

    [Fact]
    public void AnAbsentColumnIsNamed()
    {
        DMatrixOptions renamed = Named with { FeatureNames = ["a", "b", "x", "d", "town"] };

        Assert.Equal(
            "c", Assert.Throws<DataValidationException>(() => Rows.Dense(renamed).PredictWith(_booster)).Column);
        Assert.Equal(
            "c", Assert.Throws<DataValidationException>(() => Rows.Sparse(renamed).PredictWith(_booster)).Column);
    }

    [Fact]
    public void AnUnseenCategoryIsMissingUnlessItIsRefused()
    {
        var logger = new RecordingLogger();
        float[] predictions = Towns(Text(null, "q", "new", "newer")).PredictWith(_booster, new() { Logger = logger });
        var error = Assert.Throws<DataValidationException>(
            () =>
                Towns(Text(null, "q", "new", "newer")).PredictWith(_booster, new() { RefuseUnseenCategories = true }));

        Assert.Equal(
            _booster.Predict([1, 1, 1, 1, float.NaN, 1, 1, 1, 1, 1, 1, 1, 1, 1, float.NaN], 3), predictions[..3]);
        Assert.Contains("'town'", Assert.Single(logger.Warnings));
        Assert.Equal("Row 2, column 'town': The model was not trained on the category 'new'.", error.Message);
    }

    [Fact]
    public void AModelOfCodesSendsUnseenCodesLeftAndRefusesNames()
    {
        using Booster booster =
            Rows.Dense(Toy.Categorical with { FeatureNames = Named.FeatureNames }).Train(rounds: 10);
        float[] predictions = Towns(Numbers(77, -1, 1 << 24)).PredictWith(booster);

        Assert.All(predictions, prediction => Assert.Equal(predictions[0], prediction));
        Assert.Contains(
            "only codes", Assert.Throws<DataValidationException>(() => Towns(Text("p")).PredictWith(booster)).Message);
    }

    [Fact]
    public void AColumnWithDamagedNamesTakesOnlyCodes()
    {
        using Booster booster = Booster.Load(Locations.TestData("conformance/damaged/category-names-3.1.3.json"));
        static DMatrix Data(IArrowArray town) =>
            DMatrix.FromArrow(Batch(
                [("town", town), .. Enumerable.Range(0, 6).Select(index => ($"f{index}", (IArrowArray)Numbers(0)))]));

        var error = Assert.Throws<DataValidationException>(() => Data(Text("Bern")).PredictWith(booster));

        Assert.StartsWith("Column 'town': Give category codes, not names", error.Message);
        Assert.Equal(booster.Predict([0, 0, 0, 0, 0, 0, 2]), Data(Numbers(2)).PredictWith(booster));
    }

    [Fact]
    public void SparseDataMayBeNarrowerThanTheModelButDenseDataMayNot()
    {
        float[] sparse = DMatrix.FromCsr(new long[] { 0, 1 }, new[] { 1 }, new[] { 0.5f }, 2).PredictWith(_booster);
        var error = Assert.Throws<DataValidationException>(
            () => DMatrix.FromDense(new float[2], 1, 2).PredictWith(_booster));

        Assert.Equal(_booster.Predict([float.NaN, 0.5f, float.NaN, float.NaN, float.NaN]), sparse);
        Assert.Equal("The data has 2 features, but the model has 5.", error.Message);
    }

    private static DMatrixOptions Names(string[] features, int categorical, string[] categories) =>
        new()
        {
            FeatureNames = features,
            CategoryNames = new Dictionary<int, IReadOnlyList<string>> { [categorical] = categories },
        };

    // The extra column has a type that no model could use.
    private static DMatrix Towns(IArrowArray towns)
    {
        DoubleArray ones = Numbers(Enumerable.Repeat(1f, towns.Length));
        BinaryArray extra = new BinaryArray.Builder().AppendRange(Enumerable.Repeat(new byte[1], towns.Length)).Build();
        return DMatrix.FromArrow(
            Batch(("town", towns), ("extra", extra), ("d", ones), ("c", ones), ("b", ones), ("a", ones)));
    }
}
