using static System.FormattableString;

namespace Kindling;

/// <summary>Takes the names that one column indexes to the numbers that the trees compare.</summary>
internal sealed class Recoding
{
    private readonly string _column;
    private readonly bool[] _isUnknown;

    // Null unless some name is unknown and somebody cares.
    private readonly Action<string, long>? _report;

    /// <param name="column">Its name, for errors.</param>
    /// <param name="names">What its values index. A null name is a missing value.</param>
    /// <param name="numberOf">Gives a name's number, or NaN if it means missing, or null if it is unknown.</param>
    /// <param name="report">Told of an unknown name and its row. Unless it throws, the name counts as missing.</param>
    public Recoding(string column, string?[] names, Func<string, float?> numberOf, Action<string, long>? report)
    {
        (_column, Names) = (column, names);
        float?[] numbers = Array.ConvertAll(names, name => name is null ? float.NaN : numberOf(name));
        Lookup = Array.ConvertAll(numbers, number => number ?? float.NaN);
        _isUnknown = Array.ConvertAll(numbers, number => number is null);
        _report = _isUnknown.Contains(true) ? report : null;
    }

    public string?[] Names { get; }

    /// <summary>The number for each of the names, or NaN.</summary>
    public float[] Lookup { get; }

    /// <summary>Reports the rows that have an unknown name.</summary>
    public void Check(int rowCount, long firstRow, Func<int, double> indexAt)
    {
        for (int row = 0; _report is not null && row < rowCount; row++)
        {
            Apply(indexAt(row), firstRow + row);
        }
    }

    public float Apply(double index, long row)
    {
        if (double.IsNaN(index))
        {
            return float.NaN;
        }

        if (index < 0 || index >= Names.Length || !double.IsInteger(index))
        {
            throw new DataValidationException(
                Invariant($"The code {index} is not one of the column's {Names.Length} categories."), row, _column);
        }

        if (_isUnknown[(int)index])
        {
            _report?.Invoke(Names[(int)index]!, row);
        }

        return Lookup[(int)index];
    }
}
