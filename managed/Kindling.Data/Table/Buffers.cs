using System.Buffers;

namespace Kindling.Data.Table;

/// <summary>
/// The memory of a chunk or a piece. The pool would round a wide table's up to a power of two and keep them for good,
/// so those are plain arrays.
/// </summary>
internal static class Buffers
{
    private const int MostPooledBytes = 16 << 20;

    public static byte[] Rent(int length) =>
        length > MostPooledBytes ? GC.AllocateUninitializedArray<byte>(length) : ArrayPool<byte>.Shared.Rent(length);

    public static bool IsPooled(byte[] buffer) => buffer.Length <= MostPooledBytes;

    public static void Return(byte[] buffer)
    {
        if (IsPooled(buffer))
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }
}
