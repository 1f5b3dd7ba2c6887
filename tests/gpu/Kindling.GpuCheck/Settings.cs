namespace Kindling.GpuCheck;

/// <summary>What every case must know of the run.</summary>
internal sealed record Settings(bool UsesGpu, bool Small)
{
    /// <summary>A file of the archive.</summary>
    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, name);
}
