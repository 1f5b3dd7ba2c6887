using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Transforms;

namespace Kindling.ML;

/// <summary>
/// A mapping that ML.NET makes again when it loads a model. Saved files hold the contract names and this assembly's
/// name, so neither they nor what a mapping does may ever change.
/// </summary>
internal abstract class SavedMapping<TInput, TOutput> : CustomMappingFactory<TInput, TOutput>
    where TInput : class, new()
    where TOutput : class, new()
{
    public IEstimator<ITransformer> Estimator(TransformsCatalog transforms) => transforms.CustomMapping(
        GetMapping(), GetType().GetCustomAttribute<CustomMappingFactoryAttributeAttribute>()!.ContractName);
}

internal abstract class ScoreMapping<TScores> : SavedMapping<SavedRow, TScores>
    where TScores : Scores, new()
{
    // Each loaded model asks for its own mapping, so the first row decodes the trees for all rows and threads.
    public override Action<SavedRow, TScores> GetMapping()
    {
        Lazy<Scorer>? scorer = null;
        Lazy<Scorer> Start(ReadOnlyMemory<char> model)
        {
            Interlocked.CompareExchange(ref scorer, new(() => new Scorer(SavedRow.Decode(model))), null);
            return scorer;
        }

        return (row, scores) => scores.Compute((scorer ?? Start(row.Model)).Value, row.Features);
    }
}

[CustomMappingFactoryAttribute("Kindling.Value")]
internal sealed class ValueMapping : ScoreMapping<ValueScores>;

[CustomMappingFactoryAttribute("Kindling.Binary")]
internal sealed class BinaryMapping : ScoreMapping<BinaryScores>;

[CustomMappingFactoryAttribute("Kindling.Multiclass")]
internal sealed class MulticlassMapping : ScoreMapping<MulticlassScores>;

/// <summary>Gives every row the key zero, under which the lookup table holds the trees.</summary>
[CustomMappingFactoryAttribute("Kindling.LookupKey")]
internal sealed class LookupKeyMapping : SavedMapping<object, LookupKey>
{
    public override Action<object, LookupKey> GetMapping() => (_, row) => row.Key = 0;
}

/// <summary>Takes the next eight scores off a vector, as columns of their own.</summary>
[CustomMappingFactoryAttribute("Kindling.Unpack")]
internal sealed class UnpackMapping : SavedMapping<Remainder, Unpacked>
{
    public override Action<Remainder, Unpacked> GetMapping() =>
        (input, output) => output.Take(input.Scores.GetValues());
}
