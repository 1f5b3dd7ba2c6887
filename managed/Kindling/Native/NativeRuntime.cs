using System.Runtime.InteropServices;
using Kindling.Interop;

namespace Kindling;

/// <summary>Facts about the native library in this process.</summary>
public static unsafe class NativeRuntime
{
    /// <summary>The native library's version.</summary>
    public static string Version => Marshal.PtrToStringUTF8((nint)Native.Version())!;

    /// <summary>
    /// The kernels in use: <c>portable</c>, <c>avx2</c>, <c>avx512</c> or <c>neon</c>. They never change a result.
    /// </summary>
    public static string InstructionSet
    {
        get
        {
            KindlingInstructionSet resolved;
            Native.ResolveInstructionSet(KindlingInstructionSet.Automatic, &resolved).ThrowIfFailed();
            return resolved.ToString().ToLowerInvariant();
        }
    }

    /// <summary>
    /// The threads for a request, where zero or less asks for all that a container's CPU quota allows.
    /// </summary>
    internal static int Threads(int requested) => requested > 0 ? requested : Environment.ProcessorCount;
}
