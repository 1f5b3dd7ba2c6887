using System.Runtime.InteropServices;
using Kindling.Interop;

namespace Kindling.Tests.Serving;

public sealed class LoadingTests : IDisposable
{
    private static readonly string Working = Directory.GetFiles(AppContext.BaseDirectory, "libkindling.*").Single();

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    private string Library => Path.Combine(_folder, Path.GetFileName(Working));

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void AnAbsentLibraryIsTracedToItsPackage()
    {
        string message = Failure(null, [_folder], "linux-arm64");

        Assert.Contains($"on linux-arm64. Tried: {Library} (no such file).", message);
        Assert.Contains("Deploy runtimes/linux-arm64/native/libkindling.", message);
        Assert.Contains("the package Kindling.Interop", message);
    }

    [Fact]
    public void ADamagedLibraryIsNotCalledAbsent()
    {
        File.WriteAllText(Library, "not a library");

        string message = Failure(null, [_folder], "win-x64");

        Assert.Contains($"{Library} (", message);
        Assert.Contains("It is damaged, or was built for another system or version.", message);
        Assert.DoesNotMatch("no such file|Deploy", message);
    }

    [Fact]
    public void AnUnreleasedPlatformIsToldToBuildItsOwn() =>
        Assert.EndsWith(
            "For linux-musl-x64, build it from Kindling's source, and set KINDLING_NATIVE_LIBRARY to its path.",
            Failure(null, [_folder], "linux-musl-x64"));

    [Fact]
    public void ALaterFolderServesWhenAnEarlierOneCannot()
    {
        File.WriteAllText(Library, "not a library");

        nint loaded = LibraryResolver.Load(
            null, [_folder, AppContext.BaseDirectory], LibraryResolver.Platform, LibraryResolver.Version);

        Assert.True(NativeLibrary.TryGetExport(loaded, "kindling_version", out _));
    }

    [Fact]
    public void AWorkingLibraryDoesNotHideAWrongChoice() =>
        Assert.EndsWith(
            $"Tried: {Library} (no such file). Correct or unset KINDLING_NATIVE_LIBRARY.",
            Failure(Library, [AppContext.BaseDirectory], "linux-x64"));

    [Fact]
    public void AWorkingLibraryDoesNotHideADamagedCudaBuild()
    {
        File.WriteAllText(Path.Combine(_folder, $"libkindling_cuda{Path.GetExtension(Working)}"), "not a library");

        Assert.Contains("the package Kindling.Cuda", Failure(null, [AppContext.BaseDirectory, _folder], "linux-x64"));
    }

    [Fact]
    public void ALibraryOfAnotherVersionIsRefusedWhereverItIsFound()
    {
        string refusal = $"(it is version {NativeRuntime.Version}, but this program needs version 9.8.7)";
        string cudaBuild = Path.Combine(_folder, $"libkindling_cuda{Path.GetExtension(Working)}");
        File.Copy(Working, cudaBuild);

        Assert.Contains($"{Working} {refusal}", Failure(null, [AppContext.BaseDirectory], "linux-x64", "9.8.7"));
        Assert.Contains($"{Working} {refusal}", Failure(Working, [], "linux-x64", "9.8.7"));
        Assert.Contains($"{cudaBuild} {refusal}", Failure(null, [_folder], "linux-x64", "9.8.7"));
    }

    [Fact]
    public void AnotherProductsLibraryIsRefused()
    {
        string other = Directory.GetFiles(
            RuntimeEnvironment.GetRuntimeDirectory(), $"*Compression.Native{Path.GetExtension(Working)}").Single();

        Assert.Contains($"{other} (it is not Kindling's library)", Failure(other, [], "linux-x64"));
    }

    [Fact]
    public void TheBindingsHaveNoPublicType() => Assert.Empty(typeof(LibraryResolver).Assembly.GetExportedTypes());

    private static string Failure(string? chosenPath, string[] folders, string platform, string? version = null) =>
        Assert.Throws<DllNotFoundException>(
            () => LibraryResolver.Load(chosenPath, folders, platform, version ?? LibraryResolver.Version)).Message;
}
