using System.Text;

namespace Kindling.Data.Tests;

/// <summary>Damaged text gives a table or a clear error, and the same one however it is cut into chunks.</summary>
public sealed class MutationTests : FileTest
{
    private const int Mutants = 700;

    private static readonly byte[][] Fragments =
    [
        [0], [0xFF], [0xC3], [0xFF, 0xFE],
        .. "\"~\"\"~,~;~\t~|~\n~\r~\r\n~ ~:~.~-~e~/~#~\\~NA~qid:~sep=~9999999999999999999~\uFFFE".Split('~')
            .Select(Encoding.UTF8.GetBytes),
    ];

    [Theory]
    [InlineData(1, "a,b,c\n1.5,\"x, \"\"y\"\"\nz\",true\r\n-2e3,Zürich,false\n\n,,\n")]
    [InlineData(
        2, "sep=;\nTitle\n\nsum;day;at\n1.234,5;31/01/2024;2024-01-31T10:00:00.5+01:00\n7;1 Feb 2024;1/2/24 1:00 PM\n")]
    [InlineData(3, "1 qid:1 0:1.5 7:2e-3 # note\n0 qid:1 3:1\n2 qid:2 1:-4\n")]
    public void AMutantIsATableOrAClearError(int seed, string original)
    {
        var random = new Random(seed);
        int tables = 0;
        for (int mutant = 0; mutant < Mutants; mutant++)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(original);
            for (int change = random.Next(1, 5); change > 0; change--)
            {
                int start = random.Next(bytes.Length + 1);
                int end = Math.Min(bytes.Length, start + random.Next(3));
                byte[] inserted =
                    random.Next(4) == 0 ? [(byte)random.Next(256)] : Fragments[random.Next(Fragments.Length)];
                bytes = [.. bytes[..start], .. inserted, .. bytes[end..]];
            }

            string path = Write(mutant % 2 == 0 ? "table" : "part-0", bytes);
            object?[]? whole = Outcome(path, 4096);
            Assert.Equal(whole, Outcome(path, random.Next(2, 24)));
            tables += whole is null ? 0 : 1;
        }

        Assert.InRange(tables, Mutants / 50, Mutants - (Mutants / 50));
    }

    private static object?[]? Outcome(string path, int chunkBytes)
    {
        try
        {
            FileTable table = DataFile.Open(path, new ReadOptions { ChunkBytes = chunkBytes, Threads = 1 }).Read();
            return
            [
                .. table.Batches.First().Schema.FieldsList.SelectMany(field => Values(table, field.Name)),
                .. Enumerable.Range(0, (int)table.RowCount).Select(row => table.PlaceOf(row)),
            ];
        }
        catch (DataFileException error)
        {
            Assert.DoesNotContain(error.Message, char.IsControl);
            return null;
        }
    }
}
