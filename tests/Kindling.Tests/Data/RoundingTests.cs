using System.Data;
using Apache.Arrow;
using Apache.Arrow.Types;
using Kindling.Tests.Distributed;
using Kindling.Tests.Numeric;
using Kindling.Tests.Support;
using static Kindling.Tests.Support.Arrows;

namespace Kindling.Tests.Data;

/// <summary>What float32 leaves of wider values. Its step at <see cref="Epoch"/> is 128.</summary>
public sealed class RoundingTests
{
    private const long Epoch = 1_772_366_336;
    private const string Origin = "Subtract an origin";

    [Theory]
    [InlineData("double")]
    [InlineData("long")]
    [InlineData("int")]
    [InlineData("decimal")]
    [InlineData("microseconds")]
    public void EachWideTypeIsJudged(string type)
    {
        long[] values = [.. Enumerable.Range(0, 50).Select(row => Epoch + row)];
        var start = DateTimeOffset.FromUnixTimeSeconds(Epoch);
        IArrowArray column = type switch
        {
            "double" => Doubles(values.Select(value => value + 0.5)),
            "long" => new Int64Array.Builder().AppendRange(values).Build(),
            "int" => new Int32Array.Builder().AppendRange(values.Select(value => (int)value)).Build(),
            "decimal" => new Decimal128Array.Builder(new Decimal128Type(20, 2))
                .AppendRange(values.Select(value => (decimal)value)).Build(),
            _ => new TimestampArray.Builder(TimeUnit.Microsecond).AppendRange(
                values.Select(value => start.AddMicroseconds(value - Epoch))).Build(),
        };
        using var data = DMatrix.FromArrow(Batch(("at", column), ("y", Doubles(Steps(50, 1, 0)))), Labelled);

        Assert.Equal("at", Assert.Throws<DataValidationException>(() => data.Train()).Column);
    }

    [Theory]
    [InlineData(4095)]
    [InlineData(4096)]
    [InlineData(8999)]
    public void EveryColumnOfAWideTableIsJudged(int tooClose)
    {
        (IArrowArray close, IArrowArray apart) = (Doubles(Steps(10, 1)), Doubles(Steps(10, 1001)));
        IEnumerable<(string, IArrowArray)> features =
            Enumerable.Range(0, 9000).Select(column => ($"x{column}", column == tooClose ? close : apart));
        using var data = DMatrix.FromArrow(Batch([.. features, ("y", Doubles(Steps(10, 1, 0)))]), Labelled);

        Assert.Equal($"x{tooClose}", Assert.Throws<DataValidationException>(() => data.Train()).Column);
    }

    [Fact]
    public void AReadersRowsAreJudged()
    {
        using var table = new DataTable { Columns = { { "at", typeof(DateTime) }, { "y", typeof(decimal) } } };
        foreach (int row in Enumerable.Range(0, 50))
        {
            table.Rows.Add(DateTime.UnixEpoch.AddSeconds(Epoch + row), row);
        }

        using var data = DMatrix.FromDataReader(table.CreateDataReader(), Labelled);

        AssertRefused(true, () => data.Train().Dispose());
    }

    [Theory]
    [InlineData(3, 1, 256, true)]
    [InlineData(4, 1, 256, true)]
    [InlineData(8_000, 1, 256, true)] // 63 floats
    [InlineData(8_100, 1, 256, false)] // 64 floats
    [InlineData(8_100, 1, 1024, true)]
    [InlineData(1_000, 1, 32, false)]
    [InlineData(100, 33, 256, false)]
    public void AFeatureNeedsAQuarterOfItsBins(int rows, int step, int bins, bool isRefused)
    {
        using DMatrix data = Table(Steps(rows, step), Steps(rows, 1, 0));

        AssertRefused(isRefused, () => Booster.Train(data, Fit.Small with { MaxBin = bins }, 1).Dispose());
    }

    [Theory]
    [InlineData(11, true)] // 1.16%
    [InlineData(15, false)] // 0.85%
    public void ALabelMayBeBlurredByAHundredth(int step, bool isRefused)
    {
        using DMatrix data = Table(Steps(1000, 1, 0), Steps(1000, step));

        AssertRefused(isRefused, () => data.Train().Dispose());
    }

    [Fact]
    public void TheNoiseOfArithmeticIsNoSpread()
    {
        double[] ones = [.. Enumerable.Range(0, 40).Select(row => 1 + Math.ScaleB((row % 9) - 4, -52))];
        using DMatrix constant = Table(ones, ones), line = Table(ones, Steps(40, 1, 0));

        using Booster model = Booster.Train(constant, Fit.Small, 1);

        Assert.All(model.Predict(constant), value => Assert.Equal(1, value));
        Assert.Equal([0], LinearRegressor.Fit(line).Coefficients);
    }

    [Fact]
    public void MissingValuesAndRowsOfNoWeightHideNothing()
    {
        double[] close = [.. Steps(5, 1), -999, 7];
        var options = new DMatrixOptions { Missing = -999, Weights = new float[] { 1, 1, 1, 1, 1, 1, 0 } };
        using DMatrix feature = Table(close, Steps(7, 1, 0), options);
        using DMatrix label = Table(Steps(7, 1, 0), [.. Steps(6, 1), 7], options);

        Assert.All([feature, label], data => AssertRefused(true, () => data.Train().Dispose()));
    }

    [Theory]
    [InlineData(1, 5000, true)]
    [InlineData(1000, 1, true)]
    [InlineData(128, 5000, false)]
    public async Task WorkersReachOneVerdict(int featureStep, int labelStep, bool isRefused)
    {
        // No share alone has enough values to be refused.
        (double[] x, double[] y) = (Steps(6, featureStep), Steps(6, labelStep));
        Range[] shares = [0..0, 0..1, 1..3, 3..6];

        Exception?[] errors = await Job.Run(shares.Length, worker =>
        {
            using DMatrix share = Table(x[shares[worker.Rank]], y[shares[worker.Rank]]);
            return Record.Exception(() => share.Train(training: new() { Worker = worker }).Dispose());
        });

        using DMatrix whole = Table(x, y);
        string? alone = Record.Exception(() => whole.Train().Dispose())?.Message;
        Assert.Equal(isRefused, alone is not null);
        Assert.All(errors, error => Assert.Contains(alone ?? "none", error?.Message ?? "none"));
    }

    [Fact]
    public async Task WorkersCentreAndSumAsOneProcessDoes()
    {
        static string[] FitAll(DMatrix data, FitOptions fit) =>
        [
            KMeansClusterer.Fit(data, new() { K = 3 }, fit).Text(),
            PrincipalComponents.Fit(data, new() { K = 1 }, fit).Text(),
            LinearRegressor.Fit(data, null, fit).Text(),
        ];

        double[] y = Steps(30, 7);
        Range[] shares = [0..0, 0..1, 1..12, 12..30];
        foreach (double[] x in new[] { Steps(30, 3), [.. Steps(29, 1, 0), 3e38] })
        {
            string[][] models = await Job.Run(shares.Length, worker =>
            {
                using DMatrix share = Table(x[shares[worker.Rank]], y[shares[worker.Rank]]);
                return FitAll(share, new() { Worker = worker });
            });

            using DMatrix whole = Table(x, y);
            Assert.All(models, model => Assert.Equal(FitAll(whole, new() { Threads = 3 }), model));
        }
    }

    [Fact]
    public void ACentredModelTakesEveryFormOfRowsAndRefusesMissingValues()
    {
        // The origin is a value of the column, which centring turns into the number that means missing.
        using DMatrix data = Table(Steps(41, 1), Steps(41, 2, 0), new() { Missing = 0 });
        var model = LinearRegressor.Fit(data);
        using var dense = DMatrix.FromDense(new float[] { Epoch, Epoch + 128 }, 2, 1);
        using DMatrix sparse = new float[][] { [Epoch], [0] }.Sparse();
        using DMatrix text = DMatrix.FromArrow(Batch(("x", Text($"{Epoch + 20}"))));
        using DMatrix gap = Table([Epoch, 0], [0, 0]);

        Rows.AssertClose(Steps(41, 2, 0), model.Predict(data), 1e-5);
        Rows.AssertClose([0, 256, 256], [.. model.Predict(dense), model.Predict([Epoch + 128])], 1e-5);
        Rows.AssertClose([0, model.Intercept], model.Predict(sparse), 256);
        Rows.AssertClose([40], model.Predict(text), 1e-5);
        Assert.Equal(1, Assert.Throws<DataValidationException>(() => model.Predict(gap)).Row);
        Assert.Throws<DataValidationException>(() => model.Predict([0]));
    }

    private static double[] Steps(int count, int step, long start = Epoch) =>
        [.. Enumerable.Range(0, count).Select(row => (double)(start + (row * step)))];

    private static DoubleArray Doubles(IEnumerable<double> values) =>
        new DoubleArray.Builder().AppendRange(values).Build();

    private static DMatrix Table(double[] x, double[] y, DMatrixOptions? options = null) =>
        DMatrix.FromArrow(Batch(("x", Doubles(x)), ("y", Doubles(y))), Labelled, options);

    private static void AssertRefused(bool isRefused, Action train)
    {
        if (isRefused)
        {
            Assert.Contains(Origin, Assert.Throws<DataValidationException>(train).Message);
        }
        else
        {
            Assert.Null(Record.Exception(train));
        }
    }
}
