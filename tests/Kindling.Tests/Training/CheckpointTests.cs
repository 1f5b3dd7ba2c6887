using Kindling.Models;
using Kindling.Tests.Support;

namespace Kindling.Tests.Training;

public sealed class CheckpointTests : IDisposable
{
    private readonly DMatrix _data = Toy.Make(100).Dense();
    private readonly string _path = Path.GetTempFileName();

    public void Dispose()
    {
        _data.Dispose();
        File.Delete(_path);
    }

    [Theory]
    [InlineData(10_000, 1)]
    [InlineData(100, 0.3)]
    public void SavingTakesLittleOfTheTimeAndACrashLosesLittle(int trainingPerSaving, double leastShare)
    {
        const int Rounds = 5000;
        var clock = new ManualClock();
        var writer = new CheckpointWriter(_path, new(), clock);
        using Booster model = Booster.Train(_data, Fit.Small, 1);
        List<int> saved = [];

        for (int rounds = 1; rounds <= Rounds; rounds++)
        {
            clock.Seconds += trainingPerSaving;
            if (writer.IsDue(rounds))
            {
                saved.Add(rounds);
                writer.Save(new RunRecord(Rounds, Finished: false), () =>
                {
                    clock.Seconds += rounds;
                    return model.Model;
                });
            }
        }

        Assert.InRange(saved.Sum() / clock.Seconds, 0, 0.05);
        Assert.Equal(10, saved[0]);
        Assert.InRange(saved[^1], Rounds * 0.6, Rounds);
        Assert.InRange(saved.Count(rounds => rounds <= 100) / 10.0, leastShare, 1);
    }

    [Fact]
    public void AnIntervalThatIsSetIsKept()
    {
        List<int> saved = [];
        TrainingOptions training =
            new() { CheckpointPath = _path, CheckpointInterval = 10, CheckpointSaved = saved.Add };

        Booster.Train(_data, Fit.Small, 35, training).Dispose();

        Assert.Equal([10, 20, 30, 35], saved);
    }

    [Fact]
    public void AnExceptionLosesNoMoreThanAnInterval()
    {
        Assert.Throws<TimeoutException>(() => Booster.Train(_data, Fit.Small, 100, new()
        {
            CheckpointPath = _path,
            ShouldStop = progress => progress.Round == 54 ? throw new TimeoutException() : false,
        }));

        Assert.InRange(ModelFile.Load(_path).RoundCount, 50, 55);
        Assert.Equal(
            Booster.Train(_data, Fit.Small, 100).File(),
            Booster.Train(_data, new(), 100, new() { ResumeFrom = _path }).File());
    }

    [Fact]
    public void AFileThatDoesNotRecordItsRowsIsNotTakenForAFinishedRun()
    {
        using Booster trained = Booster.Train(_data, Fit.Small, 4);
        ModelFile.Save(trained.Model with { Schema = trained.Schema with { DataDigest = null } }, _path);
        var resuming = new TrainingOptions { CheckpointPath = _path, ResumeFrom = _path };

        Assert.Contains(
            "does not record its rows",
            Assert.Throws<ArgumentException>(() => Booster.Train(_data, new(), 4, resuming)).Message);
        Assert.Equal(Booster.Train(_data, Fit.Small, 6).File(), Booster.Train(_data, new(), 6, resuming).File());
    }

    private sealed class ManualClock : TimeProvider
    {
        public double Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => (long)Seconds;
    }
}
