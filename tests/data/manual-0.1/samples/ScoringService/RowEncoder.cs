using System.Text.Json;
using Kindling;

/// <summary>Turns features by name into a row in the model's order, with its category codes.</summary>
internal sealed class RowEncoder(Booster booster)
{
    private readonly Feature[] _features =
    [
        .. Enumerable.Range(0, booster.FeatureCount).Select(index => new Feature(
            booster.FeatureNames?[index] ?? $"f{index}",
            booster.GetCategories(index)?.Index().ToDictionary(entry => entry.Item, entry => (float)entry.Index))),
    ];

    public float[] Encode(Dictionary<string, JsonElement> values) =>
        Array.ConvertAll(_features, feature => feature.Encode(values.GetValueOrDefault(feature.Name)));

    private sealed record Feature(string Name, Dictionary<string, float>? Codes)
    {
        public float Encode(JsonElement value) => (value.ValueKind, Codes) switch
        {
            (JsonValueKind.Undefined, _) => throw Refuse("It is absent. Send null for a missing value."),
            (JsonValueKind.Null, _) => float.NaN,
            (JsonValueKind.Number, null) => value.GetSingle(),
            (_, null) => throw Refuse("It must be a number."),

            // A category that training never saw is a missing value.
            (JsonValueKind.String or JsonValueKind.Number, _) => Codes.GetValueOrDefault(value.ToString(), float.NaN),
            _ => throw Refuse("It must be the name of a category."),
        };

        private DataValidationException Refuse(string reason) => new(reason, column: Name);
    }
}
