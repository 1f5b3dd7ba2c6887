using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// What makes a model file a checkpoint. Like any model, it also holds the digest of its rows and its parameters.
/// </summary>
/// <param name="Rounds">The rounds that its run was to reach.</param>
/// <param name="Finished">Whether that run returned a model.</param>
/// <param name="Columns">The <see cref="Digest"/> of the columns that the run could choose among, if known.</param>
internal sealed partial record RunRecord(int Rounds, bool Finished, string? Columns = null)
{
    private const string Attribute = ModelAttributes.Prefix + "checkpoint";

    /// <summary>Null for a model that is no checkpoint.</summary>
    public static RunRecord? Of(Model model)
    {
        try
        {
            return model.Attributes.TryGetValue(Attribute, out string? text)
                ? JsonSerializer.Deserialize(text, RunJson.Default.RunRecord)
                : null;
        }
        catch (JsonException)
        {
            throw new ModelFormatException($"The model's attribute {Attribute} is damaged.");
        }
    }

    public static Model RemoveFrom(Model model) => model with { Attributes = model.Attributes.Remove(Attribute) };

    /// <summary>Stands for some names, in any order.</summary>
    public static string Digest(IEnumerable<string> names)
    {
        byte[] text = Encoding.UTF8.GetBytes(string.Join('\0', names.Order(StringComparer.Ordinal)));
        return Convert.ToHexString(SHA256.HashData(text), 0, 8);
    }

    /// <summary>Saves a model as a checkpoint of this run.</summary>
    public void Save(Model model, string path)
    {
        string text = JsonSerializer.Serialize(this, RunJson.Default.RunRecord);
        ModelFile.Save(model with { Attributes = model.Attributes.SetItem(Attribute, text) }, path);
    }

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        GenerationMode = JsonSourceGenerationMode.Metadata)]
    [JsonSerializable(typeof(RunRecord))]
    private sealed partial class RunJson : JsonSerializerContext;
}
