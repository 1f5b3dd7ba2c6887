using Kindling.Testing;

namespace Kindling.Benchmarks.Workloads;

/// <summary>The workloads of the benchmark, some of which read files that may be absent.</summary>
internal static class Suite
{
    private static readonly string[] DroppedFromFlights = ["year", "tailnum", "arr_time", "air_time"];

    public static IReadOnlyList<Workload> All { get; } =
    [
        Workload.Tall,
        Workload.Wide with { Load = FashionMnist.Load, Absence = FashionMnist.Absence },
        Workload.Sparse,
        FromFile("housing", Loss.Squared, "data/california_housing.csv", "median_house_value") with
        {
            Depth = 6, Eta = 0.05, Rounds = 500,
        },
        FromFile("taxi", Loss.Squared, "data/taxi_fare_train.csv.gz", "fare_amount") with
        {
            Depth = 8, Eta = 0.05, Subsample = 0.8, Gamma = 1, Rounds = 500,
        },
        FromFile("claims", Loss.Poisson, "data/motor_claims.csv.gz", "ClaimNb", "IDpol") with
        {
            Depth = 6, Eta = 0.1, Rounds = 200,
        },
        FromFile("flights", Loss.Squared, "data/flights.csv.gz", "arr_delay", DroppedFromFlights) with
        {
            Leaves = 255, Eta = 0.1, Rounds = 200,
        },
        Workload.Watched,
        Workload.Ranking,
        FromFile("small", Loss.Squared, "tables/ames.csv.gz", "label") with
        {
            Depth = 6, Eta = 0.02, Subsample = 0.8, ColumnsByNode = 0.5, Rounds = 1000, Metric = "rmse",
        },
        FromFile("categories", Loss.Logistic, "tables/amazon_access.csv.gz", "label") with
        {
            Depth = 6, Eta = 0.05, Rounds = 300, Metric = "logloss",
        },
        FromFile("classes", Loss.Multiclass(26), "tables/letter.csv.gz", "label") with
        {
            Depth = 6, Eta = 0.1, Rounds = 150, Metric = "mlogloss",
        },
    ];

    public static Workload Named(string name) => All.Single(workload => workload.Name == name);

    private static Workload FromFile(string name, Loss loss, string file, string label, params string[] dropped)
    {
        string? path = Locations.Shared(file);
        return new Workload(name, loss, rows => CsvRows.Load(path!, label, dropped, rows))
        {
            Absence = path is null ? $"{file} is not in the folder that KINDLING_SHARED names" : null,
        };
    }
}
