using Kindling.Models;

namespace Kindling;

/// <summary>Adds to a schema what the core found in the training rows, as it binned them.</summary>
/// <param name="start">The model before this run's trees.</param>
/// <param name="summary">This run's rows.</param>
internal sealed class Profiles(Model start, DataSummary summary)
{
    // A wider table keeps the profiles only of the features that its trees use, or they would outweigh those.
    private const int MostFeatures = 4096;

    private static readonly string Version = typeof(Profiles).Assembly.GetName().Version!.ToString(3);

    private readonly HashSet<int> _usedEarlier = start.UsedFeatures();

    /// <summary>The values that a row has, on average.</summary>
    public double EntriesPerRow =>
        (double)Enumerable.Range(0, Features.Count).Sum(summary.PresentCount) / Math.Max(1, summary.RowCount);

    private FeatureSchema Features => start.Features;

    /// <summary>The features as they would have been described, had no tree split on some of them.</summary>
    public static FeatureSchema WithoutSplitsOn(FeatureSchema features, IEnumerable<int> unused) =>
        features.WithDetails(unused.Where(features.Details.ContainsKey), feature => features.DetailsOf(feature) with
        {
            TakesAbsentAsZero = false,
            Profile = features.Count <= MostFeatures ? features.DetailsOf(feature).Profile : null,
        });

    /// <summary>The features as they are to be read for any tree that this run may grow.</summary>
    public FeatureSchema ForAnyTree() => Features.WithDetails(
        Enumerable.Range(0, Features.Count).Where(HasNoGaps), feature => Feature(feature, isUsed: true));

    /// <summary>The schema of a model whose trees split on some features.</summary>
    public ModelSchema Describe(HashSet<int> used)
    {
        IEnumerable<int> features = Features.Count <= MostFeatures
            ? Enumerable.Range(0, Features.Count)
            : used.Union(Features.Details.Keys.Where(feature => Features.DetailsOf(feature).Profile is not null));
        TargetSchema targets = start.Schema.Targets;
        ColumnSchema Label(ColumnSchema label, int index) => Profiled(targets.WithClasses(label), summary.Label(index));
        ColumnSchema BaseMargin(ColumnSchema margin, int index) => Profiled(margin, summary.BaseMargin(index));

        return start.Schema with
        {
            FeatureSet = Features.WithDetails(features, feature => Feature(feature, used.Contains(feature))),
            Targets = targets with
            {
                Labels = [.. targets.Labels.Select(Label)],
                Weight = targets.Weight is null ? null : Profiled(targets.Weight, summary.Weight),
                BaseMargins = [.. targets.BaseMargins.Select(BaseMargin)],
            },
            RowCount = summary.RowCount,
            DataDigest = summary.Digest,
            KindlingVersion = Version,
        };
    }

    private bool HasNoGaps(int feature) => summary.Feature(feature).Count == summary.RowCount;

    private ColumnSchema Feature(int index, bool isUsed)
    {
        (ColumnSchema feature, ColumnSummary values) = (Features[index], summary.Feature(index));
        if (!_usedEarlier.Contains(index))
        {
            return Profiled(feature, values) with { TakesAbsentAsZero = isUsed && HasNoGaps(index) };
        }

        // Earlier trees must go on reading it as they did: it is not empty, and its dates keep their century.
        return values.Count == 0 ? feature : Profiled(feature, values with
        {
            Minimum = Math.Min(values.Minimum, feature.Profile?.Minimum ?? values.Minimum),
            Maximum = Math.Max(values.Maximum, feature.Profile?.Maximum ?? values.Maximum),
        });
    }

    private ColumnSchema Profiled(ColumnSchema column, ColumnSummary? values) =>
        values is null ? column : column with { Profile = ProfileOf(column, values) };

    private ColumnProfile ProfileOf(ColumnSchema column, ColumnSummary values)
    {
        string[]? names = column.Names?.AsText();
        bool hasOrder = values.Count > 0 && !column.IsCategorical;
        return new ColumnProfile
        {
            Count = values.Count,
            MissingCount = summary.RowCount - values.Count,
            Minimum = hasOrder && float.IsFinite(values.Minimum) ? values.Minimum : null,
            Maximum = hasOrder && float.IsFinite(values.Maximum) ? values.Maximum : null,
            Quartiles = hasOrder && values.Quartiles.All(float.IsFinite) ? values.Quartiles : [],
            Commonest = [.. values.Commonest.Select(category => new CategoryShare(
                names?.ElementAtOrDefault(category.Code) ?? ValueText.Spell(category.Code),
                (float)((double)category.Count / values.Count)))],
        };
    }
}
