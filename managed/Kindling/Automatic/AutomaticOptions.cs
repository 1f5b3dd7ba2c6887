using Kindling.Distributed;
using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>What an automatic fit does around its search.</summary>
/// <remarks>
/// At most one of <see cref="Validation"/>, <see cref="GroupIds"/> and <see cref="Times"/> may say which rows to hold
/// out. With none, they are drawn at random, and queries and the copies of a row stay together.
/// </remarks>
public sealed record AutomaticOptions
{
    /// <summary>What an error calls the <see cref="Validation"/> rows.</summary>
    internal const string ValidationName = "valid";

    /// <summary>Trades time for loss.</summary>
    public Effort Effort { get; init; }

    /// <summary>Rows to make the choices on, in place of some of the training rows. They are never fitted.</summary>
    public DMatrix? Validation { get; init; }

    /// <summary>A group for each row, in any order, such as a patient. Groups are held out whole.</summary>
    public ReadOnlyMemory<long> GroupIds { get; init; }

    /// <summary>A time for each row, in any order and unit. The latest fifth of the rows is held out.</summary>
    public ReadOnlyMemory<double> Times { get; init; }

    /// <summary>
    /// A candidate stops once it has not improved for this many rounds. By default, Kindling chooses.
    /// </summary>
    public int? EarlyStoppingRounds { get; init; }

    /// <summary>Told how far the fit is, on the calling thread.</summary>
    public IProgress<FitProgress>? Progress { get; init; }

    /// <summary>Receives warnings.</summary>
    public ILogger? Logger { get; init; }

    /// <summary>
    /// A model file that is replaced atomically at intervals, at the end, and on cancellation. A file that is there
    /// must be <see cref="ResumeFrom"/>, or the checkpoint of a finished run. The fit outlives a write that fails.
    /// </summary>
    public string? CheckpointPath { get; init; }

    /// <summary>
    /// The checkpoint of an automatic fit to carry on from. The result is that of an unbroken fit. Other rows,
    /// parameters or effort are refused.
    /// </summary>
    public string? ResumeFrom { get; init; }

    /// <summary>Text to keep in the model's <see cref="Booster.Attributes"/>.</summary>
    public IReadOnlyDictionary<string, string>? Attributes { get; init => field = ByValue.Copy(value); }

    /// <summary>
    /// Fits the rows of all this worker's job, in rank order. Every worker makes the same call with its own rows, which
    /// may be none, and gets the same model. Only the first worker's checkpoint paths are used.
    /// </summary>
    public Worker? Worker { get; init; }

    /// <summary>Where the caller will save the model, if it says.</summary>
    internal string? ModelPath { get; init; }

    /// <summary>Told the rounds of each checkpoint that reaches its file.</summary>
    internal Action<int>? CheckpointSaved { get; init; }

    /// <summary>The most rows that the search sees, for tests of what happens beyond.</summary>
    internal int? MostSearchedRows { get; init; }

    /// <summary>What it has in common with plain training.</summary>
    internal TrainingOptions AsTraining() => new()
    {
        Validation = Validation is null ? [] : [new(ValidationName, Validation)],
        EarlyStoppingRounds = EarlyStoppingRounds,
        Logger = Logger,
        Attributes = Attributes,
        Worker = Worker,
        CheckpointSaved = CheckpointSaved,
    };
}
