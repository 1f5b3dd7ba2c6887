using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Kindling.Benchmarks;

/// <summary>Runs the scripts of peers that have only a Python interface.</summary>
internal static class Python
{
    private static readonly string Program =
        Environment.GetEnvironmentVariable("KINDLING_PYTHON") ?? "/usr/bin/python3";

    /// <summary>What a script beside this program prints, or null if it fails.</summary>
    public static string? Run(string script, int threads, params string[] arguments)
    {
        if (!File.Exists(Program))
        {
            return null;
        }

        var start = new ProcessStartInfo(Program, [Path.Combine(AppContext.BaseDirectory, script), .. arguments])
        {
            RedirectStandardOutput = true,
            Environment = { ["OMP_NUM_THREADS"] = $"{threads}", ["OPENBLAS_NUM_THREADS"] = $"{threads}" },
        };
        using Process python = Process.Start(start)!;
        string output = python.StandardOutput.ReadToEnd();
        python.WaitForExit();
        return python.ExitCode == 0 ? output : null;
    }

    /// <summary>Writes some arrays end to end in a temporary file, for as long as a script needs its path.</summary>
    public static TResult WithFile<TResult>(float[][] arrays, Func<string, TResult> use)
    {
        string path = Path.GetTempFileName();
        try
        {
            using (FileStream file = File.OpenWrite(path))
            {
                Array.ForEach(arrays, values => file.Write(MemoryMarshal.AsBytes(values.AsSpan())));
            }

            return use(path);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
