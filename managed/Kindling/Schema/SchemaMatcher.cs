using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>
/// Binds the features of some data to a model's. Training, validation and every prediction from a
/// <see cref="DMatrix"/> read through one. It is for one thread.
/// </summary>
/// <remarks>
/// <see cref="ColumnFinder"/> finds each feature's column, and a <see cref="FeatureMatcher"/> reads its values.
/// <see cref="TargetMatcher"/> does the same for the columns that are not features.
/// </remarks>
internal sealed class SchemaMatcher
{
    private readonly FeatureSchema _model;
    private readonly FeatureSchema _data;
    private readonly MissingRules _missingRules;
    private readonly UnseenCategories? _unseen;

    // Only those that have a recoding to remember, since there may be 100,000 columns of plain numbers.
    private readonly Dictionary<int, FeatureMatcher> _matchers = [];

    // Both are null when features are matched by position.
    private readonly int[]? _sources;
    private readonly int[]? _features;

    public SchemaMatcher(
        ModelSchema schema, FeatureSource data, UnseenCategories? unseen = null, bool isTraining = false)
    {
        FeatureSchema model = schema.FeatureSet;
        (_model, _data, _unseen) = (model, data.Declared, unseen);
        _missingRules = isTraining ? MissingRules.OfSentinels(model) : MissingRules.Of(model);
        float shared = _missingRules.Shared;
        Missing = float.IsNaN(data.Missing) && !IsListedCode(shared) ? shared : data.Missing;
        _sources = FindColumns(schema, data);
        if (_sources is not null)
        {
            _features = new int[_data.Count];
            Array.Fill(_features, -1);
            for (int feature = 0; feature < _sources.Length; feature++)
            {
                _features[_sources[feature]] = feature;
            }
        }

        bool ImpliesZero(int feature) =>
            model.DetailsOf(feature).TakesAbsentAsZero && _missingRules.RuleOf(feature)?.Covers(0) != true;
        ImpliedZeros = data.OmitsZeros ? [.. model.Details.Keys.Where(ImpliesZero).Order()] : [];
    }

    public int FeatureCount => _model.Count;

    /// <summary>The number that the core is to take as missing.</summary>
    public float Missing { get; }

    /// <summary>The features that are zero in a sparse row that lacks them.</summary>
    public int[] ImpliedZeros { get; }

    // Whether an array has the model's order and codes, and the core is told the missing value that all features share.
    private bool IsAligned => _sources is null && _data.Categories is null && ImpliedZeros.Length == 0
        && (float.IsNaN(_missingRules.Shared) || _missingRules.Shared == Missing);

    /// <summary>The data's column for each feature, or null if they go by position.</summary>
    public static int[]? FindColumns(ModelSchema schema, FeatureSource data)
    {
        (FeatureSchema model, FeatureSchema columns) = (schema.FeatureSet, data.Declared);
        if (columns.Names is { } names && !names.AsSpan().SequenceEqual(model.Names))
        {
            var finder = new ColumnFinder(names, schema);
            if (model.Names is not null)
            {
                return [.. finder.FindNamedFeatures().Zip(model.Names, (column, name) => column ?? throw Absent(name))];
            }

            if (finder.FindNumberedFeatures() is { } numbered)
            {
                return numbered;
            }

            if (!data.IsInChosenOrder)
            {
                throw new DataValidationException(
                    Invariant($"The model's features have no names. Name the columns f0 to f{model.Count - 1}, ")
                    + $"or list them in the model's order in {nameof(ArrowColumns)}.{nameof(ArrowColumns.Features)}.");
            }
        }

        // Sparse data may be narrower: its width is often only that of the last column with an entry.
        return columns.Count == model.Count || (columns.Count < model.Count && data.IsSparse)
            ? null
            : throw new DataValidationException(
                Invariant($"The data has {columns.Count} features, but the model has {model.Count}."));
    }

    /// <summary>Whether the core can read some dense rows with no change.</summary>
    public bool TakesAsTheyStand(ReadOnlySpan<float> rows) => IsAligned && _missingRules.AreClean(rows);

    /// <summary>Whether the core can read some sparse entries with no change.</summary>
    public bool TakesAsTheyStand(ReadOnlySpan<int> columns, ReadOnlySpan<float> values) =>
        IsAligned && _missingRules.AreClean(columns, values);

    public int SourceOf(int feature) => _sources?[feature] ?? feature;

    /// <summary>The feature that a column holds, or -1 if the model has no use for it.</summary>
    public int FeatureOf(int column) => _features?[column] ?? column;

    /// <summary>The value, or NaN if the core would take it as missing.</summary>
    public float Present(float value) => value == Missing ? float.NaN : value;

    /// <summary>A feature of a table, as the trees compare it.</summary>
    public Column Match(int feature, ColumnBlock block, long firstRow)
    {
        FeatureMatcher matcher = MatcherOf(feature);
        Column column = matcher.Match(block, SourceOf(feature), firstRow);
        if (column.Lookup is not null)
        {
            _matchers[feature] = matcher;
        }

        // Where categories have no names, a table holds their codes, as an array does.
        return _model.CategoriesOf(feature) is CategoryNames.Unnamed ? MatchCodes(feature, column, firstRow) : column;
    }

    /// <summary>A feature's value in dense or sparse data, as the trees compare it.</summary>
    public float Match(int feature, float value, long row)
    {
        value = Present(value);
        if (Recode(feature) is { } recoding)
        {
            return recoding.Apply(value, row);
        }

        MissingRule? rule = _missingRules.RuleOf(feature);
        if (_unseen is not null && rule?.IsUnseen(value) == true)
        {
            _unseen.Report(ValueText.Spell(value), row, _data.NameOf(SourceOf(feature)));
        }

        return rule?.Apply(value) ?? value;
    }

    /// <summary>The recoding of a feature of dense or sparse data, or null if the data has no names for it.</summary>
    public Recoding? Recode(int feature) =>
        SourceOf(feature) < _data.Count && _data.CategoriesOf(SourceOf(feature)) is CategoryNames.Text names
            ? KeptMatcherOf(feature).Recode(names.Values)
            : null;

    /// <summary>
    /// A copy of a feature of dense rows that needs no recoding, as the trees compare it. Null if it holds no value
    /// that the core would not know for missing.
    /// </summary>
    /// <param name="feature">The model's.</param>
    /// <param name="rows">All columns of the data.</param>
    /// <param name="firstRow">The place of the rows in the data.</param>
    public float[]? CopyIfNeeded(int feature, ReadOnlySpan<float> rows, long firstRow)
    {
        ReadOnlySpan<float> column = rows.IsEmpty ? [] : rows[SourceOf(feature)..];
        int stride = _data.Count;
        if (_missingRules.RuleOf(feature) is not { } rule || rule.IsOnly(Missing)
            || !rule.CoversAny(column, stride, except: Missing))
        {
            return null;
        }

        float[] copy = new float[rows.Length / stride];
        for (int row = 0; row < copy.Length; row++)
        {
            float value = column[row * stride];
            copy[row] = rule.Covers(value) ? Match(feature, value, firstRow + row) : value;
        }

        return copy;
    }

    private static DataValidationException Absent(string feature) =>
        new("The model needs this feature, but the data lacks it.", column: feature);

    // Where the data names its own codes, the model's missing value must not hide one of them.
    private bool IsListedCode(float value) => CategoryCode.IsValid(value)
        && _data.Categories?.Any(names => names is CategoryNames.Text text && value < text.Values.Length) == true;

    private Column MatchCodes(int feature, Column codes, long firstRow) =>
        Column.Compute(codes.Length, row => Match(feature, (float)codes[row], firstRow + row));

    private FeatureMatcher MatcherOf(int feature) => _matchers.GetValueOrDefault(feature)
        ?? new FeatureMatcher(_model[feature], _data.NameOf(SourceOf(feature)), Missing, _unseen);

    private FeatureMatcher KeptMatcherOf(int feature) =>
        _matchers.GetValueOrDefault(feature) ?? (_matchers[feature] = MatcherOf(feature));
}
