namespace Kindling.Models;

/// <summary>The most that a model file may hold or declare.</summary>
internal static class ModelLimits
{
    public const int FileBytes = 2_000_000_000;

    /// <summary>Objects and lists within each other. XGBoost's deepest file has ten.</summary>
    public const int Nesting = 32;

    public const int Features = 1 << 28;

    /// <summary>Beyond this many features without names, listings leave out those of which nothing is known.</summary>
    public const int ListedFeatures = 4096;

    public const int Outputs = 1 << 16;

    /// <summary>The numbers that are predicted for one row. Interactions grow as the square of the features.</summary>
    public const int PredictionWidth = 300_000_000;

    /// <summary>Codes from here on are not all exact in float32, and are in no split's set.</summary>
    public const int CategoryCodes = 1 << 24;

    /// <summary>The nodes and category codes that a LightGBM file of this size may be rewritten to.</summary>
    public static long ImportedNodes(int fileBytes) => Math.Clamp(4L * fileBytes, 1 << 20, 1 << 30);
}
