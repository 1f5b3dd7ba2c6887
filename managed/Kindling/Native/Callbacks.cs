using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Kindling;

/// <summary>
/// The target of the native library's calls back. No exception may cross them, so each is caught and kept, the
/// callback answers "stop", and the exception is thrown again once the native call has returned.
/// </summary>
internal abstract unsafe class Callbacks : IDisposable
{
    private GCHandle _self;
    private ExceptionDispatchInfo? _failure;

    protected Callbacks() => _self = GCHandle.Alloc(this);

    /// <summary>What the native library hands back to each callback.</summary>
    public void* Context => (void*)GCHandle.ToIntPtr(_self);

    public void RethrowFailure() => Interlocked.Exchange(ref _failure, null)?.Throw();

    public virtual void Dispose() => _self.Free();

    protected static T From<T>(void* context)
        where T : Callbacks => (T)GCHandle.FromIntPtr((nint)context).Target!;

    protected void Keep(Exception failure) => _failure = ExceptionDispatchInfo.Capture(failure);
}
