using Kindling.Cli.Output;
using Kindling.Models;

namespace Kindling.Cli.Commands;

/// <summary>Keeps the work of an interrupted training, without replacing a model that is already there.</summary>
internal static class UnfinishedModel
{
    /// <summary>Gives the file to resume plain boosting from.</summary>
    /// <param name="model">The finished rounds.</param>
    /// <param name="rounds">Those that were asked for.</param>
    /// <param name="paths">Those of the run.</param>
    /// <param name="isCheckpointed">Whether the checkpoint holds those rounds.</param>
    public static string KeepRounds(Booster model, int rounds, ModelPaths paths, bool isCheckpointed)
    {
        string destination = paths.Model;
        bool isFree = !Destination.HoldsData(destination)
            || (Destination.AreSame(destination, paths.Resume)
                && RunRecord.Of(ModelFile.Load(destination)) is { Finished: false });
        string? path = isFree ? destination : isCheckpointed ? null : NamesBeside(destination).First(IsUnused);
        if (path is not null)
        {
            Save(model, rounds, path);
        }

        return isCheckpointed ? paths.Checkpoint! : path!;
    }

    /// <summary>The same for an automatic fit. It may have no trees yet, so it never takes the model's name.</summary>
    public static string KeepFit(Booster fit, ModelPaths paths)
    {
        string path = NamesBeside(paths.Model).First(name => IsUnused(name) || Destination.AreSame(name, paths.Resume));
        Save(fit, fit.Rounds, path);
        return path;
    }

    public static InterruptedException Saved(string work, string path) =>
        new($"Interrupted. Saved {work} to {path}; to finish, run the same command with --resume {path}.");

    private static void Save(Booster model, int rounds, string path) =>
        OutputFile.SaveModel(path, file => new RunRecord(rounds, Finished: false).Save(model.Model, file));

    private static bool IsUnused(string path) => !Path.Exists(path);

    private static IEnumerable<string> NamesBeside(string path) => Enumerable.Range(1, int.MaxValue).Select(number =>
        Path.ChangeExtension(path, (number == 1 ? "partial" : $"partial-{number}") + Path.GetExtension(path)));
}
