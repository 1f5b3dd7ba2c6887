using Apache.Arrow;
using Apache.Arrow.Types;

namespace Kindling.Spark.Tests;

public sealed class ArrowVectorsTests
{
    [Fact]
    public void EveryKindOfListIsReadFromItsOffset()
    {
        double[][] rows = [[1, 2], [3, 4], [5, 6]];
        var large = new LargeListArray.Builder(DoubleType.Default);
        var sized = new FixedSizeListArray.Builder(DoubleType.Default, 2);
        foreach (double[] row in rows)
        {
            ((DoubleArray.Builder)large.Append().ValueBuilder).AppendRange(row);
            ((DoubleArray.Builder)sized.Append().ValueBuilder).AppendRange(row);
        }

        IArrowArray[] columns = [Columns.Arrays(rows), large.Build(), sized.Build(), Columns.Vectors(rows, _ => true)];
        Assert.All(columns, column =>
        {
            var vectors = new ArrowVectors(ArrowArrayFactory.Slice(column, 1, 2), "x");
            Assert.Equal(rows[1..], [vectors.Row(0), vectors.Row(1)]);
        });
    }
}
