using System.Runtime.CompilerServices;
using Kindling.Data;
using Kindling.Models;

namespace Kindling;

/// <summary>Which numbers in a span or an array are missing to a model, beside NaN.</summary>
internal sealed class MissingRules
{
    private static readonly ConditionalWeakTable<FeatureSchema, MissingRules> Cache = [];

    private readonly MissingRule? _usual;
    private readonly Dictionary<int, MissingRule?> _own = [];

    private MissingRules(FeatureSchema features)
    {
        _usual = MissingRule.Of(features.UsualDetails);
        foreach (int feature in features.Described)
        {
            if (MissingRule.Of(features[feature]) is var rule && (rule ?? _usual) is not null)
            {
                _own[feature] = rule;
            }
        }

        IEnumerable<MissingRule?> rules = _own.Count < features.Count ? _own.Values.Append(_usual) : _own.Values;
        AreNone = rules.All(rule => rule is null);
        Shared = rules.FirstOrDefault() is { Sentinels: [float first] }
            && rules.All(rule => rule?.IsOnly(first) == true)
            ? first
            : float.NaN;
    }

    public bool AreNone { get; }

    /// <summary>The number that is the whole rule of every feature, which the core applies for free; or NaN.</summary>
    public float Shared { get; }

    public static MissingRules Of(FeatureSchema features) => Cache.GetValue(features, schema => new(schema));

    public MissingRule? RuleOf(int feature) => _own.TryGetValue(feature, out MissingRule? rule) ? rule : _usual;

    /// <summary>Replaces each missing value of a row by NaN.</summary>
    public void Apply(Span<float> row)
    {
        if (_usual is null)
        {
            foreach ((int feature, MissingRule? rule) in _own)
            {
                row[feature] = rule!.Apply(row[feature]);
            }

            return;
        }

        for (int feature = 0; feature < row.Length; feature++)
        {
            row[feature] = RuleOf(feature)?.Apply(row[feature]) ?? row[feature];
        }
    }
}

/// <summary>The numbers that are missing to one feature.</summary>
/// <param name="Sentinels">Those that training was told are.</param>
/// <param name="SeenCodes">If not null, all but these, which ascend.</param>
internal sealed record MissingRule(float[] Sentinels, int[]? SeenCodes)
{
    public static MissingRule? Of(ColumnSchema feature)
    {
        // The sentinels of whole-number categories are values, which simply have no code.
        float[] sentinels = feature is { Names: not null, Type: ColumnType.Number } ? [] : [.. feature.MissingValues];
        return sentinels.Length == 0 && feature.Names?.SeenCodes is null
            ? null
            : new(sentinels, feature.Names?.SeenCodes);
    }

    public bool IsOnly(float sentinel) => SeenCodes is null && Sentinels is [float only] && only == sentinel;

    /// <summary>The value, or NaN. An infinity that is no sentinel stays, for the core to refuse.</summary>
    public float Apply(float value) => Sentinels.AsSpan().Contains(value) || IsUnseen(value) ? float.NaN : value;

    public bool IsUnseen(float value) => SeenCodes is not null && float.IsFinite(value)
        && (!float.IsInteger(value) || Array.BinarySearch(SeenCodes, int.CreateSaturating(value)) < 0);
}
