using System.Runtime.CompilerServices;
using Kindling.Models;

namespace Kindling;

/// <summary>Which numbers in a span or an array are missing to a model, beside NaN.</summary>
/// <remarks>
/// The core knows one missing value for all features. Rows that hold any other are copied with NaN in its place. Most
/// hold none, and looking costs far less than copying.
/// </remarks>
internal sealed class MissingRules
{
    private static readonly ConditionalWeakTable<FeatureSchema, MissingRules> Cache = [];

    private readonly int _width;
    private readonly int _cachedCells;
    private readonly MissingRule? _usual;

    // Up to the last feature that has a rule of its own.
    private readonly MissingRule?[] _rules;

    // The features whose rule says more than the core can apply, or null if the usual rule does.
    private readonly int[]? _checked;

    private MissingRules(FeatureSchema features, bool checksCodes)
    {
        (_width, _usual) = (features.Count, MissingRule.Of(features.UsualDetails, checksCodes));
        _cachedCells = DenseBlock.CachedRows(_width) * _width;
        (int Feature, MissingRule? Rule)[] own =
        [
            .. features.Described.Select(feature => (feature, Rule: MissingRule.Of(features[feature], checksCodes)))
                .Where(each => (each.Rule ?? _usual) is not null),
        ];
        _rules = [.. Enumerable.Repeat(_usual, own is [] ? 0 : own[^1].Feature + 1)];
        Array.ForEach(own, each => _rules[each.Feature] = each.Rule);

        bool usesUsual = own.Length < _width;
        IEnumerable<MissingRule?> rules = own.Select(each => each.Rule);
        Shared = SharedSentinel(usesUsual ? rules.Append(_usual) : rules);
        bool NeedsCheck(MissingRule? rule) => rule is not null && !rule.IsOnly(Shared);
        _checked = usesUsual && NeedsCheck(_usual)
            ? null
            : [.. own.Where(each => NeedsCheck(each.Rule)).Select(each => each.Feature)];
    }

    /// <summary>The one sentinel of every feature, which the core applies for free; or NaN.</summary>
    public float Shared { get; }

    public static MissingRules Of(FeatureSchema features) =>
        Cache.GetValue(features, schema => new(schema, checksCodes: true));

    /// <summary>For the rows that a model is trained on, in which a number that is no code is an error.</summary>
    public static MissingRules OfSentinels(FeatureSchema features) => new(features, checksCodes: false);

    public MissingRule? RuleOf(int feature) => feature < _rules.Length ? _rules[feature] : _usual;

    /// <summary>Whether nothing in some dense rows is missing but NaN and <see cref="Shared"/>.</summary>
    public bool AreClean(ReadOnlySpan<float> rows)
    {
        if (_checked is null or [])
        {
            return _checked is not null;
        }

        while (!rows.IsEmpty)
        {
            ReadOnlySpan<float> cached = rows[..Math.Min(_cachedCells, rows.Length)];
            rows = rows[cached.Length..];
            foreach (int feature in _checked)
            {
                if (_rules[feature]!.CoversAny(cached[feature..], _width, except: Shared))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>The same of some sparse entries.</summary>
    public bool AreClean(ReadOnlySpan<int> features, ReadOnlySpan<float> values)
    {
        for (int entry = 0; _checked is not [] && entry < values.Length; entry++)
        {
            if (values[entry] != Shared && RuleOf(features[entry])?.Covers(values[entry]) == true)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Replaces by NaN each missing value of a row that is not <see cref="Shared"/>.</summary>
    public void Apply(Span<float> row)
    {
        for (int index = 0; index < (_checked?.Length ?? row.Length); index++)
        {
            int feature = _checked?[index] ?? index;
            row[feature] = RuleOf(feature)?.Apply(row[feature]) ?? row[feature];
        }
    }

    private static float SharedSentinel(IEnumerable<MissingRule?> rules)
    {
        float[] sentinels = [.. rules.Select(rule => rule?.Sentinels is [float only] ? only : float.NaN).Distinct()];
        return sentinels is [float shared] ? shared : float.NaN;
    }
}
