using System.Diagnostics;
using System.Runtime.Versioning;
using Kindling.Models;

namespace Kindling.Tests.Models;

public sealed class AtomicFileTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("kindling").FullName;

    public AtomicFileTests() => File.WriteAllText(Target, "old");

    private string Target => Path.Combine(_folder, "model.json");

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void TheOldFileIsWholeUntilTheNewOneIs()
    {
        AtomicFile.Write(Target, stream =>
        {
            WriteNew(stream);
            stream.Flush();

            // This is what a process that died here would leave.
            Assert.Equal("old", File.ReadAllText(Target));
        });
        AssertOnlyTargetHolds("new");
    }

    [Fact]
    public void AFullDiskLeavesTheOldFileAndNoOther()
    {
        Assert.Throws<IOException>(() => AtomicFile.Write(Target, stream =>
        {
            stream.Write(new byte[100_000]);
            throw new IOException("No space left on device");
        }));
        AssertOnlyTargetHolds("old");
    }

    [Fact]
    public void AnEmptyFileIsReplacedLikeAnyOther()
    {
        File.WriteAllText(Target, "");
        Assert.Throws<IOException>(() => AtomicFile.Write(Target, stream =>
        {
            WriteNew(stream);
            throw new IOException("No space left on device");
        }));
        AssertOnlyTargetHolds("");
    }

    [Fact]
    public void SavesAtOnceLeaveOneWholeFile()
    {
        Parallel.For(0, 16, index => AtomicFile.Write(Target, WriteNew));
        AssertOnlyTargetHolds("new");
    }

    [Fact]
    public void AFolderOrAMissingFolderIsNamed()
    {
        string lost = Path.Combine(_folder, "absent", "model.json");
        Assert.All([_folder, lost], path => Assert.Contains(
            $"'{path}'",
            Assert.ThrowsAny<IOException>(() => AtomicFile.Write(path, WriteNew)).Message,
            StringComparison.Ordinal));
        AssertOnlyTargetHolds("old");
    }

    [Theory]
    [InlineData("model.UBJ", null, 'L')]
    [InlineData("model.bin", null, '"')]
    [InlineData("model.json", ModelFormat.Ubjson, 'L')]
    public void TheNameChoosesTheFormatUnlessOneIsGiven(string name, ModelFormat? format, char secondByte)
    {
        string path = Path.Combine(_folder, name);
        ModelFile.Save(ModelSamples.Chain(1), path, format);
        Assert.Equal(secondByte, (char)File.ReadAllBytes(path)[1]);
        Assert.Single(ModelFile.Load(path).Trees);
    }

    [SkippableTheory]
    [SupportedOSPlatform("linux")]
    [InlineData("model.json")]
    [InlineData("not-yet.json")]
    public void ALinkStaysALink(string destination)
    {
        string link = File.CreateSymbolicLink(Path.Combine(_folder, "latest.json"), destination).FullName;
        AtomicFile.Write(link, WriteNew);
        Assert.Equal(destination, new FileInfo(link).LinkTarget);
        Assert.Equal("new", File.ReadAllText(Path.Combine(_folder, destination)));
    }

    [SkippableFact]
    [SupportedOSPlatform("linux")]
    public void PermissionsAreKept()
    {
        const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupWrite;
        File.SetUnixFileMode(Target, Mode);
        AtomicFile.Write(Target, WriteNew);
        Assert.Equal(Mode, File.GetUnixFileMode(Target));
    }

    [SkippableFact]
    [SupportedOSPlatform("linux")]
    public async Task APipeIsWrittenToAndNotReplaced()
    {
        string pipe = Path.Combine(_folder, "pipe");
        using (var maker = Process.Start("mkfifo", [pipe]))
        {
            await maker.WaitForExitAsync();
        }

        Task<string> read = Task.Run(() => File.ReadAllText(pipe));
        AtomicFile.Write(pipe, WriteNew);
        Assert.Equal("new", await read);
        Assert.Equal(0, new FileInfo(pipe).Length);
    }

    [SkippableFact]
    [SupportedOSPlatform("linux")]
    public void AnOpenDescriptorIsAppendedTo()
    {
        using (var handle = File.OpenHandle(Target, FileMode.Append, FileAccess.Write, FileShare.ReadWrite))
        {
            AtomicFile.Write($"/dev/fd/{handle.DangerousGetHandle()}", WriteNew);
        }

        AssertOnlyTargetHolds("oldnew");
    }

    private static void WriteNew(Stream stream) => stream.Write("new"u8);

    private void AssertOnlyTargetHolds(string text)
    {
        Assert.Equal([Target], Directory.GetFileSystemEntries(_folder));
        Assert.Equal(text, File.ReadAllText(Target));
    }
}
