using System.Runtime.InteropServices;

namespace Kindling.Cli.Launch;

/// <summary>The NCCL that the tool's workers load.</summary>
internal static class Nccl
{
    private const string Variable = "KINDLING_NCCL";

    // As the native library requires.
    private static readonly Version Oldest = new(2, 17);

    private delegate int GetVersion(out int code);

    /// <summary>A name or a path, or null if histograms go through the host.</summary>
    public static string? Library => Environment.GetEnvironmentVariable(Variable) switch
    {
        _ when !OperatingSystem.IsLinux() => null,
        "off" => null,
        null or "" => "libnccl.so.2",
        string name => name,
    };

    public static string Describe()
    {
        if (Library is not { } library)
        {
            return "off, so histograms go through the host";
        }

        if (!NativeLibrary.TryLoad(library, out nint handle))
        {
            return $"{library} cannot be opened";
        }

        if (!NativeLibrary.TryGetExport(handle, "ncclGetVersion", out nint function)
            || Marshal.GetDelegateForFunctionPointer<GetVersion>(function)(out int code) != 0)
        {
            return $"{library} is not NCCL";
        }

        // Before 2.9, the minor version had one digit.
        int major = code < 10_000 ? 1000 : 10_000;
        var version = new Version(code / major, code % major / 100, code % 100);
        return $"{library} is version {version}{(version < Oldest ? $", but {Oldest} or later is needed" : "")}";
    }
}
