using Microsoft.ML.Data;

namespace Kindling.Spark.Tests.EverySource;

/// <summary>A row with a feature of every type, and a column for every other role.</summary>
public sealed class Policy
{
    public const float Sentinel = -999;

    private static readonly string[] Towns = ["Oslo", "Zürich", "Cork", "Lyon"];
    private static readonly int[] Shops = [3, 7, 12, 400];
    private static readonly long[] Postcodes = [94_110, -5, 10_001];

    public double Value { get; init; }

    public int Age { get; init; }

    /// <summary>Empty where it is missing.</summary>
    public string Town { get; init; } = "";

    public int Shop { get; init; }

    public long Postcode { get; init; }

    public bool Insured { get; init; }

    public DateTime Day { get; init; }

    public DateTime Signed { get; init; }

    public TimeSpan Clock { get; init; }

    public int Claims { get; init; }

    public string Outcome { get; init; } = "";

    public double Weight { get; init; }

    public int Query { get; init; }

    public double Offset { get; init; }

    [NoColumn]
    public bool HasTown => Town != "";

    /// <param name="random">Decides the rows.</param>
    /// <param name="count">How many.</param>
    /// <param name="hasUnseen">Whether some rows have categories that no training row has.</param>
    public static Policy[] Make(Random random, int count, bool hasUnseen)
    {
        T Pick<T>(T[] usual, T unseen) => hasUnseen && random.Next(6) == 0 ? unseen : usual[random.Next(usual.Length)];

        Policy Row(int row)
        {
            double value = random.Next(8) switch { 0 => double.NaN, 1 => Sentinel, _ => random.Next(2000) / 100.0 };
            (int age, bool insured) = (random.Next(18, 80), random.Next(2) == 0);
            string town = random.Next(8) == 0 ? "" : Pick(Towns, "Bern");
            (int shop, long postcode) = (Pick(Shops, 5), Pick(Postcodes, 77L));
            (int day, int hour, int minute) = (random.Next(300), random.Next(5000), random.Next(24 * 60));

            // Each feature moves the label, so that a path that misreads one cannot get the same numbers.
            bool[] risks =
            [
                !(value > 8), age < 40, town is "Cork" or "", shop is 7 or 400, postcode == 10_001, insured,
                day > 120, hour < 2000, minute > 600,
            ];
            int claims = risks.Count(risk => risk);
            return new Policy
            {
                Value = value,
                Age = age,
                Town = town,
                Shop = shop,
                Postcode = postcode,
                Insured = insured,
                Day = new DateTime(2023, 1, 1).AddDays(day),
                Signed = new DateTime(2022, 6, 1, 0, 30, 0).AddHours(hour),
                Clock = TimeSpan.FromMinutes(minute),
                Claims = claims,
                Outcome = claims < 4 ? "low" : claims < 6 ? "fair" : "high",
                Weight = 1 + (row / 10 % 3),
                Query = row / 10,
                Offset = random.Next(100) / 100.0,
            };
        }

        return [.. Enumerable.Range(0, count).Select(Row)];
    }
}
