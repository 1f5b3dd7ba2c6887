using System.ComponentModel;
using System.Runtime.InteropServices;
using Kindling.Cli.Launch;
using Kindling.GpuCheck.Running;

namespace Kindling.GpuCheck.Steps;

internal sealed class NcclStep() : Step(3, "NCCL sums histograms", share: 1)
{
    public override IEnumerable<Case> ListCases(Settings settings, CancellationToken stop)
    {
        string searchPath = Environment.GetEnvironmentVariable("LD_LIBRARY_PATH") ?? "";
        var variables = new Dictionary<string, string>
        {
            ["KINDLING_NCCL"] = FindLibrary(stop),
            ["NCCL_DEBUG"] = Environment.GetEnvironmentVariable("NCCL_DEBUG") ?? "WARN",

            // No traffic leaves the machine.
            ["NCCL_NET"] = "Socket",
            ["NCCL_SOCKET_IFNAME"] = "lo",

            // Workers prove their secret with OpenSSL, which the machine may lack.
            ["LD_LIBRARY_PATH"] = $"{Settings.PathOf("openssl")}:{searchPath}".TrimEnd(':'),
        };
        Case[] cases =
        [
            NativeTests.CaseOf("one rank", $"{NativeTests.NcclSuite}.*"),
            new("two ranks give the CPU's model", TwoRanks.Command(settings, killsPeer: false)) { Reports = true },
            new("a rank ends when its peer is killed", TwoRanks.Command(settings, killsPeer: true)),
        ];
        return cases.Select(one => one with { Command = one.Command with { Variables = variables } });
    }

    // The one that the tool would load. Or else PyTorch's, since a rented machine often has no other.
    private static string FindLibrary(CancellationToken stop)
    {
        string library = Nccl.Library ?? throw new UnavailableException("KINDLING_NCCL is off.");
        if (Environment.GetEnvironmentVariable("KINDLING_NCCL") is [_, ..] || NativeLibrary.TryLoad(library, out _))
        {
            return library;
        }

        string? package = FindPythonPackage(stop);
        return package is not null
            ? Path.Combine(package, "lib", library)
            : throw new UnavailableException(
                $"Neither the system nor python3 has {library}. Set KINDLING_NCCL to its path.");
    }

    private static string? FindPythonPackage(CancellationToken stop)
    {
        const string PrintFolders = "import nvidia.nccl; print(*nvidia.nccl.__path__, sep='\\n')";
        try
        {
            Exit exit = new Command("python3", "-c", PrintFolders).Run(stop);
            return exit.Status == 0 ? exit.Lines.FirstOrDefault(Directory.Exists) : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
