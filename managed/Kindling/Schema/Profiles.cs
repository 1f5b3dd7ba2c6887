using Kindling.Models;

namespace Kindling;

/// <summary>Adds to a schema what the core found in the training rows, as it binned them.</summary>
internal static class Profiles
{
    /// <summary>A wider table keeps the profiles only of the features that its trees use, or they would outweigh those.</summary>
    public const int MostFeatures = 4096;

    private static readonly string Version = typeof(Profiles).Assembly.GetName().Version!.ToString(3);

    /// <param name="schema">Without profiles, or with those of an earlier run.</param>
    /// <param name="summary">This run's.</param>
    /// <param name="features">The features to describe.</param>
    /// <param name="isContinued">Whether the model has trees from an earlier run.</param>
    public static ModelSchema Add(ModelSchema schema, DataSummary summary, IEnumerable<int> features, bool isContinued)
    {
        ColumnSchema Describe(ColumnSchema column, ColumnSummary? values, string[]? names = null) =>
            values is null ? column : column with { Profile = ProfileOf(values, summary.RowCount, names, column.IsCategorical) };

        TargetSchema targets = schema.Targets;
        return schema with
        {
            FeatureSet = schema.FeatureSet.WithDetails(features, feature => Feature(schema, summary, feature, isContinued)),
            Targets = targets with
            {
                Labels = [.. targets.Labels.Select((label, index) =>
                    Describe(label with { IsCategorical = targets.Classes is not null }, summary.Label(index), targets.Classes))],
                Weight = targets.Weight is null ? null : Describe(targets.Weight, summary.Weight),
                BaseMargins = [.. targets.BaseMargins.Select((margin, index) => Describe(margin, summary.BaseMargin(index)))],
            },
            RowCount = summary.RowCount,
            DataDigest = summary.Digest,
            KindlingVersion = Version,
        };
    }

    private static ColumnSchema Feature(ModelSchema schema, DataSummary summary, int index, bool isContinued)
    {
        (ColumnSchema feature, ColumnSummary values) = (schema.FeatureSet[index], summary.Feature(index));

        // A feature that is empty only in the latest rows is still one that earlier trees may use.
        bool wasTrained = isContinued && !feature.WasEmpty;
        return values.Count == 0 && wasTrained
            ? feature
            : feature with { Profile = ProfileOf(values, summary.RowCount, feature.Names?.AsText(), feature.IsCategorical) };
    }

    private static ColumnProfile ProfileOf(ColumnSummary values, long rows, string[]? names, bool isCategorical)
    {
        bool hasOrder = values.Count > 0 && !isCategorical;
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
