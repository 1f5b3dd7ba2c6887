using Kindling.Spark.Connect;

namespace SparkJobs;

/// <summary>Where the data is, and where the workers train.</summary>
internal sealed record Setup(string Folder, string Device)
{
    public const int Workers = 2;

    public DataFrame ReadCsv(SparkSession spark, string name) =>
        spark.Read().Option("header", true).Option("inferSchema", true).Csv($"{Folder}/{name}");
}
