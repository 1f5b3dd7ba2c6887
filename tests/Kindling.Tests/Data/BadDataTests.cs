using Kindling.Tests.Support;

namespace Kindling.Tests.Data;

public class BadDataTests
{
    private static readonly Toy Rows = Toy.Make(40);
    private static readonly DMatrixOptions Named = new() { FeatureNames = ["a", "b", "c", "d", "e"] };

    private static readonly Dictionary<string, Func<Toy, DMatrixOptions, DMatrix>> Forms = new()
    {
        ["dense"] = (table, options) => table.Dense(options),
        ["sparse"] = (table, options) => table.Sparse(options),
        ["stream"] = (table, options) => DMatrix.FromBatches(table.Batches(16), options),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void AnInfiniteFeatureIsLocatedInTrainingValidationAndPrediction(string form)
    {
        Toy bad = Rows with { Values = With(Rows.Values, (33 * Toy.Columns) + 2, float.PositiveInfinity) };
        using DMatrix good = Rows.Dense(Named);
        using DMatrix data = Forms[form](bad, Named);
        using Booster booster = Booster.Train(good, Fit.Small, 1);
        var watching =
            new TrainingOptions { Validation = [new("first", good), new("second", data), new("third", good)] };

        Assert.StartsWith("Row 33, column 'c': The value is infinite", Error(() => Booster.Train(data, Fit.Small, 1)));
        Assert.StartsWith("Row 33, column 'c': The value is infinite", Error(() => booster.Predict(data)));
        Assert.StartsWith(
            "Row 33, column 'c': The value is infinite", Error(() => booster.Predict(bad.Values, bad.Rows)));
        Assert.StartsWith(
            "Row 33, column 'c': The value is infinite", Error(() => Booster.CrossValidate(data, Fit.Small, 1)));
        Assert.StartsWith(
            "Validation set 'second', row 33, column 'c'", Error(() => Booster.Train(good, Fit.Small, 1, watching)));
    }

    [Theory]
    [MemberData(nameof(FormNames))]
    public void ABadLabelOrWeightIsLocated(string form)
    {
        string Label(float label) =>
            Error(() => Forms[form](Rows with { Labels = With(Rows.Labels, 20, label) }, Named).Train());

        Assert.StartsWith("Row 20: The label", Label(float.NaN));
        Assert.StartsWith("Row 20: The label", Label(float.PositiveInfinity));
        Assert.StartsWith(
            "Row 7: The weight is -1", Error(() => Forms[form](Rows, new() { Weights = With(new float[40], 7, -1) })));
    }

    [Theory]
    [InlineData(Objective.BinaryLogistic, 0, -1, "-1")]
    [InlineData(Objective.Softprob, 3, 3, "3")]
    [InlineData(Objective.Softprob, 0, 1.5f, "1.5")]
    [InlineData(Objective.Softprob, 0, 1e9f, "1E+09")]
    [InlineData(Objective.Poisson, 0, -2, "-2")]
    public void ALabelOutsideTheObjectiveIsNamed(Objective objective, int classes, float label, string shown)
    {
        Toy table = Rows with { Labels = With(new float[40], 5, label) };

        string message = Error(
            () => table.Dense().Train(Fit.Small with { Objective = objective, ClassCount = classes }));

        Assert.StartsWith("Row 5: ", message);
        Assert.Contains(shown, message[5..]);
    }

    [Fact]
    public void AWrongShapeIsDescribed()
    {
        static string Options(DMatrixOptions options) => Error(() => Rows.Dense(options));
        static string Csr(long[] offsets, int[] columns) =>
            Error(() => DMatrix.FromCsr(offsets, columns, new float[2], 3, new float[1]).Train());

        Assert.Contains(
            "7 values, but 2 rows of 3 features need 6", Error(() => DMatrix.FromDense(new float[7], 2, 3)));
        Assert.Contains("3 labels for 2 rows", Error(() => DMatrix.FromDense(new float[6], 2, 3, new float[3])));
        Assert.Contains("no labels", Error(() => DMatrix.FromDense(new float[6], 2, 3).Train()));
        Assert.Contains("no rows", Error(() => DMatrix.FromDense(default, 0, 3).Train()));
        Assert.Contains("80 weights for 40 rows", Options(new() { Weights = new float[80] }));
        Assert.Contains("1 feature names for 5 columns", Options(new() { FeatureNames = ["a"] }));
        Assert.Contains("'a' is given twice", Options(new() { FeatureNames = ["a", "b", "c", "d", "a"] }));
        Assert.Contains("feature 5 is outside", Options(new() { CategoricalFeatures = [5] }));
        Assert.Contains(
            "hold 39 rows", Options(new() { GroupSizes = new long[] { 9, 30 }, GroupWeights = new float[2] }));
        Assert.StartsWith(
            "Row 4: The row's query has appeared before", Options(new() { GroupIds = With(new long[40], 3, 8) }));
        Assert.Contains("offsets are 0 and 3", Csr([0, 3], [0, 1]));
        Assert.Contains("index 3 is outside", Csr([0, 2], [0, 3]));
        Assert.Contains("given twice", Csr([0, 2], [1, 1]));
    }

    [Fact]
    public void AStreamThatChangesIsRefused()
    {
        int passes = 0;
        IEnumerable<DataBatch> shrinking = Rows.Batches(10).Where((_, index) => index > 0 || passes++ == 0);

        Assert.Contains("Each pass must give the same rows", Error(() => DMatrix.FromBatches(shrinking).Train()));
    }

    [Fact]
    public void AStreamsOwnExceptionComesThroughAndTheStreamIsClosed()
    {
        var failure = new IOException("The disk is gone.");
        (int opened, int closed) = (0, 0);
        IEnumerable<DataBatch> Failing()
        {
            opened++;
            try
            {
                foreach (DataBatch batch in Rows.Batches(10))
                {
                    yield return opened == 3 ? throw failure : batch;
                }
            }
            finally
            {
                closed++;
            }
        }

        Assert.Same(failure, Assert.Throws<IOException>(() => DMatrix.FromBatches(Failing()).Train()));
        Assert.Equal(opened, closed);
    }

    private static string Error(Func<object> action) => Assert.Throws<DataValidationException>(action).Message;

    private static T[] With<T>(T[] values, int index, T value) => [.. values[..index], value, .. values[(index + 1)..]];
}
