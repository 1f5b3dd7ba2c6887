using Kindling.Cli.Output;
using Kindling.Models;

namespace Kindling.Cli.Commands;

/// <summary>The model files of a training. Of several workers, only the first has any.</summary>
internal sealed record ModelPaths(string Model, string? Checkpoint, string? Resume)
{
    /// <summary>Checks them before the data is read, and gives those to use.</summary>
    public ModelPaths Check(string?[] inputs, Terminal terminal)
    {
        OutputFile.Check(Model, Content.Model, inputs);
        string? resume = Resume;

        // A command that resumes from a file that it writes itself can be both the first run and every rerun.
        if (resume is not null && !Path.Exists(resume)
            && (Destination.AreSame(resume, Model) || Destination.AreSame(resume, Checkpoint)))
        {
            terminal.Note($"There is no {resume} yet, so training starts from the first round.");
            resume = null;
        }

        if (Checkpoint is not null)
        {
            OutputFile.CheckIsNoInput(Checkpoint, inputs);
            CheckpointWriter.Check(Checkpoint, resume, Model);
        }

        return this with { Resume = resume };
    }
}
