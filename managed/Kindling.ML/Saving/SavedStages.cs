using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace Kindling.ML;

/// <summary>Spells a model in ML.NET's own transforms, which are all that another assembly can save.</summary>
/// <remarks>
/// A custom mapping is saved as no more than a name, by which ML.NET finds this assembly again. So the trees travel as
/// the one entry of a lookup table, which hands every row a reference to them.
/// </remarks>
internal static class SavedStages
{
    /// <param name="booster">The trees.</param>
    /// <param name="columns">What the stages read and write.</param>
    /// <param name="inputNames">The columns that the stages must leave alone.</param>
    public static ITransformer Make(Booster booster, ScoreColumns columns, IEnumerable<string> inputNames)
    {
        var context = new MLContext();
        TransformsCatalog transforms = context.Transforms;
        List<IEstimator<ITransformer>> stages =
        [
            transforms.CopyColumns(SavedRow.FeaturesColumn, columns.FeatureColumn),
            new LookupKeyMapping().Estimator(transforms),
            transforms.Conversion.MapValue(SavedRow.ModelColumn, [KeyValuePair.Create(0, SavedRow.Encode(booster))]),
            .. booster.FeatureNames is { } names
                ? SlotOrderStage.Stages(context, [.. names], columns.FeatureColumn)
                : [],
            columns.Task switch
            {
                ModelTask.BinaryClassification => new BinaryMapping().Estimator(transforms),
                ModelTask.MulticlassClassification => new MulticlassMapping().Estimator(transforms),
                _ => new ValueMapping().Estimator(transforms),
            },
            transforms.DropColumns(SavedRow.FeaturesColumn, SavedRow.ModelColumn),
        ];
        if (columns.Task is ModelTask.MulticlassClassification)
        {
            KeyValues classes = columns.Classes is { AreDistinct: true }
                ? columns.Classes
                : KeyValues.Indices(columns.ClassCount);
            int[] outputs = columns.OutputOfKey ?? [.. Enumerable.Range(0, columns.ClassCount)];
            stages.Add(classes.MakeValues(context, ScoreColumns.PredictedLabel, outputs));
            stages.Add(classes.MakeKey(context, ScoreColumns.PredictedLabel, ScoreColumns.PredictedLabel));
            stages.AddRange(NameSlots(transforms, Avoiding(inputNames, classes.Names), outputs));
        }

        return stages
            .Aggregate(new EstimatorChain<ITransformer>(), (chain, stage) => chain.Append(stage))
            .Fit(columns.NoRows());
    }

    /// <summary>The trees, if the stages start with the key of the lookup table and then the table.</summary>
    public static Booster? Read(ReadOnlySpan<ITransformer> stages)
    {
        if (stages is not [CustomMappingTransformer<object, LookupKey>, var table, ..])
        {
            return null;
        }

        IDataView row = table.Transform(new MLContext().Data.LoadFromEnumerable([new LookupKey()]));
        return SavedRow.Decode(row.GetColumn<ReadOnlyMemory<char>>(SavedRow.ModelColumn).Single());
    }

    // A loaded mapping gives a vector of unknown size, which the evaluator refuses. Concatenating one column for each
    // class gives it a size, and names its slots after those columns.
    private static IEnumerable<IEstimator<ITransformer>> NameSlots(
        TransformsCatalog transforms, string[] names, int[] outputOfKey)
    {
        string[] namesOfOutputs = [.. names];
        Array.Sort([.. outputOfKey], namesOfOutputs);
        yield return transforms.CopyColumns(Remainder.Column, ScoreColumns.Score);
        foreach (string[] some in namesOfOutputs.Chunk(Unpacked.Columns.Length))
        {
            yield return new UnpackMapping().Estimator(transforms);
            yield return transforms.Conversion.ConvertType(
                [.. some.Zip(Unpacked.Columns, (name, source) => new InputOutputColumnPair(name, source))]);
        }

        yield return transforms.Concatenate(ScoreColumns.Score, names);
        yield return transforms.DropColumns([Remainder.Column, .. Unpacked.Columns, .. names]);
    }

    private static string[] Avoiding(IEnumerable<string> inputNames, string[] classNames)
    {
        HashSet<string> taken =
            [.. inputNames, ScoreColumns.Score, ScoreColumns.PredictedLabel, Remainder.Column, .. Unpacked.Columns];
        string Free(string name) => !string.IsNullOrWhiteSpace(name) && taken.Add(name) ? name : Free(name + "_");
        return Array.ConvertAll(classNames, Free);
    }
}
