using System.Collections.Immutable;
using System.Text;
using Kindling.Formats;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// The parameters that a model keeps: a JSON object from XGBoost's names to text, in the order of the names.
/// </summary>
internal static class ModelParameters
{
    public const string Attribute = "kindling_parameters";

    public static ImmutableSortedDictionary<string, string> KeptParameters(this Model model)
    {
        if (!model.Attributes.TryGetValue(Attribute, out string? json))
        {
            return Model.NoAttributes;
        }

        try
        {
            Field kept = JsonParser.Parse(Encoding.UTF8.GetBytes(json));
            return Model.NoAttributes.AddRange(
                kept.Members.Select(pair => KeyValuePair.Create(pair.Key, pair.Value.Text)));
        }
        catch (ModelFormatException)
        {
            throw Damaged();
        }
    }

    /// <summary>Keeps the parameters that the options set, in place of any that the model had.</summary>
    public static Model WithParameters(this Model model, BoosterOptions options)
    {
        ParameterValues values = TreeOptions.WithWritableConstraints(options, model.Features).Values;

        // Null and an empty list have no text, and mean what an absent parameter does.
        string[] members =
        [
            .. values.Keys.Where(parameter => BoosterParameters.IsKept(parameter) && parameter.Format(values) != "")
                .OrderBy(parameter => parameter.Name, StringComparer.Ordinal)
                .Select(parameter => $"{JsonText.Quote(parameter.Name)}:{JsonText.Quote(parameter.Format(values))}"),
        ];
        return model with
        {
            Attributes = members.Length == 0
                ? model.Attributes.Remove(Attribute)
                : model.Attributes.SetItem(Attribute, $"{{{string.Join(',', members)}}}"),
        };
    }

    /// <summary>
    /// Gives a model that was just read the parameters of other objectives, which XGBoost's part of the file lacks.
    /// Metrics read them, so without them a model would score differently once it had been saved.
    /// </summary>
    public static Model WithParametersOfMetrics(this Model model)
    {
        ParameterValues values = ParameterValues.Empty;
        foreach ((string name, string text) in model.KeptParameters())
        {
            if (BoosterParameters.Table.Find(name) is { } parameter && ObjectiveTable.Parameters.Contains(parameter))
            {
                values = parameter.TryParse(values, text) ?? throw Damaged();
            }
        }

        return model with { Objective = model.Objective with { Parameters = model.Objective.Parameters.Over(values) } };
    }

    private static ModelFormatException Damaged() => new($"The model's attribute {Attribute} is damaged.");
}
