using Apache.Arrow;
using Kindling.Data.Inference;
using Kindling.Data.Table;

namespace Kindling.Data.Arrow;

/// <summary>
/// Gives the values of an Arrow array to a <see cref="ColumnParser"/>, as if it had parsed their text.
/// </summary>
internal sealed class TypedCells
{
    private readonly Column _column;
    private readonly bool _holdsIntegerNames;
    private readonly Shape _shape;
    private readonly double _scale;

    /// <exception cref="DataValidationException">The array is of no type that a model can use.</exception>
    public TypedCells(IArrowArray array, string name, Field field)
    {
        (_column, _holdsIntegerNames) = (ArrowColumn.View(array, name, field), ArrowColumn.HoldsIntegerNames(array));
        _scale = _column.Kind == ColumnType.Date ? ValueText.SecondsPerDay : 1;
        _shape = _column.Kind switch
        {
            ColumnType.Boolean => Shape.TrueOrFalse,
            ColumnType.Date or ColumnType.Timestamp => Shape.Date,
            ColumnType.Time => Shape.Time,
            _ => Shape.Number,
        };
    }

    /// <summary>Takes a number that needs no parsing, unless its spelling matters.</summary>
    public static double Add(ColumnParser parser, Shape shape, double value, long line, Func<double, string> spell)
    {
        shape = double.IsNaN(value) ? Shape.Missing : shape;
        if (parser.Count(shape))
        {
            parser.Show(shape, double.IsNaN(value) ? "" : spell(value), line);
        }

        return value;
    }

    public static bool NeedsSpelling(ColumnPlan plan) =>
        plan.IsText || plan.Request.Type == ColumnType.Boolean || plan.DeclaredMissing.Length > 0;

    public void Read(int firstRow, Span<double> values, long firstLine, ColumnParser parser)
    {
        parser.Counted.HasClock |= _column.Kind == ColumnType.Timestamp;
        parser.Counted.AreStrings |= _column.Names is not null;
        parser.Counted.AreIntegerNames |= _holdsIntegerNames;
        bool spelled = _column.Names is not null || NeedsSpelling(parser.Plan);
        Dictionary<long, ColumnParser.Meaning> meanings = [];
        Func<double, string> spell = value => ValueText.Spell(value / _scale, _column.Kind);
        for (int index = 0; index < values.Length; index++)
        {
            int row = firstRow + index;
            if (!spelled || _column.IsMissing(row))
            {
                values[index] =
                    Add(parser, _shape, spelled ? double.NaN : _column[row] * _scale, firstLine + index, spell);
                continue;
            }

            if (!meanings.TryGetValue(_column.Key(row), out ColumnParser.Meaning? meaning))
            {
                meaning = parser.Interpret(_column.Spell(row), isString: _column.Names is not null, firstLine + index);
                meanings[_column.Key(row)] = meaning;
            }

            values[index] = parser.Add(meaning, firstLine + index);
        }
    }
}
