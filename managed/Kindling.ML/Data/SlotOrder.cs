using Kindling.Models;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>Says which of a model's features each slot of a vector holds. Any number of threads may use it.</summary>
internal sealed class SlotOrder
{
    // Null where slots go by position. Otherwise -1 marks a slot that the model has no use for.
    private readonly int[]? _featureOfSlot;

    private SlotOrder(int featureCount, int[]? featureOfSlot) =>
        (FeatureCount, _featureOfSlot) = (featureCount, featureOfSlot);

    public int FeatureCount { get; }

    public bool IsByPosition => _featureOfSlot is null;

    public static SlotOrder ByPosition(int featureCount) => new(featureCount, null);

    /// <summary>Matches by name where both have names, and otherwise by position.</summary>
    /// <param name="model">The features to find.</param>
    /// <param name="vector">The column that holds them.</param>
    /// <param name="name">What the user calls that column.</param>
    /// <exception cref="DataValidationException">A feature has no slot.</exception>
    public static SlotOrder Match(FeatureSchema model, DataViewSchema.Column vector, string name)
    {
        int width = ((VectorDataViewType)vector.Type).Size;
        string[]? names = SlotNames.Of(vector, name);
        if (names is null || model.Names is null)
        {
            ByPosition(model.Count).CheckWidth(width, name);
        }

        if (names is not null && model.Names is not null && SlotNames.AgreeButForBlanks(model.Names, names, name))
        {
            return ByPosition(model.Count);
        }

        FeatureSchema slots = FeatureSource.Declare(width, new DMatrixOptions { FeatureNames = names });
        var noRows = new FeatureSource([], slots) { Missing = float.NaN, IsStreamed = false };
        var matcher = new SchemaMatcher(new ModelSchema(model), noRows);
        int[] featureOfSlot = [.. Enumerable.Range(0, width).Select(matcher.FeatureOf)];
        return new SlotOrder(
            model.Count, featureOfSlot.SequenceEqual(Enumerable.Range(0, model.Count)) ? null : featureOfSlot);
    }

    public void CheckWidth(int width, string? column = null)
    {
        if (width != (_featureOfSlot?.Length ?? FeatureCount))
        {
            throw new DataValidationException(
                _featureOfSlot is null
                    ? $"The features have {width} slots, but the model was trained on {FeatureCount}."
                    : $"The vector has {width} slots, not {_featureOfSlot.Length}.",
                column: column);
        }
    }

    /// <summary>Writes a vector as a dense row in the model's order.</summary>
    public void Copy(in VBuffer<float> vector, Span<float> row)
    {
        CheckWidth(vector.Length);
        row.Clear();
        ReadOnlySpan<float> values = vector.GetValues();
        ReadOnlySpan<int> slots = vector.GetIndices();
        for (int entry = 0; entry < values.Length; entry++)
        {
            int slot = vector.IsDense ? entry : slots[entry];
            int feature = _featureOfSlot?[slot] ?? slot;
            if (feature >= 0)
            {
                row[feature] = values[entry];
            }
        }
    }
}
