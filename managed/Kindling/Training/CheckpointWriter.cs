using Kindling.Models;

namespace Kindling;

/// <summary>Saves a run's checkpoints, which may neither slow it much nor end it.</summary>
/// <param name="path">The file.</param>
/// <param name="training">Has the interval, and hears of each attempt.</param>
/// <param name="clock">Times the saving and the training between.</param>
internal sealed class CheckpointWriter(string path, TrainingOptions training, TimeProvider clock)
{
    // Each checkpoint holds all the trees so far, so at a fixed interval their cost would grow with the rounds squared.
    private const int TrainingPerSaving = 50;

    private long _lastSaved = clock.GetTimestamp();
    private TimeSpan _lastCost;

    /// <summary>Whether an interval has passed without a checkpoint, to save time.</summary>
    public bool IsBehind { get; private set; }

    /// <summary>Refuses a path that cannot be written, or that holds work which this run would destroy.</summary>
    public static void Check(string path, string? resumeFrom, string? modelPath)
    {
        Destination.Check(path, Content.Model);
        if (!Destination.HoldsData(path) || Destination.AreSame(path, resumeFrom))
        {
            return;
        }

        const string WayOut = "choose another name, or delete it first.";
        Model? existing = TryLoad(path);
        if (existing is null || RunRecord.Of(existing) is not { } run)
        {
            // The run was told to replace that model.
            if (Destination.AreSame(path, modelPath))
            {
                return;
            }

            throw AtomicFile.Refuse(path, $"the model there is not a checkpoint; {WayOut}");
        }

        if (!run.Finished && !(resumeFrom is not null && HasCaughtUp(ModelFile.Load(resumeFrom), existing)))
        {
            string rounds = Phrases.Count(existing.RoundCount, "round");
            throw AtomicFile.Refuse(path, $"it holds {rounds} of an unfinished run; resume from it, {WayOut}");
        }
    }

    /// <summary>Asked after each round.</summary>
    public bool IsDue(int rounds)
    {
        if (rounds % training.CheckpointInterval != 0)
        {
            return false;
        }

        IsBehind = !training.HasOwnCheckpointInterval
            && clock.GetElapsedTime(_lastSaved) < _lastCost * TrainingPerSaving;
        return !IsBehind;
    }

    public void Save(RunRecord run, Func<Model> snapshot)
    {
        long start = clock.GetTimestamp();
        try
        {
            Model model = snapshot();
            run.Save(model, path);
            training.CheckpointSaved?.Invoke(model.RoundCount);
        }
        catch (Exception error) when (AtomicFile.IsWriteFailure(error))
        {
            training.Logger?.CheckpointFailed(path, error.Message);
        }

        _lastSaved = clock.GetTimestamp();
        (_lastCost, IsBehind) = (clock.GetElapsedTime(start, _lastSaved), false);
    }

    private static bool HasCaughtUp(Model resumed, Model existing) =>
        resumed.RoundCount >= existing.RoundCount
        && resumed.Schema.DataDigest == existing.Schema.DataDigest
        && resumed.KeptParameters().SequenceEqual(existing.KeptParameters());

    private static Model? TryLoad(string path)
    {
        try
        {
            return ModelFile.Load(path);
        }
        catch (ModelFormatException)
        {
            return null;
        }
    }
}
