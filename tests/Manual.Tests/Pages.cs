using Kindling.Testing;

namespace Manual.Tests;

/// <summary>The Markdown pages, by their paths in the checkout: today's manual, and the examples of 0.1.0's.</summary>
internal static class Pages
{
    // CONTRIBUTING.md is left out, because it quotes the inside of the product and not its use.
    public static IEnumerable<string> All => new DirectoryInfo(Locations.Repository).EnumerateDirectories()
        .Where(folder => folder.Name is not ("artifacts" or ".git"))
        .SelectMany(Within)
        .Append("README.md");

    public static IEnumerable<string> OfFirstRelease => Within(new DirectoryInfo(Locations.TestData("manual-0.1")));

    public static string Read(string page) => File.ReadAllText(Path.Combine(Locations.Repository, page));

    private static IEnumerable<string> Within(DirectoryInfo folder) =>
        folder.EnumerateFiles("*.md", SearchOption.AllDirectories)
            .Select(page => Path.GetRelativePath(Locations.Repository, page.FullName).Replace('\\', '/'));
}
