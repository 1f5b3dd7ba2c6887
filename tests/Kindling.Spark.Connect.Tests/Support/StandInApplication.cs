namespace Kindling.Spark.Connect.Tests;

/// <summary>An application's folder, with a few bytes in place of the worker and the native libraries.</summary>
internal sealed class StandInApplication : IDisposable
{
    public StandInApplication()
    {
        Add("kindling-executor/linux-x64/kindling-worker");
        Add("kindling-executor/linux-x64/libkindling.so");
        Add("runtimes/linux-x64/native/libkindling_cuda.so");
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("kindling-application-").FullName;

    /// <summary>Writes a file that holds its own path.</summary>
    public void Add(string path)
    {
        string file = Path.Combine(Folder, path);
        Directory.CreateDirectory(Path.GetDirectoryName(file)!);
        File.WriteAllText(file, path);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
