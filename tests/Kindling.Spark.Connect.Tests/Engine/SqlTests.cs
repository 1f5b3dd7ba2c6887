namespace Kindling.Spark.Connect.Tests;

public sealed class SqlTests
{
    private const string And = ", 7046029254386353131L, ";

    [Fact]
    public void AnyNameIsOneIdentifier() =>
        Assert.Equal("struct(`a.b c` AS c0, `x``y` AS c1)", SqlText.Struct(["a.b c", "x`y"]));

    [Theory]
    [InlineData(0, 933211791)]
    [InlineData(1, -559580957)]
    [InlineData(2, 1765031574)]
    public void TheHashOfAnIntIsSparks(int value, int hash) => Assert.Equal(hash, RowPlacement.Murmur3(value));

    [Fact]
    public void EachRanksKeyGoesToItsPartition()
    {
        Assert.Equal([12, 6, 5, 1, 25, 15, 2, 0], new RowPlacement(1, workers: 8, group: null).Keys);
        foreach (int workers in new[] { 1, 7, 1000 })
        {
            IEnumerable<long> partitions = new RowPlacement(1, workers, group: null).Keys
                .Select(key => (RowPlacement.Murmur3(key) + ((long)workers << 31)) % workers);
            Assert.Equal(Enumerable.Range(0, workers).Select(rank => (long)rank), partitions);
        }
    }

    [Fact]
    public void ARankersRowsArePlacedByTheirGroupAlone()
    {
        var placement = new RowPlacement(columnCount: 2, workers: 3, group: 1);

        Assert.Equal(["c0", "c1", "shiftrightunsigned(xxhash64(c1), 1) AS kindling_order"], placement.Selection);
        Assert.Equal(["kindling_order", "c1", $"xxhash64(c0{And}c1)"], placement.SortKeys);
    }

    [Theory]
    [InlineData(2, 3, false, $"pmod(xxhash64(-7L{And}`a b`), 100) = 2")]
    [InlineData(2, 3, true, $"NOT (pmod(xxhash64(-7L{And}`a b`), 100) = 2)")]
    [InlineData(0, 75, false, $"pmod(xxhash64(-7L{And}`a b`), 100) BETWEEN 0 AND 74")]
    public void AFoldIsARangeOfShares(int first, int end, bool isComplement, string condition) =>
        Assert.Equal(condition, SqlText.Condition(new Fold(["a b"], Seed: -7, Shares: 100, first, end, isComplement)));

    [Fact]
    public void EachUseOfAStageHasAViewOfItsOwn()
    {
        (string view, string statement) = SqlText.Stage("SELECT * FROM __THIS__ UNION SELECT * FROM __THIS__");

        Assert.Equal($"SELECT * FROM {view} UNION SELECT * FROM {view}", statement);
        Assert.NotEqual(view, SqlText.Stage("").View);
    }
}
