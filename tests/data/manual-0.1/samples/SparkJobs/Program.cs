using Kindling.Spark;
using Kindling.Spark.Connect;
using SparkJobs;

Dictionary<string, Action<SparkSession, Setup>> jobs = new()
{
    ["iris"] = Iris.Run,
    ["taxi"] = Taxi.Run,
    ["housing"] = Housing.Run,
};
string[] chosen = [.. args.Skip(2).Where(argument => argument != "--cuda")];
if (args is not [string address, string folder, ..] || !chosen.All(jobs.ContainsKey))
{
    Console.Error.WriteLine("Usage: SparkJobs sc://HOST:PORT DATA_FOLDER [iris] [taxi] [housing] [--cuda]");
    Console.Error.WriteLine("Spark reads the folder, so give its path as the cluster sees it.");
    return 2;
}

try
{
    using SparkSession spark = SparkSession.Connect(address);
    var setup = new Setup(folder.TrimEnd('/'), Device: args.Contains("--cuda") ? "cuda" : "cpu");
    Console.WriteLine($"Connected to Spark {spark.Version} at {spark}.");
    foreach (string job in chosen is [] ? [.. jobs.Keys] : chosen)
    {
        Console.WriteLine($"\n== {job}");
        jobs[job](spark, setup);
    }

    Console.WriteLine(Checks.AllPassed ? "\nAll checks passed." : "\nA check failed.");
    return Checks.AllPassed ? 0 : 1;
}
catch (Exception error) when (error is SparkException or ArgumentException or IOException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
