using Kindling.Cli.Output;

namespace Kindling.Cli.Commands;

/// <summary>Opens the boosted models that commands are given.</summary>
internal static class ModelInput
{
    /// <summary>A model to use.</summary>
    public static Booster Load(string path, Terminal terminal)
    {
        Booster model = Open(path);
        WarnIfUnfinished(model, path, terminal);
        return model;
    }

    public static Booster Open(string path)
    {
        try
        {
            return Directory.Exists(path)
                ? throw new UsageException($"{path}: this is a folder; name a model file.")
                : Booster.Load(path);
        }
        catch (ModelFormatException error)
        {
            throw new UsageException($"{path}: {error.Message}");
        }
    }

    /// <summary>Such a checkpoint opens like any model, but during the search it predicts a constant.</summary>
    public static void WarnIfUnfinished(Booster model, string path, Terminal terminal)
    {
        if (FitRecord.Of(model.Model) is { IsFinished: false })
        {
            terminal.Warn(
                $"{path} is an unfinished automatic fit, with {Phrases.Count(model.Rounds, "round")} so far; "
                + $"to finish it, run its train command with --resume {path}.");
        }
    }
}
