using Kindling.Cli.Launch;
using Kindling.Cli.Output;

namespace Kindling.Cli.Commands;

/// <summary>Opens the file of <c>--resume</c>, which must suit the kind of training.</summary>
internal static class ResumedModel
{
    /// <summary>
    /// The model that plain boosting continues. Every worker reads its rows as that says, so the first sends it to the
    /// others. An automatic fit reads its rows afresh, and so gets null.
    /// </summary>
    public static Booster? Load(string? path, int? rounds, Job? job, Terminal terminal)
    {
        using var saved = new MemoryStream();
        if (path is not null)
        {
            using Booster model = ModelInput.Open(path);
            terminal.Note((rounds, FitRecord.Of(model.Model)) switch
            {
                (null, null) => throw new UsageException(
                    $"{path} is not of an automatic fit; to continue it, add --rounds N, the rounds in all."),
                (null, _) => $"Resuming the automatic fit from {path}.",
                (_, { IsFinished: false }) => throw new UsageException(
                    $"{path} is an unfinished automatic fit; to finish it, leave out --rounds."),
                _ => $"Resuming after {Phrases.Count(model.Rounds, "round")} from {path}.",
            });
            if (rounds is not null)
            {
                model.Save(saved);
            }
        }

        byte[] bytes = job?.Worker.Allgather(saved.ToArray())[0] ?? saved.ToArray();
        return bytes.Length == 0 ? null : Booster.Load(new MemoryStream(bytes));
    }
}
