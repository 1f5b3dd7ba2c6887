using System.Buffers;
using Apache.Arrow.Memory;

namespace Kindling.Data.Arrow;

/// <summary>
/// Memory for Arrow's reader, which asks for whatever length a file declares. Arrow's own allocator clears it all at
/// once. Here a page costs nothing until real data fills it, and the reader refuses a buffer that is not filled.
/// </summary>
/// <param name="fileBytes">The length of the file, if it is known.</param>
internal sealed class BoundedAllocator(long? fileBytes) : MemoryAllocator
{
    // Zstandard's best: four bytes stand for a block of 128 KiB.
    private const int HighestCompression = 1 << 15;

    protected override IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated)
    {
        if (length / HighestCompression > fileBytes)
        {
            throw new InvalidDataException(
                $"It declares a buffer of {Phrases.Count(length, "byte")}, which is more than it can hold.");
        }

        bytesAllocated = length;
        return new Owner(GC.AllocateUninitializedArray<byte>(length));
    }

    private sealed class Owner(byte[] bytes) : IMemoryOwner<byte>
    {
        public Memory<byte> Memory => bytes;

        public void Dispose()
        {
        }
    }
}
