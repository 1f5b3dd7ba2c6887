using Kindling.Models;

namespace Kindling;

/// <summary>The numbers that are missing to one feature.</summary>
internal sealed class MissingRule
{
    // Small codes are looked up, and the rest are searched for, so that memory stays in proportion to the file.
    private const int FlagsPerCode = 64;

    private readonly bool[] _isKept = [];

    private MissingRule(float[] sentinels, int[]? seenCodes)
    {
        (Sentinels, SeenCodes) = (sentinels, seenCodes);
        if (seenCodes is [.., int largest])
        {
            _isKept = new bool[Math.Min(largest + 1, seenCodes.Length * FlagsPerCode)];
            foreach (int code in seenCodes.TakeWhile(code => code < _isKept.Length))
            {
                _isKept[code] = !sentinels.Contains(code);
            }
        }
    }

    /// <summary>Those that training was told are.</summary>
    public float[] Sentinels { get; }

    /// <summary>If not null, all but these, which ascend.</summary>
    public int[]? SeenCodes { get; }

    public static MissingRule? Of(ColumnSchema feature, bool checksCodes)
    {
        // The sentinels of whole-number categories are values, which simply have no code.
        float[] sentinels = feature.Names is CategoryNames.Integers ? [] : [.. feature.MissingValues];
        int[]? seenCodes = checksCodes ? feature.Names?.SeenCodes : null;
        return sentinels is [] && seenCodes is null ? null : new(sentinels, seenCodes);
    }

    public bool IsOnly(float sentinel) => SeenCodes is null && Sentinels is [float only] && only == sentinel;

    /// <summary>Whether a number is missing. An infinity that is no sentinel is left for the core to refuse.</summary>
    public bool Covers(float value) =>
        !CategoryCode.IsFlagged(value, _isKept) && (IsSentinel(value) || IsUnseen(value));

    /// <summary>Whether it covers a number, other than <paramref name="except"/>, in a column of dense rows.</summary>
    public bool CoversAny(ReadOnlySpan<float> column, int stride, float except)
    {
        bool[] isKept = _isKept;
        for (int cell = 0; cell < column.Length; cell += stride)
        {
            float value = column[cell];
            if (!CategoryCode.IsFlagged(value, isKept) && value != except && Covers(value))
            {
                return true;
            }
        }

        return false;
    }

    public float Apply(float value) => Covers(value) ? float.NaN : value;

    public bool IsUnseen(float value) =>
        SeenCodes is not null && float.IsFinite(value) && !IsSentinel(value)
        && (!CategoryCode.IsValid(value) || Array.BinarySearch(SeenCodes, (int)value) < 0);

    private bool IsSentinel(float value) => Sentinels.AsSpan().Contains(value);
}
