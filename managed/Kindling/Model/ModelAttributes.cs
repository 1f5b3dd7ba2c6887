using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Kindling.Models;

namespace Kindling;

/// <summary>What Kindling keeps in a model's <c>attributes</c>, which XGBoost carries along untouched.</summary>
internal static partial class ModelAttributes
{
    public const string Prefix = "kindling_";

    private const string HistoryKey = Prefix + "history";
    private const string BestWeightsKey = Prefix + "best_tree_weights";
    private const string BestIterationKey = "best_iteration";
    private const string BestScoreKey = "best_score";

    public static string[]? ReadNames(this Model model, string name) =>
        Read(model, name, Json.Default.StringArray) is var names && names?.Contains(null) == true
            ? throw Damaged(name)
            : names;

    public static Dictionary<string, string>? ReadPairs(this Model model, string name) =>
        Read(model, name, Json.Default.DictionaryStringString);

    public static MetricHistory[] History(this Model model) =>
        Read(model, HistoryKey, Json.Default.MetricHistoryArray) is not { } history ? []
        : history.All(series => series is { Set: not null, Metric: not null, Values: not null }) ? history
        : throw Damaged(HistoryKey);

    /// <summary>In a checkpoint with dropout, the weights that the trees had after the best round.</summary>
    public static float[]? BestWeights(this Model model) => Read(model, BestWeightsKey, Json.Default.SingleArray);

    public static int? BestIteration(this Model model) =>
        Syntax.TryParseNumber(model.Attributes.GetValueOrDefault(BestIterationKey, ""), out int round) ? round : null;

    public static double? BestScore(this Model model) =>
        Syntax.TryParseNumber(model.Attributes.GetValueOrDefault(BestScoreKey, ""), out double score) ? score : null;

    public static Model WithNames(this Model model, string name, string[]? names) =>
        model.With(name, names, Json.Default.StringArray);

    public static Model WithHistory(this Model model, MetricHistory[] history) =>
        model.With(HistoryKey, history.Length == 0 ? null : history, Json.Default.MetricHistoryArray);

    public static Model WithBestWeights(this Model model, float[]? weights) =>
        model.With(BestWeightsKey, weights, Json.Default.SingleArray);

    public static Model WithBest(this Model model, int round, double score) => model
        .With(BestIterationKey, round.ToString(CultureInfo.InvariantCulture))
        .With(BestScoreKey, score.ToString(CultureInfo.InvariantCulture));

    /// <summary>Forgets how training went, for a model whose rounds are no longer those.</summary>
    public static Model WithoutProgress(this Model model) => model with
    {
        Attributes = model.Attributes.RemoveRange(
            [HistoryKey, BestWeightsKey, BestIterationKey, BestScoreKey, "best_ntree_limit", FitRecord.Attribute]),
    };

    /// <summary>Sets or removes an attribute of the caller's.</summary>
    public static Model WithOwn(this Model model, string name, string? value) =>
        name.StartsWith(Prefix, StringComparison.Ordinal)
            ? throw new ArgumentException($"The attribute '{name}' cannot be set: the prefix {Prefix} is reserved.")
            : model.With(name, value);

    private static Model With(this Model model, string name, string? value) => model with
    {
        Attributes = value is null ? model.Attributes.Remove(name) : model.Attributes.SetItem(name, value),
    };

    public static Model With<T>(this Model model, string name, T? value, JsonTypeInfo<T> type)
        where T : class
    {
        if (value is null)
        {
            return model.With(name, null);
        }

        var text = new ArrayBufferWriter<byte>();
        using var writer = new Utf8JsonWriter(
            text, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        JsonSerializer.Serialize(writer, value, type);
        return model.With(name, Encoding.UTF8.GetString(text.WrittenSpan));
    }

    public static T? Read<T>(this Model model, string name, JsonTypeInfo<T> type)
        where T : class
    {
        try
        {
            return model.Attributes.TryGetValue(name, out string? text) ? JsonSerializer.Deserialize(text, type) : null;
        }
        catch (JsonException)
        {
            throw Damaged(name);
        }
    }

    public static ModelFormatException Damaged(string name) => new($"The model's attribute {name} is damaged.");

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        GenerationMode = JsonSourceGenerationMode.Metadata)]
    [JsonSerializable(typeof(string[]))]
    [JsonSerializable(typeof(Dictionary<string, string>))]
    [JsonSerializable(typeof(float[]))]
    [JsonSerializable(typeof(MetricHistory[]))]
    private sealed partial class Json : JsonSerializerContext;
}
