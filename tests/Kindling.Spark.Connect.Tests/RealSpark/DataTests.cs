namespace Kindling.Spark.Connect.Tests.RealSpark;

public sealed class DataTests(SharedSession session) : RealSparkTest(session)
{
    [SkippableTheory]
    [InlineData("csv")]
    [InlineData("parquet")]
    [InlineData("orc")]
    [InlineData("json")]
    public void WhatIsWrittenIsReadBack(string format)
    {
        string path = Path.Combine(Folder, "shops");

        Shops.Select("id", "town").Write().Save(format, path);
        DataFrame read = Spark.Read().Schema("id bigint, town string").Load(format, path);

        Assert.Equal(Column<string>(Shops, "town"), Column<string>(read, "town"));
    }

    [SkippableTheory]
    [InlineData(SaveMode.Append, 5)]
    [InlineData(SaveMode.Overwrite, 2)]
    [InlineData(SaveMode.Ignore, 3)]
    public void TheModeDecidesWhatBecomesOfAFolder(SaveMode mode, long rows)
    {
        string path = Path.Combine(Folder, "shops");
        Shops.Limit(3).Write().Parquet(path);

        SparkException error = Assert.Throws<SparkException>(() => Shops.Write().Parquet(path));
        Shops.Limit(2).Write().Mode(mode).Parquet(path);

        Assert.Equal("PATH_ALREADY_EXISTS", error.ErrorClass);
        Assert.Equal(rows, Spark.Read().Parquet(path).Count());
    }

    [SkippableFact]
    public void FramesAreDerivedAndShown()
    {
        var table = new StringWriter();

        Shops.Repartition(3).Filter("id = 20").WithColumn("twice.size", "size * 2").Drop("floor")
            .Select("town", "twice.size").Show(output: table);

        Assert.Contains("|town|twice.size|\n+----+----------+\n|Lyon|       6.0|", table.ToString());
    }

    [SkippableFact]
    public void ASplitDealsEachRowOnce()
    {
        long?[][] parts = [.. Shops.RandomSplit([3, 1], seed: 5).Select(part => Column<long?>(part, "id"))];

        Assert.Equal(Column<long?>(Shops, "id"), parts.SelectMany(part => part).Order());
        Assert.InRange(parts[1].Length, 100, 200);
    }

    [SkippableFact]
    public void SqlMayBeACommandOrAnyKindOfQuery()
    {
        Spark.Sql("CREATE OR REPLACE TEMP VIEW three AS SELECT * FROM range(3)");

        Assert.Equal(3, Spark.Table("three").Count());
        Assert.Equal(2, Spark.Sql("WITH two AS (SELECT * FROM three LIMIT 2) SELECT * FROM two").Count());
        Assert.Equal(["id"], Spark.Sql("DESCRIBE three").Collect().Values<string>());
    }

    [SkippableFact]
    public void AResultOfManyBatchesArrivesWhole()
    {
        const long Rows = 2_000_000;

        IEnumerable<long?> ids = Spark.Sql($"SELECT * FROM range({Rows})").Collect().Values<long?>();

        Assert.Equal(Rows * (Rows - 1) / 2, ids.Sum());
    }
}
