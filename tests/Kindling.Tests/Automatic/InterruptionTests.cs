using Kindling.Tests.Support;

namespace Kindling.Tests.Automatic;

/// <summary>Progress, cancelling and resuming.</summary>
public sealed class InterruptionTests : IDisposable
{
    private static readonly Shops Rows = Shops.Make(600, shops: 30, effect: 2, seed: 1);
    private static readonly BoosterOptions Options = new() { CategoryStatistics = 16, Threads = 2 };
    private static readonly string Unbroken = Rows.Dense().Fitted(Options).File();

    private readonly string _folder = Directory.CreateTempSubdirectory("kindling").FullName;

    private string Checkpoint => Path.Combine(_folder, "run.json");

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void ProgressComesOnTheCallersThreadAndEachStageReachesItsTotal()
    {
        List<(FitProgress Progress, int Thread)> heard = [];
        var listener = new Auto.Listener(progress => heard.Add((progress, Environment.CurrentManagedThreadId)));
        Rows.Dense().Fitted(Options, Auto.Quick with { Progress = listener }).Dispose();
        (FitStage Stage, int Finished)[] steps = [.. heard.Select(one => (one.Progress.Stage, one.Progress.Finished))];

        Assert.All(heard, one => Assert.Equal(Environment.CurrentManagedThreadId, one.Thread));
        Assert.Equal(steps.Order(), steps);
        Assert.All(Enum.GetValues<FitStage>(), stage =>
            Assert.Contains(heard, one => one.Progress.Stage == stage && one.Progress.Finished == one.Progress.Total));
    }

    [Theory]
    [InlineData(FitStage.Searching, 1)]
    [InlineData(FitStage.Refitting, 1)]
    [InlineData(FitStage.Refitting, 23)]
    public void ACancelledFitResumesToTheSameBytesWithoutRepeatingItsWork(FitStage stage, int finished)
    {
        string saved = Path.Combine(_folder, "saved.ubj");
        using Booster partial = Cancel(stage, finished);
        partial.Save(saved);
        Assert.Null(partial.FitReport);
        Assert.Equal(stage == FitStage.Searching ? 0 : finished, partial.Rounds);

        Assert.All([Checkpoint, saved], path =>
        {
            List<FitProgress> heard = [];
            AutomaticOptions resume = Auto.Quick with { ResumeFrom = path, Progress = new Auto.Listener(heard.Add) };
            Assert.Equal(Unbroken, Rows.Dense().Fitted(Options, resume).File());
            Assert.DoesNotContain(heard, progress =>
                progress.Stage <= stage && progress.Finished is > 0 and var done && done <= finished);
        });
    }

    [Fact]
    public void AFinishedFitAnswersItsRerunAtOnce()
    {
        AutomaticOptions fit = Auto.Quick with { CheckpointPath = Checkpoint };
        Rows.Dense().Fitted(Options, fit).Dispose();
        var silent = new Auto.Listener(_ => Assert.Fail("It trained again."));
        Assert.Equal(
            Unbroken, Rows.Dense().Fitted(Options, fit with { ResumeFrom = Checkpoint, Progress = silent }).File());
    }

    [Fact]
    public void AnotherRequestCannotResumeOrReplaceIt()
    {
        Cancel(FitStage.Refitting, 5).Dispose();
        AutomaticOptions resume = Auto.Quick with { ResumeFrom = Checkpoint };
        static void Refused(string cause, Func<Booster> fit) =>
            Assert.Contains(cause, Assert.ThrowsAny<Exception>(fit).Message);

        Refused("other rows", () => Shops.Make(600, 30, 2, seed: 2).Dense().Fitted(Options, resume));
        Refused("other parameters", () => Rows.Dense().Fitted(Options with { Seed = 1 }, resume));
        Refused("another effort", () => Rows.Dense().Fitted(Options, resume with { Effort = Effort.Normal }));
        Refused("other held-out rows", () => Rows.Dense().Fitted(Options, resume with { GroupIds = new long[600] }));
        Refused("leave out the rounds", () => Rows.Dense().Train(Options, 1000, new() { ResumeFrom = Checkpoint }));
        Refused("unfinished run", () => Rows.Dense().Fitted(Options, Auto.Quick with { CheckpointPath = Checkpoint }));
    }

    [Fact]
    public void ACheckpointOfPlainBoostingNeedsItsRounds()
    {
        Rows.Dense().Train(Options, 3, new() { CheckpointPath = Checkpoint }).Dispose();
        Assert.Contains(
            "needs a number of rounds",
            Assert.Throws<ArgumentException>(() => Rows.Dense().Fitted(Options, new() { ResumeFrom = Checkpoint }))
                .Message);
    }

    private Booster Cancel(FitStage stage, int finished)
    {
        using var source = new CancellationTokenSource();
        using DMatrix data = Rows.Dense();
        var listener = new Auto.Listener(progress =>
        {
            if ((progress.Stage, progress.Finished) == (stage, finished))
            {
                source.Cancel();
            }
        });
        return Assert.Throws<TrainingCanceledException>(() => Booster.Train(
            data, Options, Auto.Quick with { Progress = listener, CheckpointPath = Checkpoint }, source.Token))
                .Booster!;
    }
}
