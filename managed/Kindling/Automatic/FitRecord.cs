using System.Text.Json.Serialization;
using Kindling.Models;

namespace Kindling;

/// <summary>What a model keeps of the automatic fit that made it, and a checkpoint of one that is under way.</summary>
/// <param name="Request">From <see cref="FitRequest.Describe"/>.</param>
internal sealed partial record FitRecord(IReadOnlyDictionary<string, string> Request)
{
    public const string Attribute = ModelAttributes.Prefix + "fit";

    /// <summary>During the search, the trials that have ended, by their parameters.</summary>
    public Dictionary<string, Judges<Standing>>? Trials { get; init; }

    /// <summary>Once the search has ended.</summary>
    public FitReport? Report { get; init; }

    /// <summary>During the refit, the rounds that the model has of each candidate with a weight.</summary>
    public int[]? Grown { get; init; }

    [JsonIgnore]
    public bool IsFinished => Report is not null && Grown is null;

    /// <summary>Null for any other model.</summary>
    public static FitRecord? Of(Model model) =>
        model.Read(Attribute, FitJson.Default.FitRecord) is var record && record?.Fits(model) == false
            ? throw ModelAttributes.Damaged(Attribute)
            : record;

    public Model AddTo(Model model) => model.With(Attribute, this, FitJson.Default.FitRecord);

    private static bool IsWhole(Judges<Standing>? trial) =>
        trial is { FirstHalf.Margins: not null, SecondHalf.Margins: not null, Both.Margins: not null };

    private static bool IsWhole(FitCandidate? candidate) =>
        candidate is { Name: not null, Weight: >= 0 and <= 1, Rounds: > 0, Parameters: not null }
        && !candidate.Parameters.Contains(null);

    private static bool IsWhole(FitReport report) =>
        report is { Metric: not null, Candidates: not null } && report.Candidates.All(IsWhole);

    private bool Fits(Model model) => Request is not null
        && (Trials is null || Trials.Values.All(IsWhole))
        && (Report is null || IsWhole(Report))
        && (Grown is null || AccountsFor(Grown, model));

    private bool AccountsFor(int[] grown, Model model) =>
        grown.Length == Report?.Candidates.Count(candidate => candidate.Weight > 0)
        && grown.All(rounds => rounds >= 0)
        && grown.Sum(rounds => (long)rounds) == model.RoundCount;

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        UseStringEnumConverter = true,
        GenerationMode = JsonSourceGenerationMode.Metadata)]
    [JsonSerializable(typeof(FitRecord))]
    [JsonSerializable(typeof(Dictionary<string, Judges<Standing>>), TypeInfoPropertyName = "Trials")]
    internal sealed partial class FitJson : JsonSerializerContext;
}
