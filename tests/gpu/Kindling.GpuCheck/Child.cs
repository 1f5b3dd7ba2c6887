using Kindling.GpuCheck.Running;
using Kindling.GpuCheck.Steps;
using Kindling.GpuCheck.Timing;

namespace Kindling.GpuCheck;

/// <summary>
/// This program, started again to do one case. A kernel that faults spoils the GPU for its whole process, and one that
/// hangs ends only with it.
/// </summary>
internal static class Child
{
    public const string Verb = "--child";

    /// <summary>Starts the line that says why a case did not pass.</summary>
    public const string CausePrefix = "error: ";

    /// <summary>The status of a case that this machine cannot run.</summary>
    public const int Unavailable = 77;

    public static Command Command(Settings settings, params string[] work) =>
        new(Environment.ProcessPath!, [Verb, $"{settings.UsesGpu}", $"{settings.Small}", .. work]);

    public static int Serve(string[] request)
    {
        var settings = new Settings(bool.Parse(request[0]), bool.Parse(request[1]));
        try
        {
            Action work = request[2..] switch
            {
                [nameof(Probe)] => () => Probe.Describe(settings),
                [nameof(CompareStep), string check] => () => CompareStep.Compare(settings, check),
                [nameof(TwoRanks), .. string[] role] => () => TwoRanks.Run(settings, role),
                [nameof(Job), string name] => () => Race.Run(Job.Named(name, settings), settings),
                _ => throw new ArgumentException($"There is no case '{string.Join(' ', request)}'."),
            };
            work();
            return 0;
        }
        catch (Exception error)
        {
            if (error is not (CheckException or UnavailableException or DeviceException))
            {
                Console.WriteLine(error);
            }

            Console.WriteLine(CausePrefix + error.Message.ReplaceLineEndings(" "));
            return error is UnavailableException ? Unavailable : 1;
        }
    }
}

/// <summary>A result is not what it must be.</summary>
internal sealed class CheckException(string message) : Exception(message);

/// <summary>This machine lacks what a case needs.</summary>
internal sealed class UnavailableException(string message) : Exception(message);
