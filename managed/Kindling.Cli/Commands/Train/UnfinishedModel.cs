using Kindling.Cli.Output;
using Kindling.Models;

namespace Kindling.Cli.Commands;

/// <summary>Keeps the rounds of an interrupted training, without replacing a model that is already there.</summary>
internal static class UnfinishedModel
{
    /// <summary>Gives the file to resume from.</summary>
    /// <param name="model">The finished rounds.</param>
    /// <param name="rounds">Those that were asked for.</param>
    /// <param name="training">Has the run's paths.</param>
    /// <param name="isCheckpointed">Whether the checkpoint holds those rounds.</param>
    public static string Keep(Booster model, int rounds, TrainingOptions training, bool isCheckpointed)
    {
        string destination = training.ModelPath!;
        bool isFree = !Destination.HoldsData(destination)
            || (Destination.AreSame(destination, training.ResumeFrom)
                && RunRecord.Of(ModelFile.Load(destination)) is { Finished: false });
        string? path = isFree ? destination : isCheckpointed ? null : NamesBeside(destination).First(IsUnused);
        if (path is not null)
        {
            OutputFile.SaveModel(path, file => new RunRecord(rounds, Finished: false).Save(model.Model, file));
        }

        return isCheckpointed ? training.CheckpointPath! : path!;
    }

    private static bool IsUnused(string path) => !Path.Exists(path);

    private static IEnumerable<string> NamesBeside(string path) => Enumerable.Range(1, int.MaxValue).Select(number =>
        Path.ChangeExtension(path, (number == 1 ? "partial" : $"partial-{number}") + Path.GetExtension(path)));
}
