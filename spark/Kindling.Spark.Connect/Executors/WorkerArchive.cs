using System.Formats.Tar;
using System.IO.Compression;
using System.Runtime.InteropServices;

namespace Kindling.Spark.Connect;

/// <summary>The worker and its native library for one kind of Linux executor, as a <c>.tar.gz</c>.</summary>
/// <param name="Machine">The executor's <c>uname -m</c>.</param>
/// <param name="Content">The archive. The same files give the same bytes.</param>
internal sealed record WorkerArchive(string Machine, byte[] Content)
{
    private const string Root = "kindling-executor";
    private const string Worker = "kindling-worker";
    private const string CpuLibrary = "libkindling.so";
    private const string CudaLibrary = "libkindling_cuda.so";
    private const UnixFileMode Runnable = (UnixFileMode)0b111_101_101;

    private static readonly (string Runtime, string Machine, Architecture Architecture)[] Platforms =
        [("linux-x64", "x86_64", Architecture.X64), ("linux-arm64", "aarch64", Architecture.Arm64)];

    private readonly string _folder = $"kindling-{Artifacts.Hash(Content)}";

    /// <summary>The artifact's name, which tells Spark to unpack it into the folder after the #.</summary>
    public string Name => $"archives/{_folder}.tar.gz#{_folder}";

    /// <summary>The worker's path on an executor, from the folder of uploaded files.</summary>
    public string Program => $"{_folder}/{Worker}";

    /// <summary>Where the application's files may be. A single-file program unpacks some elsewhere.</summary>
    public static string[] ApplicationFolders()
    {
        string hostFolders = AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "";
#pragma warning disable IL3000 // The location is empty in a single-file program, which is handled.
        string ownFolder = Path.GetDirectoryName(typeof(WorkerArchive).Assembly.Location) ?? AppContext.BaseDirectory;
#pragma warning restore IL3000
        return
        [
            AppContext.BaseDirectory,
            ownFolder,
            .. hostFolders.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries),
        ];
    }

    /// <summary>An archive for each kind of executor that the application has the files for.</summary>
    /// <exception cref="FileNotFoundException">It has them for none.</exception>
    public static List<WorkerArchive> Pack(IReadOnlyList<string> folders, bool usesGpus)
    {
        string libraryName = usesGpus ? CudaLibrary : CpuLibrary;
        List<WorkerArchive> archives = [];
        bool hasWorker = false;
        foreach ((string runtime, string machine, Architecture architecture) in Platforms)
        {
            // NuGet puts a package's native files under runtimes/, or at the top when it builds for one system.
            string own = Path.Combine(Root, runtime);
            string[] places = OperatingSystem.IsLinux() && RuntimeInformation.ProcessArchitecture == architecture
                ? [own, Path.Combine("runtimes", runtime, "native"), ""]
                : [own, Path.Combine("runtimes", runtime, "native")];
            string? worker = Find(folders, [own], Worker);
            hasWorker |= worker is not null;
            if (worker is not null && Find(folders, places, libraryName) is { } library)
            {
                archives.Add(new WorkerArchive(machine, Compress(worker, library)));
            }
        }

        string expected = Path.Combine(folders[0], Root, Platforms[0].Runtime);
        return archives.Count > 0 ? archives : throw new FileNotFoundException(hasWorker && usesGpus
            ? $"device=cuda needs {CudaLibrary} for the executors. Add the package Kindling.Cuda, or copy its Linux " +
                $"library to {expected}."
            : $"Spark's executors need {Worker} and {libraryName}, but they are not in {expected}. The package " +
                "Kindling.Spark.Connect puts them there: deploy that folder with the application.");
    }

    private static string? Find(IEnumerable<string> folders, string[] places, string name) =>
        places.SelectMany(place => folders.Select(folder => Path.Combine(folder, place, name)))
            .FirstOrDefault(File.Exists);

    private static byte[] Compress(params string[] paths)
    {
        using var content = new MemoryStream();
        using (var tar = new TarWriter(new GZipStream(content, CompressionLevel.Fastest)))
        {
            foreach (string path in paths)
            {
                // The mode is set here, since neither NuGet nor Windows keeps a file's run bit.
                using FileStream file = File.OpenRead(path);
                tar.WriteEntry(new UstarTarEntry(TarEntryType.RegularFile, Path.GetFileName(path))
                {
                    DataStream = file,
                    Mode = Runnable,
                    ModificationTime = new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero),
                });
            }
        }

        return content.ToArray();
    }
}
