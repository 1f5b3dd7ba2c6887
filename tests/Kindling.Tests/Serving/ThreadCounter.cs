using System.Globalization;
using Kindling.Tests.Support;

namespace Kindling.Tests.Serving;

/// <summary>This assembly as a program, which asks training for some threads and prints how many it ran.</summary>
internal static class ThreadCounter
{
    public static void Main(string[] arguments)
    {
        // A new thread inherits its maker's name.
        const string Name = "training";
        int count = 0;
        var training = new TrainingOptions { ShouldStop = _ => (count = CountThreads(Name)) > 0 };
        var options = new BoosterOptions { Threads = int.Parse(arguments[0], CultureInfo.InvariantCulture) };
        var thread = new Thread(() => Toy.Make().Dense().Train(options, 1, training).Dispose()) { Name = Name };
        thread.Start();
        thread.Join();
        Console.Write(count);
    }

    private static int CountThreads(string name) => Directory.GetDirectories("/proc/self/task").Count(task =>
    {
        try
        {
            return File.ReadAllText(Path.Combine(task, "comm")).TrimEnd() == name;
        }
        catch (IOException)
        {
            // Another thread ended after it was listed.
            return false;
        }
    });
}
