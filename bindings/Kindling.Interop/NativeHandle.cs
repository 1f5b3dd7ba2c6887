using System.Runtime.InteropServices;

namespace Kindling.Interop;

/// <summary>Owns an object of the native library, which is freed once no call is using it.</summary>
internal abstract unsafe class NativeHandle<T>() : SafeHandle(0, ownsHandle: true)
    where T : unmanaged
{
    public override bool IsInvalid => handle == 0;

    /// <summary>Keeps the object alive, for a pointer that crosses inside a struct.</summary>
    /// <exception cref="ObjectDisposedException">The handle is closed.</exception>
    public Lease Borrow()
    {
        bool added = false;
        DangerousAddRef(ref added);
        return new Lease(this);
    }

    protected abstract void Free(T* pointer);

    protected sealed override bool ReleaseHandle()
    {
        Free((T*)handle);
        return true;
    }

    /// <summary>A pointer that is valid until this is disposed.</summary>
    public readonly struct Lease(NativeHandle<T> owner) : IDisposable
    {
        public T* Pointer => (T*)owner.handle;

        public void Dispose() => owner.DangerousRelease();
    }
}
