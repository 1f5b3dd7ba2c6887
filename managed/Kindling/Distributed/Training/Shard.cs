using System.Security.Cryptography;
using System.Text.Json.Serialization;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling.Distributed;

/// <summary>What a worker tells the others before training.</summary>
/// <param name="Facts">What must be the same everywhere. A worker leaves out those that it has no rows to know.</param>
internal sealed partial record Shard(Dictionary<string, string> Facts)
{
    private static (string, object?) Release => ("the version of Kindling", typeof(Shard).Assembly.GetName().Version);

    public static Shard Describe(DMatrix data, BoosterOptions options, int rounds, TrainingOptions training) =>
        Describe(data, options, training, [("the number of rounds", rounds)]);

    public static Shard Describe(DMatrix data, BoosterOptions options, AutomaticOptions fit)
    {
        (string, object?)[] ofRows = data.RowCount == 0
            ? []
            : [("a group for each row", !fit.GroupIds.IsEmpty), ("a time for each row", !fit.Times.IsEmpty)];
        return Describe(
            data, options, fit.AsTraining(), [("the number of rounds", null), ("the effort", fit.Effort), .. ofRows]);
    }

    private static Shard Describe(
        DMatrix data, BoosterOptions options, TrainingOptions training, (string, object?)[] own)
    {
        FeatureSchema features = data.Features.Declared;
        IEnumerable<(string Subject, object? Value)> facts =
        [
            .. OfSettings(options.Inherit(earlier: null), training),
            .. own,
            .. OfFeatures(features, data.RowCount > 0),
            .. OfTargets(data.Targets, "the training data"),
            .. training.Validation.SelectMany(set => OfTargets(set.Data.Targets, $"the validation set '{set.Name}'")),
        ];
        return new Shard(
            facts.DistinctBy(fact => fact.Subject).ToDictionary(fact => fact.Subject, fact => Show(fact.Value)));
    }

    /// <summary>For a <see cref="NumericModel"/>.</summary>
    public static Shard Describe(DMatrix data, string model, IEnumerable<(string Name, string Value)> parameters)
    {
        IEnumerable<(string Subject, object? Value)> facts =
        [
            Release,
            ("the kind of model", model),
            .. parameters.Select(parameter => ($"the parameter {parameter.Name}", (object?)parameter.Value)),
            .. OfFeatures(data.Features.Declared, data.RowCount > 0),
            .. OfTargets(data.Targets, "the training data"),
        ];
        return new Shard(facts.ToDictionary(fact => fact.Subject, fact => Show(fact.Value)));
    }

    public static byte[] BytesOf(Model model)
    {
        using var stream = new MemoryStream();
        ModelFile.Write(model, stream, ModelFormat.Ubjson);
        return stream.ToArray();
    }

    /// <summary>Every worker's, by rank.</summary>
    public Shard[] Exchange(Worker worker) => worker.Gather(this, ShardJson.Default.Shard);

    private static string Show(object? value) => value switch
    {
        null or "" or false => "none",
        true => "one",
        _ => Invariant($"{value}"),
    };

    // The model keeps what was set, so to set a default is not the same as to leave it.
    private static string Show(Parameter parameter, BoosterOptions options) =>
        options.Values.IsSet(parameter) || !BoosterParameters.IsKept(parameter)
            ? parameter.Show(options.Values)
            : $"{parameter.Default} by default";

    private static IEnumerable<(string, object?)> OfSettings(BoosterOptions options, TrainingOptions training) =>
    [
        Release,
        .. BoosterParameters.Table.All.Where(parameter => !BoosterParameters.IsPlacement(parameter))
            .Select(parameter => ($"the parameter {parameter.Name}", (object?)Show(parameter, options))),
        ("the device", options.Device == Device.Cpu ? "cpu"
            : training.Worker!.Options.NcclLibrary is null ? "cuda without NCCL" : "cuda"),
        ("the rounds of early stopping", training.EarlyStoppingRounds),
        ("the tolerance of early stopping", training.EarlyStoppingTolerance),
        ("the validation sets", string.Join(", ", training.Validation.Select(set => set.Name))),
        ("the attributes", string.Join(
            ", ", training.Attributes?.Select(pair => $"{pair.Key}={pair.Value}").Order(StringComparer.Ordinal)
                ?? Enumerable.Empty<string>())),
        ("a custom objective", training.CustomObjective is not null),
        ("a learning rate schedule", training.LearningRateSchedule is not null),
        ("the initial model's hash", training.InitialModel is { } initial
            ? Convert.ToHexString(SHA256.HashData(BytesOf(initial.Model)), 0, 8)
            : null),
    ];

    private static IEnumerable<(string, object?)> OfFeatures(FeatureSchema features, bool hasRows)
    {
        yield return ("the number of features", features.Count);
        yield return ("a list of feature names", features.Names is not null);
        for (int feature = 0; feature < features.Names?.Length; feature++)
        {
            yield return (Invariant($"the name of feature {feature}"), $"'{features.Names[feature]}'");
        }

        IEnumerable<string> categorical = features.CategoricalFeatures.Select(features.NameOf);
        yield return ("the categorical features", string.Join(", ", categorical));
        if (hasRows)
        {
            IEnumerable<string> types = features.Described.Where(feature => KindOf(feature) != "Number")
                .Select(feature => $"{features.NameOf(feature)} as {KindOf(feature)}");
            yield return ("the types", string.Join(", ", types));
        }

        string KindOf(int feature) =>
            features.CategoriesOf(feature) is null ? $"{features.TypeOf(feature)}" : "listed names";
    }

    private static IEnumerable<(string, object?)> OfTargets(Targets targets, string set) => targets.RowCount == 0 ? [] :
    [
        ($"the labels a row in {set}", targets.LabelWidth),
        ($"the label names in {set}", string.Join(", ", targets.Schema.LabelNames ?? [])),
        ($"a list of class names in {set}", targets.ClassNames is not null),
        ($"a weight for each row in {set}", targets.Weights.Length > 0),
        ($"the base margins a row in {set}", targets.BaseMarginWidth),
        ($"a query group for each row in {set}", targets.GroupSizes.Length > 0),
    ];

    [JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
    [JsonSerializable(typeof(Shard))]
    private sealed partial class ShardJson : JsonSerializerContext;
}
