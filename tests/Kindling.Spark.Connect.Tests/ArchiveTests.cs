using System.Formats.Tar;
using System.IO.Compression;

namespace Kindling.Spark.Connect.Tests;

public sealed class ArchiveTests : IDisposable
{
    private readonly StandInApplication _application = new();

    public void Dispose() => _application.Dispose();

    [Theory]
    [InlineData(false, "libkindling.so")]
    [InlineData(true, "libkindling_cuda.so")]
    public void AnArchiveHoldsARunnableWorkerAndOneLibrary(bool usesGpus, string library)
    {
        WorkerArchive archive = Assert.Single(WorkerArchive.Pack([_application.Folder], usesGpus));

        using var tar = new TarReader(new GZipStream(new MemoryStream(archive.Content), CompressionMode.Decompress));
        foreach (string name in new[] { "kindling-worker", library })
        {
            TarEntry entry = tar.GetNextEntry()!;
            Assert.Equal(name, entry.Name);
            Assert.True(entry.Mode.HasFlag(UnixFileMode.UserExecute | UnixFileMode.OtherExecute));
            Assert.EndsWith($"/{name}", new StreamReader(entry.DataStream!).ReadToEnd());
        }

        Assert.Null(tar.GetNextEntry());
    }

    [Fact]
    public void TheSameFilesGiveTheSameArchiveWhereverAndWheneverTheyWereWritten()
    {
        using var other = new StandInApplication();
        File.SetLastWriteTimeUtc(
            Path.Combine(other.Folder, "kindling-executor/linux-x64/kindling-worker"), DateTime.UnixEpoch);

        Assert.Equal(
            WorkerArchive.Pack([_application.Folder], usesGpus: false)[0].Content,
            WorkerArchive.Pack([other.Folder], usesGpus: false)[0].Content);
    }

    [Fact]
    public void EachKindOfExecutorHasAnArchiveOfItsOwn()
    {
        _application.Add("kindling-executor/linux-arm64/kindling-worker");
        _application.Add("kindling-executor/linux-arm64/libkindling.so");

        List<WorkerArchive> archives = WorkerArchive.Pack([_application.Folder], usesGpus: false);

        Assert.Equal(["x86_64", "aarch64"], archives.Select(archive => archive.Machine));
        Assert.NotEqual(archives[0].Program, archives[1].Program);
    }

    [Theory]
    [InlineData("runtimes", "Add the package Kindling.Cuda")]
    [InlineData("kindling-executor", "deploy that folder with the application")]
    public void AMissingFileIsNamedWithItsRemedy(string missing, string remedy)
    {
        Directory.Delete(Path.Combine(_application.Folder, missing), recursive: true);

        FileNotFoundException error =
            Assert.Throws<FileNotFoundException>(() => WorkerArchive.Pack([_application.Folder], usesGpus: true));

        Assert.Contains(remedy, error.Message);
    }
}
