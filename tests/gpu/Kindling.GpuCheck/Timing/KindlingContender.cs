using System.Diagnostics;
using Kindling.Benchmarks.Libraries;

namespace Kindling.GpuCheck.Timing;

internal sealed class KindlingContender(Device device, int threads, Answers answers) : IContender
{
    public string Name => device == Device.Cpu ? $"CPU, {threads} thread{(threads > 1 ? "s" : "")}" : "GPU";

    /// <summary>After this it starts no other round, and predicts with the first run's model.</summary>
    public TimeSpan LongestBoosting { get; init; } = TimeSpan.MaxValue;

    public void WarmUp(Job job) => Run(job, new Answers(), TimeSpan.MaxValue);

    public Lap Run(Job job) => Run(job, answers, LongestBoosting);

    private Lap Run(Job job, Answers expected, TimeSpan longestBoosting)
    {
        BoosterOptions options = BoosterOptions.Parse(job.Parameters) with { Device = device, Threads = threads };
        var clock = Stopwatch.StartNew();
        List<double> readings = [];
        using DMatrix data = job.Training.ToKindling();
        using DMatrix? heldOut = job.Workload.Metric is null ? null : job.HeldOut.ToKindling();
        using Booster trained = Booster.Train(data, options, job.Workload.Rounds, new()
        {
            Validation = heldOut is null ? [] : [new("held-out", heldOut)],
            LearningRateSchedule = NoteRound,
            ShouldStop = _ => clock.Elapsed.TotalSeconds - readings[0] > longestBoosting.TotalSeconds,
        });
        readings.Add(clock.Elapsed.TotalSeconds);

        using Booster? whole = trained.Rounds < job.Workload.Rounds ? expected.LoadModel() : null;
        Booster model = whole ?? trained;
        var values = new PredictionOptions { Device = device, Threads = threads };
        clock.Restart();
        float[] predictions = model.Predict(job.HeldOut, values);
        double prediction = clock.Elapsed.TotalSeconds;
        clock.Restart();
        float[] contributions = model.Predict(job.Explained, values with { Kind = PredictionKind.Contributions });
        double shap = clock.Elapsed.TotalSeconds;

        expected.Check(trained, predictions, contributions);
        return Lap.Of(readings, prediction, shap, job.Workload.Loss.Score(job.HeldOut, predictions));

        // It is asked as each round begins.
        double NoteRound(int round)
        {
            readings.Add(clock.Elapsed.TotalSeconds);
            return options.LearningRate;
        }
    }
}
