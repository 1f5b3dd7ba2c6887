using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>
/// Says where a model's features are in some data, and what its category codes mean to the model. Training,
/// validation and every prediction from a <see cref="DMatrix"/> read through one. It is for one thread.
/// </summary>
internal sealed class Alignment
{
    private readonly FeatureSchema _model;
    private readonly FeatureSchema _data;
    private readonly UnseenCategories? _unseen;
    private readonly Dictionary<int, Recoding> _recodings = [];

    // Both are null when features are matched by position.
    private readonly int[]? _sources;
    private readonly int[]? _features;

    public Alignment(FeatureSchema model, FeatureSource data, UnseenCategories? unseen = null)
    {
        (_model, _data, _unseen, Missing) = (model, data.Declared, unseen, data.Missing);
        _sources = MatchNames();
        if (_sources is not null)
        {
            _features = new int[_data.Count];
            Array.Fill(_features, -1);
            for (int feature = 0; feature < _sources.Length; feature++)
            {
                _features[_sources[feature]] = feature;
            }
        }
        else if (_data.Count > model.Count || (_data.Count < model.Count && !data.IsSparse))
        {
            // Sparse data may be narrower: its width is often only that of the last column with an entry.
            throw new DataValidationException(
                Invariant($"The data has {_data.Count} features, but the model has {model.Count}."));
        }
    }

    public int FeatureCount => _model.Count;

    public float Missing { get; }

    /// <summary>Whether dense or sparse values can be read as they stand.</summary>
    public bool IsIdentity => _sources is null && _data.Categories is null;

    public int SourceOf(int feature) => _sources?[feature] ?? feature;

    /// <summary>The feature that a column holds, or -1 if the model has no use for it.</summary>
    public int FeatureOf(int column) => _features?[column] ?? column;

    /// <summary>The value, or NaN if it stands for a missing one.</summary>
    public float Present(float value) => value == Missing ? float.NaN : value;

    /// <summary>The recoding of a feature of dense or sparse data, or null if its values stand as they are.</summary>
    public Recoding? Recode(int feature) => Recode(feature, _data.CategoriesOf(SourceOf(feature))?.AsText());

    /// <summary>
    /// The recoding of a feature whose values index <paramref name="names"/>, or null if it has none.
    /// </summary>
    public Recoding? Recode(int feature, string?[]? names)
    {
        if (names is null)
        {
            return null;
        }

        if (!_recodings.TryGetValue(feature, out Recoding? recoding) || recoding.Names != names)
        {
            _recodings[feature] = recoding = new Recoding(_model.NameOf(feature), names, CodesOf(feature), _unseen);
        }

        return recoding;
    }

    private Dictionary<string, int> CodesOf(int feature)
    {
        DataValidationException Refuse(string reason) => new(reason, column: _data.NameOf(SourceOf(feature)));

        return _model.CategoriesOf(feature) switch
        {
            CategoryNames.Unusable names => throw Refuse($"Give category codes, not names: {names.Reason}."),
            { } names => names.Codes(),
            null when _model.IsCategorical(feature) =>
                throw Refuse("It holds category names, but the model knows only codes."),
            null => throw Refuse("It holds text or category names, but the model takes it as a number."),
        };
    }

    private int[]? MatchNames()
    {
        if (_data.Names is null || _data.Names.AsSpan().SequenceEqual(_model.Names))
        {
            return null;
        }

        Dictionary<string, int> places = NameIndex.Places(_data.Names);
        int[] sources = [.. Enumerable.Range(0, _model.Count)
            .Select(feature => places.GetValueOrDefault(_model.NameOf(feature), -1))];
        int absent = Array.IndexOf(sources, -1);
        return absent < 0 ? sources
            : _model.Names is null ? null
            : throw new DataValidationException(
                "The model needs this feature, but the data lacks it.", column: _model.Names[absent]);
    }
}
