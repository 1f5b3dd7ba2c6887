using Apache.Arrow;

namespace Kindling.Spark.Tasks;

/// <summary>Numbers the queries of a group column from 0, across batches.</summary>
internal sealed class QueryIds(string name)
{
    private readonly HashSet<(string?, long)> _seen = [];
    private (string?, long)? _current;

    public long[] Read(RecordBatch batch)
    {
        Column column = ArrowColumn.View(batch.Find(name), name);
        long[] ids = new long[batch.Length];
        for (int row = 0; row < ids.Length; row++)
        {
            if (column.IsMissing(row))
            {
                throw BatchColumns.Missing(name, "group");
            }

            (string?, long) query = column.Names is null ? (null, column.Key(row)) : (column.NameAt(row), 0);
            if (query != _current && !_seen.Add(query))
            {
                throw new DataValidationException(
                    "A group's rows are not adjacent. Sort them, or let Kindling repartition.", column: name);
            }

            _current = query;
            ids[row] = _seen.Count - 1;
        }

        return ids;
    }
}
