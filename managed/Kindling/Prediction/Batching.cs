using Kindling.Models;

namespace Kindling;

/// <summary>Cuts data into batches that take little memory and little time, so that a caller can stop soon.</summary>
internal static class Batching
{
    // 16 MB: far below the limit of an array.
    private const int MostNumbers = 1 << 22;

    // A step takes about half a nanosecond, so this is some 50 ms.
    private const long StepsPerThread = 100_000_000;

    // The kernels take this many rows at once.
    private const int FewestRowsPerThread = 32;
    private const int SampledTrees = 8;

    /// <summary>The rows of a batch.</summary>
    /// <param name="model">Has the trees.</param>
    /// <param name="trees">Those that are used.</param>
    /// <param name="options">What is predicted, and where.</param>
    /// <param name="width">The numbers for each row.</param>
    public static int Rows(Model model, (int First, int Count) trees, in PredictionOptions options, long width)
    {
        long rows = Math.Max(1, MostNumbers / Math.Max(1, width));
        if (trees.Count == 0 || options.Device != Device.Cpu)
        {
            return (int)rows;
        }

        (PredictionKind kind, int sampled) = (options.Kind, Math.Min(SampledTrees, trees.Count));
        double stepsPerRow = trees.Count * Enumerable.Range(0, sampled)
            .Average(index => Steps(model.Trees[trees.First + (int)((long)index * trees.Count / sampled)], kind));
        double rowsPerThread = Math.Max(FewestRowsPerThread, StepsPerThread / stepsPerRow);
        return (int)Math.Min(rows, rowsPerThread * NativeRuntime.Threads(options.Threads));
    }

    /// <summary>Each batch, with the place of its first row.</summary>
    public static IEnumerable<(Block Block, long FirstRow)> Read(this DMatrix data, int batchRows)
    {
        foreach ((Block block, long firstRow) in data.Read())
        {
            for (long start = 0; start < block.RowCount; start += batchRows)
            {
                int rows = (int)Math.Min(batchRows, block.RowCount - start);
                Block part = rows == block.RowCount ? block : block.Take([.. Enumerable.Range((int)start, rows)]);
                yield return (part, firstRow + start);
            }
        }
    }

    /// <summary>The work of one row in a tree, whose depth is taken to be that of a balanced one.</summary>
    private static double Steps(Tree tree, PredictionKind kind)
    {
        double depth = Math.Log2(tree.NodeCount + 1);
        return kind switch
        {
            PredictionKind.Contributions => tree.NodeCount * depth,
            PredictionKind.Interactions => tree.NodeCount * depth * depth,
            _ => depth,
        };
    }
}
