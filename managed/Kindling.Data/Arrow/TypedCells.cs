using System.Text.Unicode;
using Apache.Arrow;
using Apache.Arrow.Types;
using Kindling.Data.Inference;
using Kindling.Data.Table;

namespace Kindling.Data.Arrow;

/// <summary>
/// Gives the values of an Arrow array to a <see cref="ColumnParser"/>, as if it had parsed their text.
/// </summary>
internal sealed class TypedCells
{
    private readonly Column _column;
    private readonly IArrowType _type;
    private readonly Shape _shape;
    private readonly double _scale;

    /// <exception cref="DataValidationException">The array is of no type that a model can use.</exception>
    public TypedCells(IArrowArray array, string name)
    {
        (_column, _type) = (ArrowColumn.View(AsText(array) ?? array, name), array.Data.DataType);
        _scale = _type is DateType ? ValueText.SecondsPerDay : 1;
        _shape = _type switch
        {
            BooleanType => Shape.TrueOrFalse,
            DateType or TimestampType => Shape.Date,
            TimeType => Shape.Time,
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
        parser.Counted.HasClock |= _type is TimestampType;
        parser.Counted.AreStrings |= _column.Names is not null;
        parser.Counted.AreIntegerNames |= _type is DictionaryType { ValueType: IntegerType };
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

    /// <summary>Older writers store text as plain bytes.</summary>
    private static StringArray? AsText(IArrowArray array) =>
        array is BinaryArray { Data: { DataType: BinaryType } data } bytes
        && Enumerable.Range(0, bytes.Length).All(row => Utf8.IsValid(bytes.GetBytes(row)))
            ? new StringArray(new ArrayData(StringType.Default, data.Length, data.NullCount, data.Offset, data.Buffers))
            : null;
}
