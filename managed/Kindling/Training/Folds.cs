using static System.FormattableString;

namespace Kindling;

/// <summary>The folds of cross-validation.</summary>
internal static class Folds
{
    /// <summary>The fold of each row.</summary>
    public static int[] Assign(
        DMatrix data, ModelSchema schema, CrossValidationOptions options, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Folds, 2, nameof(options.Folds));
        FoldUnits units = FoldUnits.Find(data, schema, options.GroupIds, cancellation);
        if (options.Stratified && (units.AreGroups || data.LabelWidth != 1))
        {
            throw new ArgumentException("Stratified folds need one label for each row, and no groups.");
        }

        return units.Count >= options.Folds
            ? units.Deal(options.Folds, options.Stratified ? data.Targets.Labels : null, options.Seed, cancellation)
            : throw new ArgumentException(
                Invariant($"{units.Count} {units.Noun} are too few for {options.Folds} folds."));
    }
}
