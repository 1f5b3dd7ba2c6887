using Kindling.Testing;

namespace Kindling.Generator.Tests;

public class BindingsTests
{
    [Fact]
    public void TheCommittedBindingsMatchTheHeader()
    {
        static string Read(string path) => File.ReadAllText(Path.Combine(Locations.Repository, path));

        Assert.True(
            Read(Bindings.OutputPath) == Bindings.Generate(Read(Bindings.HeaderPath)),
            "The bindings are stale. Run: dotnet run --project bindings/Generator");
    }

    [Fact]
    public void EachCommentStaysWithItsDeclaration()
    {
        string code = Bindings.Generate("""
            #include <stdint.h>
            /* A pair. */
            typedef struct KindlingPair {
              int32_t first_part; /* below 2 */
              const int64_t* second_part;
            } KindlingPair;
            """);

        Assert.Contains(
            """
            /// <summary>A pair.</summary>
            internal unsafe struct KindlingPair
            {
                /// <summary>below 2</summary>
                public int FirstPart;
                public long* SecondPart;
            }
            """,
            code);
    }

    [Fact]
    public void ATypeWhoseSizeDependsOnThePlatformIsRefused() =>
        Assert.Throws<NotSupportedException>(() => Bindings.Generate("long kindling_count(void);"));
}
