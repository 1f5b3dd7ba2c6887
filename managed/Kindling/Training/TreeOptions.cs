using Kindling.Interop;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>Puts the options that shape trees into their native form, with features as indices.</summary>
internal static unsafe class TreeOptions
{
    public static KindlingTreeOptions Pin(BoosterOptions options, Model model, Pins pins)
    {
        int[][] groups = InteractionGroups(options, model.Features);
        return new KindlingTreeOptions
        {
            GrowPolicy = (KindlingGrowPolicy)options.GrowPolicy,
            MaxDepth = options.MaxDepth,
            MaxLeaves = options.MaxLeaves,
            MaxBin = options.MaxBin,
            MaxCategoriesForOneHot = options.MaxCategoriesForOneHot,
            MaxCategoryThreshold = model.Objective.MaxCategoryThreshold,
            Gamma = (float)options.Gamma,
            Lambda = (float)options.Lambda,
            Alpha = (float)options.Alpha,
            MinChildWeight = (float)options.MinChildWeight,
            LambdaIsDefault = NativeModel.Flag(!options.Values.IsSet(BoosterParameters.Lambda)),
            MinChildWeightIsDefault = NativeModel.Flag(!options.Values.IsSet(BoosterParameters.MinChildWeight)),
            MinChildRows = (float)options.MinChildRows,
            LambdaRows = (float)options.LambdaRows,
            MinCategoryRows = (float)options.MinCategoryRows,
            CategorySmoothingRows = (float)options.CategorySmoothing,
            RandomThresholds = NativeModel.Flag(options.RandomThresholds),
            StatisticsFrom = options.CategoryStatistics,
            MaxDeltaStep = model.Objective.MaxDeltaStep,
            Subsample = (float)options.Subsample,
            SamplingMethod = (KindlingSamplingMethod)options.SamplingMethod,
            ColumnSampleByTree = (float)options.ColumnSampleByTree,
            ColumnSampleByLevel = (float)options.ColumnSampleByLevel,
            ColumnSampleByNode = (float)options.ColumnSampleByNode,
            ParallelTrees = options.ParallelTrees,
            VectorLeaves = NativeModel.Flag(options.MultiStrategy == MultiStrategy.MultiOutputTree),
            MonotoneConstraints = pins.Add(Directions(options, model.Features)),
            InteractionGroupCount = groups.Length,
            InteractionGroupSizes = pins.Add(Array.ConvertAll(groups, group => group.LongLength)),
            InteractionFeatures = pins.Add(groups.SelectMany(group => group).ToArray()),
        };
    }

    /// <summary>Throws if a constraint does not suit the features.</summary>
    public static void Check(BoosterOptions options, FeatureSchema features)
    {
        Directions(options, features);
        InteractionGroups(options, features);
    }

    /// <summary>
    /// The same constraints in a form that text can hold. They stay as they were given, but go by position if they mix
    /// positions with names, or use the stand-in names of features that have none.
    /// </summary>
    public static BoosterOptions WithWritableConstraints(BoosterOptions options, FeatureSchema features)
    {
        bool NeedsPositions(int byPosition, int byName) => byName > 0 && (byPosition > 0 || features.Names is null);

        if (NeedsPositions(options.MonotoneConstraints.Count, options.MonotoneConstraintsByName.Count))
        {
            options = options with
            {
                MonotoneConstraints = [.. Directions(options, features) ?? []],
                MonotoneConstraintsByName = MonotoneConstraints.None.ByName,
            };
        }

        if (NeedsPositions(options.InteractionConstraints.Count, options.InteractionConstraintsByName.Count))
        {
            options = options with
            {
                InteractionConstraints = InteractionGroups(options, features),
                InteractionConstraintsByName = [],
            };
        }

        return options;
    }

    public static KindlingDropoutOptions Dropout(BoosterOptions options) => new()
    {
        Rate = (float)options.DropRate,
        Skip = (float)options.SkipDrop,
        AtLeastOne = NativeModel.Flag(options.DropAtLeastOne),
        Weighted = NativeModel.Flag(options.DropoutSampling == DropoutSampling.Weighted),
        NormalizeForest = NativeModel.Flag(options.DropoutNormalization == DropoutNormalization.Forest),
    };

    // As in XGBoost, a short list leaves the remaining features free.
    private static sbyte[]? Directions(BoosterOptions options, FeatureSchema features)
    {
        if (options.MonotoneConstraints.Count > features.Count)
        {
            throw new ArgumentException(Invariant(
                $"monotone_constraints has {options.MonotoneConstraints.Count} values for {features.Count} features."));
        }

        sbyte[] directions = new sbyte[features.Count];
        options.MonotoneConstraints.Select(direction => (sbyte)direction).ToArray().CopyTo(directions, 0);
        foreach ((string name, int direction) in options.MonotoneConstraintsByName)
        {
            directions[Find(name, features, "monotone_constraints")] = (sbyte)direction;
        }

        for (int feature = 0; feature < directions.Length; feature++)
        {
            if (directions[feature] != 0 && features.IsCategorical(feature))
            {
                throw new ArgumentException(
                    $"monotone_constraints gives a direction to '{features.NameOf(feature)}', but it is categorical, "
                    + "and categories have no order. Give it as a number, or leave it free.");
            }
        }

        return directions.Any(direction => direction != 0) ? directions : null;
    }

    private static int[][] InteractionGroups(BoosterOptions options, FeatureSchema features) =>
    [
        .. options.InteractionConstraints.Select(group => group.ToArray()),
        .. options.InteractionConstraintsByName.Select(
            group => group.Select(name => Find(name, features, "interaction_constraints")).ToArray()),
    ];

    private static int Find(string name, FeatureSchema features, string parameter)
    {
        string[] names = features.Names ?? [.. Enumerable.Range(0, features.Count).Select(features.NameOf)];
        int feature = Array.IndexOf(names, name);
        return feature >= 0
            ? feature
            : throw new ArgumentException(
                $"{parameter} names '{name}', which is not a feature.{Spelling.Suggest(name, names)}");
    }
}
