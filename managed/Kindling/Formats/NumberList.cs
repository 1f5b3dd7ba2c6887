using System.Numerics;

namespace Kindling.Formats;

/// <summary>
/// One number or a list of them, left in the file's bytes until the schema says which type it wants.
/// True and false count as one and zero, which is how XGBoost before 1.6 stores flags.
/// </summary>
internal abstract class NumberList(int count)
{
    public int Count => count;

    public abstract bool TryRead(Span<float> values);

    public abstract bool TryReadIntegers<T>(Span<T> values)
        where T : IBinaryInteger<T>;

    protected static bool TryNarrow<T>(long wide, out T narrow)
        where T : IBinaryInteger<T>
    {
        narrow = T.CreateTruncating(wide);
        return long.CreateTruncating(narrow) == wide;
    }
}
