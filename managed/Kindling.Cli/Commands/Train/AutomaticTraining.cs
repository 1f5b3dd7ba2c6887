using Kindling.Cli.Output;
using Kindling.Data.Table;

namespace Kindling.Cli.Commands;

/// <summary>A fit in which Kindling chooses all that was not set.</summary>
internal sealed class AutomaticTraining(TrainingSetup setup, Effort effort) : ILocalTraining
{
    private const string Work = "the unfinished fit";

    private StageProgress? _shown;

    public bool HasWork => _shown?.HasAdvanced == true;

    public Booster Run(CancellationToken cancellationToken)
    {
        (FileRows rows, DMatrix data, _, BoosterOptions options) = setup.Data;
        bool isCheckpointed = false;
        var fit = new AutomaticOptions
        {
            Effort = effort,
            Validation = setup.Validation,
            GroupIds = rows.GroupIds,
            Times = rows.Times,
            EarlyStoppingRounds = setup.EarlyStopping,
            CheckpointPath = setup.Paths?.Checkpoint,
            CheckpointSaved = _ => isCheckpointed = true,
            ResumeFrom = setup.Paths?.Resume,
            ModelPath = setup.Paths?.Model,
            Worker = setup.Worker,
            Logger = setup.Terminal,
        };
        try
        {
            return ProgressBars.Show(setup.Terminal, bars =>
            {
                _shown = new StageProgress(setup.Terminal, bars) { Reported = () => isCheckpointed = false };
                return Booster.Train(data, options, fit with { Progress = _shown }, cancellationToken);
            });
        }
        catch (TrainingCanceledException stopped) when (setup.Paths is { } paths)
        {
            // A worker that another one stopped has no model, but only the checkpoint.
            using Booster? unfinished = stopped.Booster;
            throw isCheckpointed ? UnfinishedModel.Saved(Work, paths.Checkpoint!)
                : unfinished is not null ? UnfinishedModel.Saved(Work, UnfinishedModel.KeepFit(unfinished, paths))
                : new OperationCanceledException(cancellationToken);
        }
    }
}
