using System.Text.Json.Nodes;

namespace Kindling.Testing;

/// <summary>Parts of a model that was saved as JSON, for comparing models that may differ in the rest.</summary>
public static class SavedModel
{
    private static readonly string[] NotationMembers = ["decimal", "dates", "missing", "missing_words"];

    /// <summary>All but how its training file wrote numbers, dates and missing values.</summary>
    public static string WithoutNotation(byte[] json)
    {
        JsonNode model = JsonNode.Parse(json)!;
        JsonNode attributes = model["learner"]!["attributes"]!;
        JsonNode schema = JsonNode.Parse((string)attributes["kindling_schema"]!)!;
        foreach (JsonNode? column in schema["columns"]!.AsArray().Append(schema["other_features"]))
        {
            Array.ForEach(NotationMembers, member => column!.AsObject().Remove(member));
        }

        attributes["kindling_schema"] = schema;
        return model.ToJsonString();
    }

    /// <summary>All but its schema and the names of its categories, which an array says less of than a table.</summary>
    public static string WithoutSchema(byte[] json)
    {
        JsonNode model = JsonNode.Parse(json)!;
        JsonNode learner = model["learner"]!;
        learner["attributes"]!.AsObject().Remove("kindling_schema");
        (learner["gradient_booster"]!["gbtree"] ?? learner["gradient_booster"]!)["model"]!.AsObject().Remove("cats");
        model.AsObject().Remove("version");
        return model.ToJsonString();
    }
}
