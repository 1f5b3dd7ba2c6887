using System.Buffers;

namespace Kindling;

/// <summary>Keeps memory in place while the native library reads it.</summary>
internal sealed unsafe class Pins : IDisposable
{
    private readonly List<MemoryHandle> _handles = [];

    /// <summary>Pins the memory, and gives its address, or null if it is empty.</summary>
    public T* Add<T>(ReadOnlyMemory<T> memory)
        where T : unmanaged
    {
        if (memory.IsEmpty)
        {
            return null;
        }

        MemoryHandle handle = memory.Pin();
        _handles.Add(handle);
        return (T*)handle.Pointer;
    }

    public T* Add<T>(T[]? array)
        where T : unmanaged => Add(new ReadOnlyMemory<T>(array));

    /// <summary>Releases everything. More may be added afterwards.</summary>
    public void Dispose()
    {
        _handles.ForEach(handle => handle.Dispose());
        _handles.Clear();
    }
}
