using Kindling.Tests.Support;
using static Kindling.Tests.Numeric.Rows;

namespace Kindling.Tests.Numeric;

public sealed class BadInputTests
{
    private static readonly Func<DMatrix, object>[] Fits =
    [
        data => KMeansClusterer.Fit(data),
        data => PrincipalComponents.Fit(data, new() { K = 1 }),
        data => LinearRegressor.Fit(data),
    ];

    [Theory]
    [InlineData(float.NaN, "missing")]
    [InlineData(float.PositiveInfinity, "infinite")]
    public void ABadValueIsNamedByRowAndColumn(float value, string cause)
    {
        float[][] rows = Random(700, 3, 1);
        float[] labels = new float[700];
        using DMatrix good = rows.Matrix(labels);
        rows[650][2] = value;
        using DMatrix dense = rows.Matrix(labels), sparse = rows.Sparse(labels);
        using DMatrix stream = DMatrix.FromBatches(rows.Chunk(100).Select(part =>
            DataBatch.FromDense(part.SelectMany(row => row).ToArray(), 100, 3, labels.AsMemory(0, 100))));
        Func<DMatrix, object>[] uses =
            [.. Fits, data => KMeansClusterer.Fit(good).Predict(data), data => LinearRegressor.Fit(good).Predict(data)];
        foreach (DMatrix data in new[] { dense, sparse, stream })
        {
            Assert.All(uses, use => Refused(() => use(data), $"Row 650, column 'f2': The value is {cause}"));
        }
    }

    [Fact]
    public void DataThatCannotBeFittedIsRefused()
    {
        using DMatrix weightless = Clusters.Matrix(new float[4], new float[4]);
        using DMatrix empty = Clusters[..0].Matrix(columns: 2);
        using DMatrix codes = DMatrix.FromDense(new float[4], 2, 2, new float[2], new() { CategoricalFeatures = [1] });
        Assert.All(Fits, fit =>
        {
            Refused(() => fit(weightless), "none of positive weight");
            Refused(() => fit(empty), "no rows");
            Refused(() => fit(codes), "Column 'f1': It holds text or categories");
        });
        using DMatrix unlabelled = Clusters.Matrix(), infinite = Clusters.Matrix([0, 0, float.NegativeInfinity, 0]);
        Refused(() => LinearRegressor.Fit(unlabelled), "one label a row, but the data has 0");
        Refused(() => LinearRegressor.Fit(infinite), "Row 2: The label is infinite");
        Refused(() => PrincipalComponents.Fit(unlabelled, new() { K = 3 }), "only 2 features");
        Refused(() => KMeansClusterer.Fit(unlabelled, new() { Tolerance = double.NaN }), "tol is 'NaN'");
        Refused(() => KMeansClusterer.Fit(unlabelled, new() { K = int.MaxValue }), "k is 2147483647");
        Refused(() => KMeansClusterer.Fit(unlabelled).Predict([1]), "2 features");
        using DMatrix wide = DMatrix.FromDense(new float[4097], 1, 4097);
        Assert.Throws<NotSupportedException>(() => PrincipalComponents.Fit(wide, new() { K = 1 }));
    }

    [Fact]
    public void FeaturesAreMatchedByName()
    {
        static DMatrix Named(float[] values, params string[] names) => DMatrix.FromDense(
            values, 2, names.Length, new float[] { 1, 0 }, new() { FeatureNames = names });
        using DMatrix data = Named([1, 0, 0, 1], "a", "b"), other = Named([0, 9, 1, 1, 9, 0], "b", "c", "a");
        using DMatrix lacking = Named([1, 0, 0, 1], "a", "c");
        var model = LinearRegressor.Fit(data);
        Assert.Equal(model.Predict(data), model.Predict(other));
        Refused(() => model.Predict(lacking), "Column 'b'");
    }

    [Fact]
    public void CancellationStopsAFit()
    {
        using var cancellation = new CancellationTokenSource();
        int passes = 0;
        using DMatrix data = DMatrix.FromBatches(Batches());
        Assert.ThrowsAny<OperationCanceledException>(() => KMeansClusterer.Fit(data, null, null, cancellation.Token));

        IEnumerable<DataBatch> Batches()
        {
            if (++passes == 3)
            {
                cancellation.Cancel();
            }

            yield return DataBatch.FromDense(new float[] { 1, 2, 3 }, 3, 1);
        }
    }

    [Theory]
    [InlineData("loss", "huber", "only the squared error")]
    [InlineData("solver", "l-bfgs", "It takes auto or normal")]
    [InlineData("regParm", "1", "Did you mean 'regParam'?")]
    [InlineData("regParam", "0,1", "regParam is '0,1', but it must be a number from 0")]
    [InlineData("regParam", "Infinity", "regParam is 'Infinity'")]
    [InlineData("elastic_net_param", "2", "from 0 to 1")]
    [InlineData("fitIntercept", "yes", "true or false")]
    public void AParameterThatCouldChangeTheResultIsRefused(string name, string value, string cause) =>
        Refused(() => LinearRegressionOptions.Parse([new(name, value)]), cause);

    [Fact]
    public void OneThatCannotOnlyWarns()
    {
        var logger = new RecordingLogger();
        Assert.Equal(
            new LinearRegressionOptions { FitIntercept = false },
            LinearRegressionOptions.Parse(
                [new("aggregationDepth", "4"), new("solver", "normal"), new("fit_intercept", "False")], logger));
        Assert.Equal(
            new KMeansOptions { Seed = -5, Initialization = KMeansInitialization.Random },
            KMeansOptions.Parse([new("solver", "block"), new("seed", "-5"), new("initMode", "random")], logger));
        Assert.Equal(["aggregationDepth=4", "solver=block"], logger.Warnings.Select(warning => warning.Split(' ')[2]));
        Refused(() => PcaOptions.Parse([]), "k, the number of components, must be given");
    }

    private static void Refused(Func<object> use, string cause) =>
        Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(use).Message, StringComparison.Ordinal);
}
