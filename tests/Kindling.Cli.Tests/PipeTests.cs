using System.IO.Pipes;
using Kindling.Data;

namespace Kindling.Cli.Tests;

public sealed class PipeTests
{
    [SkippableFact]
    public async Task APipeTooLargeForMemoryCanBeReadTwice()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no /dev/fd.");
        const int Rows = 20_000;
        using var pipe = new AnonymousPipeServerStream(PipeDirection.Out);
        using var readingEnd = pipe.ClientSafePipeHandle;
        string path = $"/dev/fd/{pipe.GetClientHandleAsString()}";
        Task<DataFile> opening = Task.Run(() => DataFile.Open(path));
        using (var writer = new StreamWriter(pipe))
        {
            await writer.WriteLineAsync("row,padding");
            for (int row = 0; row < Rows; row++)
            {
                await writer.WriteLineAsync($"{row},{new string('x', 1000)}");
            }
        }

        DataFile file = await opening;

        IEnumerable<double> Read() => NumbersOf(file.Read([new("row")]));
        static IEnumerable<double> NumbersOf(FileTable table) => table.Batches.SelectMany(batch =>
            ((Apache.Arrow.DoubleArray)batch.Column(0)).Values.ToArray());

        double[] expected = [.. Enumerable.Range(0, Rows).Select(row => (double)row)];
        Assert.Equal(expected, Read());
        Assert.Equal(expected, Read());
    }
}
