using System.IO.Compression;

namespace Kindling.Benchmarks.Workloads;

/// <summary>Zalando Research's 60,000 training images of clothes, where Debian installs them.</summary>
internal static class FashionMnist
{
    private const string Folder = "/usr/share/datasets/fashion-mnist";
    private const int Pixels = 28 * 28;

    public static string? Absence => Directory.Exists(Folder)
        ? null
        : "Debian's dataset-fashion-mnist is not installed";

    public static Split Load(int? trainingRows)
    {
        byte[] images = ReadIdx("train-images-idx3-ubyte.gz", dimensions: 3);
        byte[] labels = ReadIdx("train-labels-idx1-ubyte.gz", dimensions: 1);
        int rows = Math.Min(labels.Length, Split.RowsFor(trainingRows ?? labels.Length));
        return Split.Build(rows, Pixels, (row, values) =>
        {
            for (int pixel = 0; pixel < Pixels; pixel++)
            {
                values[pixel] = images[(row * Pixels) + pixel];
            }

            return labels[row];
        });
    }

    // An IDX file is a 32-bit magic number, a 32-bit size for each dimension, and then the bytes.
    private static byte[] ReadIdx(string name, int dimensions)
    {
        using var file = new GZipStream(File.OpenRead(Path.Combine(Folder, name)), CompressionMode.Decompress);
        using var bytes = new MemoryStream();
        file.ReadExactly(new byte[sizeof(int) * (1 + dimensions)]);
        file.CopyTo(bytes);
        return bytes.ToArray();
    }
}
