using System.Diagnostics;

namespace Kindling.Testing;

public static class Signals
{
    /// <summary>Sends a signal by its name, such as <c>TERM</c>. .NET itself can send only <c>KILL</c>.</summary>
    public static void Send(string name, int processId)
    {
        using Process kill = Process.Start("sh", ["-c", $"kill -{name} {processId}"]);
        kill.WaitForExit();
    }
}
