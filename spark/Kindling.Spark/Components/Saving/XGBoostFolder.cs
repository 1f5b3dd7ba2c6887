using Kindling.Formats;
using static System.FormattableString;

namespace Kindling.Spark;

/// <summary>Reads the estimators and models that XGBoost's PySpark package saves.</summary>
internal static class XGBoostFolder
{
    private const string Prefix = "xgboost.spark.estimator.SparkXGB";

    /// <summary>Null if the class is not one of XGBoost's.</summary>
    public static Component? Open(string kind, FolderReader folder) => kind switch
    {
        Prefix + "Classifier" => OpenEstimator(new Classifier(), folder),
        Prefix + "Regressor" => OpenEstimator(new Regressor(), folder),
        Prefix + "Ranker" => OpenEstimator(new Ranker(), folder),
        Prefix + "ClassifierModel" => OpenModel(trees => new ClassifierModel(trees), folder),
        Prefix + "RegressorModel" => OpenModel(trees => new RegressorModel(trees), folder),
        Prefix + "RankerModel" => OpenModel(trees => new RankerModel(trees), folder),
        _ => null,
    };

    private static Component OpenEstimator(Estimator estimator, FolderReader folder) =>
        folder.Metadata.Find("init_booster") is null
            ? folder.Set(() => estimator.SetParams(Parameters(folder)))
            : throw new ModelFormatException(
                $"The estimator in '{folder.Path}' continues from a model in Parquet, which Kindling cannot load.");

    private static Component OpenModel<TModel>(Func<TrainedTrees, TModel> create, FolderReader folder)
        where TModel : TreeModel<TModel>
    {
        var trees = new TrainedTrees(InUse(folder.Booster("model"), folder), [], PredictsText: false);
        return folder.Set(() => create(trees).FittedWith(Parameters(folder)));
    }

    // XGBoost keeps every round, and predicts with those of iteration_range, or else those up to the best.
    private static Booster InUse(Booster booster, FolderReader folder)
    {
        Field? given = folder.Metadata["paramMap"].Find("iteration_range");
        int[] range = given?.ParseEach(Syntax.Integer(0, booster.Rounds)) ?? [];
        Range rounds = range switch
        {
            [] or [_, 0] => ..booster.DefaultRounds,
            [int first, int end] when first <= end => first..end,
            _ => throw given!.Error(Invariant($"must be a range of the {booster.Rounds} rounds")),
        };
        if (booster.TreeCount == 0 || (rounds.Equals(..booster.Rounds) && booster.DefaultRounds == booster.Rounds))
        {
            return booster;
        }

        using (booster)
        {
            return booster.Slice(rounds);
        }
    }

    // The defaults are ours too, so only what was set is read. A list of columns overrides the one column.
    private static Dictionary<string, string> Parameters(FolderReader folder)
    {
        Field map = folder.Metadata["paramMap"];
        Dictionary<string, string> parameters = map.Spellings();
        parameters.Remove("arbitrary_params_dict");
        parameters.Remove(map.Find("features_cols")?.Items.Count > 0 ? "featuresCol" : "features_cols");
        foreach ((string name, string value) in map.Find("arbitrary_params_dict")?.Spellings() ?? [])
        {
            parameters[name] = value;
        }

        return parameters;
    }
}
