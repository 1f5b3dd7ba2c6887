using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.InteropServices;

namespace Kindling.Interop;

/// <summary>
/// Finds the native library, and says what to do when it cannot be loaded. The C ABI may change with any version, so a
/// library of another version counts as one that cannot be loaded.
/// </summary>
internal static class LibraryResolver
{
    public const string Name = "libkindling";

    /// <summary>The environment variable that names a build of the library to load in place of the usual one.</summary>
    public const string PathVariable = "KINDLING_NATIVE_LIBRARY";

    private static readonly Lazy<nint> Library = new(
        () => Load(Environment.GetEnvironmentVariable(PathVariable), Folders(), Platform, Version),
        LazyThreadSafetyMode.PublicationOnly);

    private static readonly string[] ReleasedPlatforms = ["linux-x64", "linux-arm64", "win-x64"];

    /// <summary>The version of these bindings, as <c>kindling_version</c> spells it.</summary>
    public static string Version => typeof(LibraryResolver).Assembly.GetName().Version!.ToString(3);

    /// <summary>The portable runtime identifier. A distribution's own build of .NET reports another.</summary>
    public static string Platform
    {
        get
        {
            string reported = RuntimeInformation.RuntimeIdentifier;
            bool musl = reported.Contains("musl") || reported.Contains("alpine");
            string? system = OperatingSystem.IsWindows() ? "win"
                : OperatingSystem.IsMacOS() ? "osx"
                : OperatingSystem.IsLinux() ? (musl ? "linux-musl" : "linux")
                : null;
            return system is null ? reported : $"{system}-{RuntimeInformation.ProcessArchitecture}".ToLowerInvariant();
        }
    }

    private static string Extension =>
        OperatingSystem.IsWindows() ? ".dll" : OperatingSystem.IsMacOS() ? ".dylib" : ".so";

    private static string FileName => Name + Extension;

    private static string CudaFileName => $"{Name}_cuda{Extension}";

    public static nint Resolve(string name, Assembly assembly, DllImportSearchPath? searchPath) =>
        name == Name ? Library.Value : 0;

    /// <summary>Loads the chosen library, or else the first in the folders that can be loaded.</summary>
    /// <exception cref="DllNotFoundException">None can.</exception>
    public static nint Load(string? chosenPath, string[] folders, string platform, string version)
    {
        // A chosen library, or Kindling.Cuda's, stands alone, so that a fault in it is not hidden.
        if (!string.IsNullOrEmpty(chosenPath))
        {
            return LoadFirst([Path.GetFullPath(chosenPath)], platform, version, $"Correct or unset {PathVariable}.");
        }

        if (folders.Select(folder => Path.Combine(folder, CudaFileName)).FirstOrDefault(File.Exists) is { } cudaBuild)
        {
            const string advice = "It comes from the package Kindling.Cuda or Kindling.Cli.Cuda. " +
                "To use the CPU, remove the first, or install Kindling.Cli in place of the second.";
            return LoadFirst([cudaBuild], platform, version, advice);
        }

        string[] paths = [.. folders.Select(folder => Path.Combine(folder, FileName)).Distinct()];
        return LoadFirst(paths, platform, version, Advice(platform, paths.Any(File.Exists)));
    }

    [UnconditionalSuppressMessage("SingleFile", "IL3000", Justification = "An empty location is handled.")]
    private static string[] Folders()
    {
        // The host lists the folders of packages' native assets. A plug-in's are beside its assemblies.
        string hostFolders = AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "";
        string ownFolder = Path.GetDirectoryName(typeof(LibraryResolver).Assembly.Location) ?? AppContext.BaseDirectory;

        // A script's host, such as F# Interactive, loads the assembly from lib/FRAMEWORK in the unpacked package.
        string[] package = Directory.GetParent(ownFolder) is { Name: "lib", Parent: { } root } ? [root.FullName] : [];
        return
        [
            AppContext.BaseDirectory,
            ownFolder,
            .. package.Prepend(ownFolder).Select(folder => Path.Combine(folder, "runtimes", Platform, "native")),
            .. hostFolders.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries),
        ];
    }

    private static string Advice(string platform, bool found)
    {
        string ownBuild = $"build it from Kindling's source, and set {PathVariable} to its path.";
        if (!ReleasedPlatforms.Contains(platform))
        {
            return $"The package Kindling.Interop is released for {string.Join(", ", ReleasedPlatforms)}. " +
                $"For {platform}, {ownBuild}";
        }

        return found
            ? "It is damaged, or was built for another system or version. " +
                $"Take it from this release of the package Kindling.Interop, or {ownBuild}"
            : $"Deploy runtimes/{platform}/native/{FileName} with the application, from the package " +
                $"Kindling.Interop, which Kindling depends on. If that was packed without it, {ownBuild}";
    }

    private static nint LoadFirst(string[] paths, string platform, string version, string advice)
    {
        List<string> failures = [];
        foreach (string path in paths)
        {
            try
            {
                return LoadVersion(path, version);
            }
            catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
            {
                // The loader's own reason, such as a missing dependency, is the last line.
                string reason = File.Exists(path) ? error.Message.Trim().Split('\n')[^1] : "no such file";
                failures.Add($"{path} ({reason})");
            }
        }

        throw new DllNotFoundException($"Kindling's native library could not be loaded on {platform}. " +
            $"Tried: {string.Join("; ", failures)}. {advice}");
    }

    private static nint LoadVersion(string path, string version)
    {
        nint library = NativeLibrary.Load(path);
        string? found = VersionOf(library);
        if (found == version)
        {
            return library;
        }

        NativeLibrary.Free(library);
        throw new BadImageFormatException(found is null
            ? "it is not Kindling's library"
            : $"it is version {found}, but this program needs version {version}");
    }

    // The generated import would come back to this resolver, so the export is called directly.
    private static unsafe string? VersionOf(nint library) =>
        NativeLibrary.TryGetExport(library, "kindling_version", out nint export)
            ? Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)export)())
            : null;
}
