using System.Data;

namespace Kindling.Tests.Data;

public class DataReaderTests
{
    public static TheoryData<object, float> Cells => new()
    {
        { true, 1 },
        { (byte)2, 2 },
        { -3, -3 },
        { 4L, 4 },
        { 5UL, 5 },
        { 1.5f, 1.5f },
        { 2.5, 2.5f },
        { 3.5m, 3.5f },
        { new DateOnly(1970, 1, 3), 2 },
        { new DateTime(1970, 1, 1, 0, 1, 0), 60 },
        { new DateTimeOffset(1970, 1, 1, 1, 2, 0, TimeSpan.FromHours(1)), 120 },
        { new TimeOnly(0, 3), 180 },
        { TimeSpan.FromMinutes(4), 240 },
        { "the only category", 0 },
        { Guid.Empty, 0 },
    };

    [Theory]
    [MemberData(nameof(Cells), DisableDiscoveryEnumeration = true)]
    public void EachTypeBecomesANumberAndNullIsMissing(object cell, float expected)
    {
        using DataTable table = Table(("value", cell.GetType()), ("label", typeof(int)));
        table.Rows.Add(cell, 1);
        table.Rows.Add(DBNull.Value, 2);

        using DMatrix data = DMatrix.FromDataReader(table.CreateDataReader(), new() { Labels = ["label"] });
        using Booster booster = Booster.Train(data, new(), rounds: 1);

        Assert.Equal([expected, float.NaN], booster.GetFeatures(data, [0, 1]));
        Assert.Equal(cell is string or Guid, booster.IsCategorical(0));
    }

    [Fact]
    public void RowsAndQueriesRunOnAcrossBatches()
    {
        const int Rows = 70_000;
        using DataTable table =
            Table(("town", typeof(string)), ("age", typeof(int)), ("query", typeof(long)), ("label", typeof(float)));
        for (int row = 0; row < Rows; row++)
        {
            // These ids are all one double.
            table.Rows.Add(row % 2 == 0 ? "a" : "b", row, (1L << 62) + (row / 10_000), row % 3);
        }

        using DMatrix data =
            DMatrix.FromDataReader(table.CreateDataReader(), new() { Labels = ["label"], Group = "query" });
        using Booster booster = Booster.Train(data, new(), rounds: 1);

        Assert.Equal(Enumerable.Repeat(10_000L, 7), data.GroupSizes.ToArray());
        Assert.Equal(Enumerable.Range(0, Rows).Select(row => (float)(row % 3)), data.Labels.ToArray());
        Assert.Equal([1, 65_535, 0, 65_536, 1, 69_999], booster.GetFeatures(data, [65_535, 65_536, 69_999]));
    }

    [Fact]
    public void AColumnOfAnotherTypeIsNamedUnlessItIsLeftOut()
    {
        using DataTable table = Table(("photo", typeof(byte[])), ("age", typeof(int)));

        Assert.Equal(
            "Column 'photo': The type Byte[] is neither a number, a date, a time nor text.",
            Assert.Throws<DataValidationException>(() => DMatrix.FromDataReader(table.CreateDataReader())).Message);
        using DMatrix empty = DMatrix.FromDataReader(table.CreateDataReader(), new() { Features = ["age"] });
        Assert.Equal((0, 1), (empty.RowCount, empty.ColumnCount));
    }

    private static DataTable Table(params (string Name, Type Type)[] columns)
    {
        var table = new DataTable();
        table.Columns.AddRange([.. columns.Select(column => new DataColumn(column.Name, column.Type))]);
        return table;
    }
}
