using Kindling.Models;

namespace Kindling;

/// <summary>Adds to a schema what the core found in the training rows, as it binned them.</summary>
internal static class Profiles
{
    /// <summary>
    /// A wider table keeps the profiles only of the features that its trees use, or they would outweigh those.
    /// </summary>
    public const int MostFeatures = 4096;

    private static readonly string Version = typeof(Profiles).Assembly.GetName().Version!.ToString(3);

    /// <param name="schema">Without profiles, or with those of an earlier run.</param>
    /// <param name="summary">This run's.</param>
    /// <param name="features">The features to describe.</param>
    /// <param name="isContinued">Whether the model has trees from an earlier run.</param>
    public static ModelSchema Add(ModelSchema schema, DataSummary summary, IEnumerable<int> features, bool isContinued)
    {
        ColumnSchema Profiled(ColumnSchema column, ColumnSummary? values) =>
            values is null ? column : column with { Profile = ProfileOf(column, values, summary.RowCount) };

        ColumnSchema Feature(int index)
        {
            // A feature that is empty only in the latest rows is still one that earlier trees may use.
            (ColumnSchema feature, ColumnSummary values) = (schema.FeatureSet[index], summary.Feature(index));
            return values.Count == 0 && isContinued && !feature.WasEmpty ? feature : Profiled(feature, values);
        }

        TargetSchema targets = schema.Targets;
        ColumnSchema Label(ColumnSchema label, int index) => Profiled(targets.WithClasses(label), summary.Label(index));
        ColumnSchema BaseMargin(ColumnSchema margin, int index) => Profiled(margin, summary.BaseMargin(index));

        return schema with
        {
            FeatureSet = schema.FeatureSet.WithDetails(features, Feature),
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

    private static ColumnProfile ProfileOf(ColumnSchema column, ColumnSummary values, long rows)
    {
        string[]? names = column.Names?.AsText();
        bool hasOrder = values.Count > 0 && !column.IsCategorical;
        return new ColumnProfile
        {
            Count = values.Count,
            MissingCount = rows - values.Count,
            Minimum = hasOrder && float.IsFinite(values.Minimum) ? values.Minimum : null,
            Maximum = hasOrder && float.IsFinite(values.Maximum) ? values.Maximum : null,
            Quartiles = hasOrder && values.Quartiles.All(float.IsFinite) ? values.Quartiles : [],
            Commonest = [.. values.Commonest.Select(category => new CategoryShare(
                names?.ElementAtOrDefault(category.Code) ?? ValueText.Spell(category.Code),
                (float)((double)category.Count / values.Count)))],
        };
    }
}
