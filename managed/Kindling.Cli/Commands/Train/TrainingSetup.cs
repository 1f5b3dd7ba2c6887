using Kindling.Cli.Output;
using Kindling.Distributed;

namespace Kindling.Cli.Commands;

/// <summary>What either kind of training starts from, in this process.</summary>
/// <param name="Data">The training rows.</param>
/// <param name="Validation">Those of <c>--valid</c>.</param>
/// <param name="EarlyStopping">The patience, in rounds.</param>
/// <param name="Paths">Null for any worker but the first.</param>
/// <param name="Worker">Null in a single process.</param>
/// <param name="Terminal">Shows the progress.</param>
internal sealed record TrainingSetup(
    TrainingData Data, DMatrix? Validation, int? EarlyStopping, ModelPaths? Paths, Worker? Worker, Terminal Terminal);
