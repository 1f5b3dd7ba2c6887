using Apache.Arrow;
using Kindling;

namespace Manual.Tests;

/// <summary>The synthetic table that the examples are run on, whatever name they give it.</summary>
internal static class HouseTable
{
    public const int Count = 200;

    public static readonly string[] FeatureNames = ["Rooms", "Area", "Age"];

    public static readonly House[] All = Generate();

    public static float[] Features => [.. All.SelectMany(house => house.Features)];

    /// <summary>1 for a dear house and 0 for a cheap one, which suits classification and regression alike.</summary>
    public static float[] Labels => [.. All.Select(house => house.Label ? 1f : 0f)];

    public static DMatrix ToMatrix() => DMatrix.FromDense(
        Features, Count, FeatureNames.Length, Labels, new DMatrixOptions { FeatureNames = FeatureNames });

    /// <summary>The features, and a column for each other name that an example gives to a label or a weight.</summary>
    public static (string Name, float[] Values)[] ToColumns() =>
    [
        .. FeatureNames.Select((name, feature) => (name, All.Select(house => house.Features[feature]).ToArray())),
        ("price", [.. All.Select(house => house.Price)]),
        ("y", Labels),
        ("weight", [.. All.Select(house => house.Rooms)]),
    ];

    public static RecordBatch ToBatch()
    {
        var batch = new RecordBatch.Builder();
        foreach ((string name, float[] values) in ToColumns())
        {
            batch.Append(name, nullable: false, new FloatArray.Builder().AppendRange(values).Build());
        }

        return batch.Build();
    }

    private static House[] Generate()
    {
        var random = new Random(1);
        var houses = new House[Count];
        for (int row = 0; row < Count; row++)
        {
            float rooms = random.Next(1, 7), area = 30 + (170 * random.NextSingle()), age = random.Next(80);
            houses[row] = new House(rooms, area, age, Price: (10 * rooms) + (2 * area) - age + random.Next(60));
        }

        return houses;
    }
}

/// <summary>A row, with the columns that ML.NET's trainers look for by default.</summary>
internal sealed record House(float Rooms, float Area, float Age, float Price)
{
    [Microsoft.ML.Data.VectorType(3)]
    public float[] Features => [Rooms, Area, Age];

    public bool Label => Price > 250;
}
