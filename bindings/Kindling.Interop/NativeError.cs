using System.Runtime.InteropServices;

namespace Kindling.Interop;

/// <summary>A failure of the native library. The row, column and validation set are -1 where there is none.</summary>
internal sealed record NativeError(KindlingStatus Status, string Message, long Row, long Column, int Validation)
{
    /// <summary>Describes the failure that the calling thread has just been told of.</summary>
    public static unsafe NativeError Last(KindlingStatus status)
    {
        KindlingError error;
        Native.LastError(&error);
        return new NativeError(
            status, Marshal.PtrToStringUTF8((nint)error.Message)!, error.Row, error.Column, error.Validation);
    }

    /// <summary>The framework's exception for this status.</summary>
    public Exception ToException() => Status switch
    {
        KindlingStatus.InvalidArgument => new ArgumentException(Message),
        KindlingStatus.InvalidData or KindlingStatus.InvalidModel => new InvalidDataException(Message),
        KindlingStatus.Unsupported => new NotSupportedException(Message),
        KindlingStatus.OutOfMemory => new InsufficientMemoryException(Message),
        KindlingStatus.Stopped => new OperationCanceledException(Message),
        _ => new InvalidOperationException(Message),
    };
}
