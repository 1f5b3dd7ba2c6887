using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

[assembly: DisableRuntimeMarshalling]

namespace Kindling.Interop;

/// <summary>The functions of kindling.h.</summary>
internal static partial class Native
{
    static Native() => NativeLibrary.SetDllImportResolver(typeof(Native).Assembly, LibraryResolver.Resolve);
}
