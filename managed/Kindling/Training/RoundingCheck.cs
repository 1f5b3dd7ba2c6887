using Kindling.Distributed;

namespace Kindling;

/// <summary>Refuses data of which float32 would leave a new model too little.</summary>
/// <remarks>A continued model has its origins already, and its new rows may well span only a moment.</remarks>
internal static class RoundingCheck
{
    /// <summary>Every worker makes the same call, and gets the same answer.</summary>
    public static void Run(
        DMatrix data, ModelSchema schema, Objective objective, int bins, Worker? worker, CancellationToken cancellation)
    {
        BinLoss.Check(data, schema, bins, worker, cancellation);
        if (objective.Task() is ModelTask.Regression or ModelTask.Survival)
        {
            LabelBlur.Check(
                data.Targets, schema.Targets.Labels, worker, roundsMargins: objective.Task() == ModelTask.Regression);
        }
    }
}
