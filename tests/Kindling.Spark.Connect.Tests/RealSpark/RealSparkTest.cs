using Apache.Arrow;
using Kindling.Testing;

namespace Kindling.Spark.Connect.Tests.RealSpark;

/// <summary>
/// A test of the server that <c>KINDLING_SPARK</c> names, which must have four slots and see this machine's files.
/// <c>tests/on-spark</c> starts one. The tests take turns, so that each has all the slots.
/// </summary>
[Collection(nameof(SharedSession))]
public abstract class RealSparkTest : IDisposable
{
    protected static readonly string SampleData = Path.Combine(Locations.Repository, "samples", "data");

    protected RealSparkTest(SharedSession session)
    {
        Spark = session.Spark ?? throw new SkipException("KINDLING_SPARK names no Spark Connect server.");
        Folder = Directory.CreateTempSubdirectory("kindling-").FullName;
    }

    protected static string Address => SharedSession.Address!;

    protected SparkSession Spark { get; }

    protected string Folder { get; }

    /// <summary>600 rows in five partitions, of which <c>id</c> is unique and the rest follow from it.</summary>
    protected DataFrame Shops => ShopsOf(Spark);

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static DataFrame ShopsOf(SparkSession spark) => spark.Sql(
        """
        SELECT id, double(id % 17) AS size, double(id % 5) AS floor, id DIV 10 AS street,
            array('Oslo', 'Cork', 'Lyon')[id % 3] AS town, double(id % 17 + id % 3 * 9 + id % 5 % 2) AS sales,
            array('small', 'medium', 'large')[id % 17 DIV 6] AS kind
        FROM range(0, 600, 1, 5)
        """);

    protected static Regressor SalesRegressor() =>
        new Regressor().SetFeaturesCols("size", "floor").SetLabelCol("sales").SetMaxDepth(3).SetNumRound(5);

    /// <summary>A column's values, in the order of <c>id</c>.</summary>
    protected static T[] Column<T>(DataFrame frame, string name) =>
        InOrder(frame, name, rows => rows.Values<T>(1));

    /// <summary>A column of dense vectors end to end, in the order of <c>id</c>.</summary>
    protected static float[] Vectors(DataFrame frame, string name) =>
    [
        .. InOrder(frame, name, rows =>
                from batch in rows
                let lists = (ListArray)((StructArray)batch.Column(1)).Fields[^1]
                from row in Enumerable.Range(0, batch.Length)
                select (DoubleArray)lists.GetSlicedValues(row))
            .SelectMany(vector => vector).Select(value => (float)value!),
    ];

    protected static string FirstLine(Exception error) => error.Message.Split('\n')[0];

    private static T[] InOrder<T>(DataFrame frame, string name, Func<IReadOnlyList<RecordBatch>, IEnumerable<T>> read)
    {
        IReadOnlyList<RecordBatch> rows = frame.Select("id", name).Collect();
        return [.. rows.Values<long?>().Zip(read(rows)).OrderBy(row => row.First).Select(row => row.Second)];
    }
}

/// <summary>Spark starts Python anew for each session, so the tests share one where they can.</summary>
[CollectionDefinition(nameof(SharedSession))]
public sealed class SharedSession : ICollectionFixture<SharedSession>, IDisposable
{
    public static string? Address { get; } =
        Environment.GetEnvironmentVariable("KINDLING_SPARK") is [_, ..] address ? address : null;

    public SparkSession? Spark { get; } = Address is null ? null : SparkSession.Connect(Address);

    public void Dispose() => Spark?.Dispose();
}
