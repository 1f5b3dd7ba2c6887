namespace Kindling.Testing;

/// <summary>Where tests and benchmarks find their files.</summary>
public static class Locations
{
    /// <summary>The checkout that this program was built in.</summary>
    public static string Repository { get; } = FindRepository();

    /// <summary>A file or folder under <c>tests/data</c>.</summary>
    public static string TestData(string path) => Path.Combine(Repository, "tests", "data", path);

    /// <summary>
    /// A file in the folder of data that is too large or not ours to commit, or null where it is absent.
    /// <c>KINDLING_SHARED</c> names the folder, which by default is <c>shared</c> beside the checkout.
    /// </summary>
    public static string? Shared(string path)
    {
        string folder = Environment.GetEnvironmentVariable("KINDLING_SHARED") ?? Path.Combine(Repository, "..", "shared");
        string full = Path.GetFullPath(Path.Combine(folder, path));
        return Path.Exists(full) ? full : null;
    }

    private static string FindRepository()
    {
        for (DirectoryInfo? folder = new(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "Solution.sln")))
            {
                return folder.FullName;
            }
        }

        throw new DirectoryNotFoundException($"No folder above {AppContext.BaseDirectory} holds Solution.sln.");
    }
}
