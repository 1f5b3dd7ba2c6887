using System.Text.Json.Serialization;

namespace Kindling;

/// <summary>What workers send each other to agree on a schema.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
[JsonSerializable(typeof(LabelCensus))]
[JsonSerializable(typeof(ColumnSurvey))]
[JsonSerializable(typeof(string))]
[JsonSerializable(typeof(long))]
internal sealed partial class SchemaJson : JsonSerializerContext;
