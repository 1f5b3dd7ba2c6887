namespace Kindling.Spark.Connect.Tests.RealSpark;

public sealed class FailureTests(SharedSession session) : RealSparkTest(session)
{
    [SkippableFact]
    public void AWorkersErrorIsTheFirstLineAndTheNextFitWorks()
    {
        Regressor regressor = SalesRegressor().SetNumWorkers(2);
        DataFrame damaged = Shops.WithColumn("size", "if(id = 300, double('inf'), size)");

        SparkException training = Assert.Throws<SparkException>(() => regressor.Fit(damaged));
        RegressorModel model = regressor.Fit(Shops);
        SparkException scoring = Assert.Throws<SparkException>(() => model.Transform(damaged).Collect());

        Assert.All([training, scoring], error => Assert.Matches("'size'.*infinite", FirstLine(error)));
    }

    [SkippableFact]
    public void AFrameWithNoRowsIsRefused() =>
        Assert.Throws<DataValidationException>(() => SalesRegressor().SetNumWorkers(2).Fit(Shops.Filter("id < 0")));

    [SkippableFact]
    public void CancellingAFitFreesItsSlots()
    {
        using var cancellation = new CancellationTokenSource();
        using SparkSession spark = SparkSession.Connect(Address, new()
        {
            // The rows come from one partition, so four tasks are the workers. The wait lets them start to train.
            Progress = new Observer(progress =>
            {
                if (progress.RunningTasks == 4)
                {
                    cancellation.CancelAfter(TimeSpan.FromSeconds(10));
                }
            }),
        });
        DataFrame rows = spark.Sql("SELECT id AS size, id % 5 AS floor, id % 7 AS sales FROM range(0, 600, 1, 1)");
        Regressor regressor = SalesRegressor().SetNumWorkers(4).SetNumRound(10_000_000);

        Assert.Throws<OperationCanceledException>(() => regressor.Fit(rows, cancellation.Token));

        Assert.Equal(1, regressor.SetNumRound(1).Fit(rows).Booster.Rounds);
    }

    [SkippableFact]
    public void TooManyWorkersAreNamedWithTheCores()
    {
        using SparkSession spark =
            SparkSession.Connect(Address, new() { SchedulingTimeout = TimeSpan.FromSeconds(10) });

        SparkException error =
            Assert.Throws<SparkException>(() => SalesRegressor().SetNumWorkers(5).Fit(ShopsOf(spark)));

        Assert.Matches("^5 workers must run at once.* 4 cores", error.Message);
    }

    [SkippableFact]
    public void AJobOutlivesItsConnectionAndRunsOnce()
    {
        string path = Path.Combine(Folder, "rows");
        using var proxy = new CuttingProxy(new Endpoint(Address).Address);
        using SparkSession spark =
            SparkSession.Connect(proxy.Address, new() { Progress = new Observer(_ => proxy.Cut()) });

        spark.Sql("SELECT reflect('java.lang.Thread', 'sleep', 3000L) AS slept FROM range(0, 2, 1, 1)")
            .Write().Mode(SaveMode.Append).Parquet(path);

        Assert.True(proxy.Connections > 1);
        Assert.Equal(2, Spark.Read().Parquet(path).Count());
    }

    [SkippableFact]
    public void AWrongTokenIsRefusedAndNotRepeated()
    {
        Skip.If(Environment.GetEnvironmentVariable(Endpoint.TokenVariable) is null, "The server asks for no token.");

        SparkException error =
            Assert.Throws<SparkException>(() => SparkSession.Connect($"{Spark}/;token=open-sesame"));

        Assert.Contains("Unauthenticated", error.Message);
        Assert.DoesNotContain("open-sesame", error.ToString());
    }
}
