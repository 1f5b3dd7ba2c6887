using static System.FormattableString;

namespace Kindling;

/// <summary>Takes the codes of one column to the model's codes for the same names.</summary>
internal sealed class Recoding
{
    private readonly string _column;

    // Null unless some name is unseen and somebody cares.
    private readonly UnseenCategories? _unseen;

    public Recoding(string column, string?[] names, Dictionary<string, int> modelCodes, UnseenCategories? unseen)
    {
        (_column, Names) = (column, names);
        Lookup = Array.ConvertAll(
            names, name => name is not null && modelCodes.TryGetValue(name, out int code) ? code : float.NaN);
        _unseen = Enumerable.Range(0, names.Length).Any(IsUnseen) ? unseen : null;
    }

    public string?[] Names { get; }

    /// <summary>The model's code for each of the column's, or NaN.</summary>
    public float[] Lookup { get; }

    /// <summary>Reports the rows that have a name that the model lacks.</summary>
    public void CheckSeen(int rowCount, long firstRow, Func<int, double> codeAt)
    {
        for (int row = 0; _unseen is not null && row < rowCount; row++)
        {
            Apply(codeAt(row), firstRow + row);
        }
    }

    public float Apply(double code, long row)
    {
        if (double.IsNaN(code))
        {
            return float.NaN;
        }

        if (code < 0 || code >= Names.Length || !double.IsInteger(code))
        {
            throw new DataValidationException(
                Invariant($"The code {code} is not one of the column's {Names.Length} categories."), row, _column);
        }

        if (IsUnseen((int)code))
        {
            _unseen?.Report(Names[(int)code]!, row, _column);
        }

        return Lookup[(int)code];
    }

    private bool IsUnseen(int code) => Names[code] is not null && float.IsNaN(Lookup[code]);
}
