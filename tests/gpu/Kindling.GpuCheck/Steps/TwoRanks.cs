using System.Diagnostics;
using System.Globalization;
using Kindling.Benchmarks.Libraries;
using Kindling.Benchmarks.Workloads;
using Kindling.Cli.Launch;
using Kindling.Distributed;
using Kindling.GpuCheck.Running;

namespace Kindling.GpuCheck.Steps;

/// <summary>Two processes that train on half of a table each. Rank 0 starts rank 1, and judges.</summary>
internal sealed class TwoRanks(Settings settings, bool killsPeer)
{
    private const string SecretVariable = "KINDLING_SECRET";
    private const int Rounds = 5;

    private readonly Rows _rows = Workload.Tall.Load(settings.Small ? 5_000 : 1_000_000).Training;
    private readonly BoosterOptions _options = BoosterOptions.Parse([.. Workload.Tall.Parameters]);
    private readonly bool _shareAGpu = GpuInfo.Count() < 2;

    public static Command Command(Settings settings, bool killsPeer, params string[] port) =>
        Child.Command(settings, [nameof(TwoRanks), $"{killsPeer}", .. port]);

    public static void Run(Settings settings, string[] role)
    {
        var ranks = new TwoRanks(settings, bool.Parse(role[0]));
        if (role is [_, string port])
        {
            ranks.Follow(int.Parse(port, CultureInfo.InvariantCulture));
        }
        else
        {
            ranks.Lead();
        }
    }

    private void Lead()
    {
        using Rendezvous rendezvous = Rendezvous.Start(workerCount: 2);
        ProcessStartInfo start = Command(settings, killsPeer, $"{rendezvous.Port}").ToStartInfo();
        start.Environment[SecretVariable] = rendezvous.Secret;
        if (_shareAGpu)
        {
            // NCCL refuses two ranks on one GPU of one host, so rank 1 claims to be on another.
            start.Environment["NCCL_HOSTID"] = "kindling-rank-1";
        }

        using Process peer = Process.Start(start)!;
        try
        {
            TrainAndJudge(rendezvous, peer);
        }
        catch (Exception error)
            when (_shareAGpu && error.Message.Contains("NCCL failed to join", StringComparison.Ordinal))
        {
            throw new UnavailableException($"NCCL does not let two ranks share the one GPU. {error.Message}");
        }
        finally
        {
            // Its own account of a failure must come before ours, since the last one counts.
            if (!peer.WaitForExit(TimeSpan.FromSeconds(5)))
            {
                peer.Kill();
            }
        }
    }

    private void TrainAndJudge(Rendezvous rendezvous, Process peer)
    {
        if (killsPeer)
        {
            ExpectToOutliveThePeer(rendezvous, peer);
            return;
        }

        using Booster model = Train(rank: 0, rendezvous.Port, rendezvous.Secret);
        peer.WaitForExit();
        if (peer.ExitCode != 0)
        {
            throw new CheckException($"Rank 1 ended with status {peer.ExitCode}.");
        }

        RequireTheCpusModel(model);
        string placement = _shareAGpu ? "one GPU" : "a GPU each";
        Console.WriteLine($"Two ranks on {placement} trained {_rows.Count:N0} rows. {Nccl.Describe()}.");
    }

    // The kill comes a moment into a round, where most of the time is spent within NCCL.
    private void ExpectToOutliveThePeer(Rendezvous rendezvous, Process peer)
    {
        using var kill = new CancellationTokenSource();
        kill.Token.Register(peer.Kill);
        Task? delay = null;
        try
        {
            void KillSoon() => delay ??= Task.Delay(5).ContinueWith(_ => kill.Cancel(), TaskScheduler.Default);
            Train(rank: 0, rendezvous.Port, rendezvous.Secret, KillSoon).Dispose();
        }
        catch (Exception error) when (kill.IsCancellationRequested && error is DistributedException or DeviceException)
        {
            return;
        }

        throw new CheckException("Rank 0 finished its model without its peer.");
    }

    private void Follow(int port)
    {
        using Booster model = Train(rank: 1, port, Environment.GetEnvironmentVariable(SecretVariable)!);
        RequireTheCpusModel(model);
    }

    private Booster Train(int rank, int port, string secret, Action? afterRound = null)
    {
        using Worker worker = Worker.Join(
            new() { Host = "127.0.0.1", Port = port, Secret = secret, Rank = rank, NcclLibrary = Nccl.Library });
        using DMatrix share = _rows.Share(rank, 2);
        return Booster.Train(
            share,
            _options with { Device = Device.Gpu(_shareAGpu ? 0 : rank) },
            killsPeer ? 100_000 : Rounds,
            new() { Worker = worker, ShouldStop = ShouldStop });

        bool ShouldStop(TrainingProgress progress)
        {
            afterRound?.Invoke();
            return false;
        }
    }

    private void RequireTheCpusModel(Booster model)
    {
        using DMatrix all = _rows.ToKindling();
        using Booster expected = Booster.Train(all, _options, Rounds);
        if (!model.ToBytes().SequenceEqual(expected.ToBytes()))
        {
            throw new CheckException("The two ranks' model differs from the CPU's.");
        }
    }
}
