using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Apache.Arrow;
using Kindling.Data;
using Kindling.Interop;

namespace Kindling;

/// <summary>Numbers laid out as Arrow does: row r is element Offset + r of the values and the validity bits.</summary>
internal sealed record Column(KindlingValueType Type, int Length, ReadOnlyMemory<byte> Values)
{
    /// <summary>Empty if no row is null.</summary>
    public ReadOnlyMemory<byte> Validity { get; init; }

    public int Offset { get; init; }

    /// <summary>If not null, the values are indices into these names. A null name is a missing value.</summary>
    public string?[]? Names { get; init; }

    /// <summary>If not null, the number that the trees compare for each of the <see cref="Names"/>.</summary>
    public float[]? Lookup { get; init; }

    /// <summary>What the numbers are, and so their unit, unless they index names.</summary>
    public ColumnType Kind { get; init; } = ColumnType.Number;

    /// <summary>The value of a row, or NaN if it is null.</summary>
    public double this[int row] => !IsValid(row) ? double.NaN : Type switch
    {
        KindlingValueType.Float32 => As<float>()[row],
        KindlingValueType.Float64 => As<double>()[row],
        KindlingValueType.Uint64 => As<ulong>()[row],
        _ => (double)Key(row),
    };

    public static Column Compute(int length, Func<int, double> valueOf)
    {
        byte[] bytes = new byte[checked(length * sizeof(double))];
        Span<double> values = MemoryMarshal.Cast<byte, double>(bytes.AsSpan());
        for (int row = 0; row < length; row++)
        {
            values[row] = valueOf(row);
        }

        return new Column(KindlingValueType.Float64, length, bytes);
    }

    /// <summary>
    /// An integer's exact value. For any type, two rows have the same key if they have the same value.
    /// </summary>
    public long Key(int row) => Type switch
    {
        KindlingValueType.Bit => BitUtility.GetBit(Values.Span, Offset + row) ? 1 : 0,
        KindlingValueType.Int8 => As<sbyte>()[row],
        KindlingValueType.Int16 => As<short>()[row],
        KindlingValueType.Int32 => As<int>()[row],
        KindlingValueType.Int64 or KindlingValueType.Uint64 => As<long>()[row],
        KindlingValueType.Uint8 => As<byte>()[row],
        KindlingValueType.Uint16 => As<ushort>()[row],
        KindlingValueType.Uint32 => As<uint>()[row],
        _ => BitConverter.DoubleToInt64Bits(this[row] + 0.0),
    };

    /// <summary>The name that a row holds, or null if it is missing.</summary>
    public string? NameAt(int row) => IsValid(row) ? Names![(int)this[row]] : null;

    public bool IsMissing(int row) => Names is null ? double.IsNaN(this[row]) : NameAt(row) is null;

    public Column Take(int[] rows) =>
        Compute(rows.Length, index => this[rows[index]]) with { Names = Names, Kind = Kind };

    /// <summary>A copy with each number changed.</summary>
    public Column Select(Func<double, double> change) => Compute(Length, row => change(this[row])) with { Kind = Kind };

    /// <summary>The text of a row that is not missing, with every digit of a long integer.</summary>
    public string Spell(int row) => Type switch
    {
        _ when Names is not null => NameAt(row)!,
        _ when Kind != ColumnType.Number => ValueText.Spell(this[row], Kind),
        KindlingValueType.Uint64 => ((ulong)Key(row)).ToString(CultureInfo.InvariantCulture),
        KindlingValueType.Int64 => ValueText.Spell(Key(row)),
        KindlingValueType.Float32 => ValueText.Spell((float)this[row]),
        _ => ValueText.Spell(this[row]),
    };

    /// <summary>The same values as categories, each named by its spelling.</summary>
    public Column AsNames() =>
        Names is not null
            ? this
            : Encode(Length, row => IsMissing(row) ? (long?)null : Key(row), (_, row) => Spell(row));

    /// <summary>Numbers the distinct values of some rows. Name 0 is null, and stands for the missing ones.</summary>
    /// <param name="length">The rows.</param>
    /// <param name="keyOf">A row's value, in a form that is cheaper than its name; null if it is missing.</param>
    /// <param name="nameOf">Asked for the first row of each key.</param>
    public static Column Encode<TKey>(int length, Func<int, TKey?> keyOf, Func<TKey, int, string> nameOf)
        where TKey : struct
    {
        Dictionary<TKey, int> seen = [];
        List<string?> names = [null];
        byte[] bytes = new byte[checked(length * sizeof(int))];
        Span<int> indices = MemoryMarshal.Cast<byte, int>(bytes.AsSpan());
        for (int row = 0; row < length; row++)
        {
            if (keyOf(row) is { } key && !seen.TryGetValue(key, out indices[row]))
            {
                seen.Add(key, indices[row] = names.Count);
                names.Add(nameOf(key, row));
            }
        }

        return new Column(KindlingValueType.Int32, length, bytes) { Names = [.. names] };
    }

    /// <summary>Gives some rows as the cells of a column, for as long as that is wanted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int firstRow, int rows, int column, bool[] wanted, CellReader read)
    {
        ReadOnlySpan<double> doubles = Type == KindlingValueType.Float64 && Validity.IsEmpty ? As<double>() : [];
        for (int row = firstRow; wanted[column] && row < firstRow + rows; row++)
        {
            read(row, column, doubles.IsEmpty ? this[row] : doubles[row]);
        }
    }

    /// <summary>Whether float32 may round one of its numbers. What lies under a null counts too.</summary>
    public bool IsRounded() => Type switch
    {
        KindlingValueType.Int32 => IsRounded<int>(),
        KindlingValueType.Uint32 => IsRounded<uint>(),
        KindlingValueType.Int64 => IsRounded<long>(),
        KindlingValueType.Uint64 => IsRounded<ulong>(),
        KindlingValueType.Float64 => IsRounded<double>(),
        _ => false,
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsRounded<T>()
        where T : struct, INumber<T>
    {
        foreach (T value in As<T>())
        {
            if (Float32.Rounds(double.CreateTruncating(value)))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsValid(int row) => Validity.IsEmpty || BitUtility.GetBit(Validity.Span, Offset + row);

    private ReadOnlySpan<T> As<T>()
        where T : struct => MemoryMarshal.Cast<byte, T>(Values.Span).Slice(Offset, Length);
}
