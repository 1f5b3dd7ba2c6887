namespace Kindling.Spark;

/// <summary>Everything that a folder can hold, by the class that its metadata names.</summary>
internal static class SavedKinds
{
    public static IReadOnlyDictionary<string, Func<FolderReader, Component>> All { get; } = new[]
    {
        Kind(_ => new Classifier()),
        Kind(_ => new Regressor()),
        Kind(_ => new Ranker()),
        Kind(_ => new RandomForestClassifier()),
        Kind(_ => new RandomForestRegressor()),
        Kind(_ => new OneVsRest()),
        Kind(_ => new KMeans()),
        Kind(_ => new Pca()),
        Kind(_ => new LinearRegression()),
        Kind(_ => new Pipeline()),
        Kind(_ => new SqlTransformer()),
        Kind(_ => new CrossValidator()),
        Kind(_ => new TrainValidationSplit()),
        Kind(_ => new RegressionEvaluator()),
        Kind(_ => new BinaryClassificationEvaluator()),
        Kind(_ => new MulticlassClassificationEvaluator()),
        Kind(_ => new RankingEvaluator()),
        Kind(_ => new ClusteringEvaluator()),
        Kind(folder => folder.Function()),
        Kind(folder => new ClassifierModel(TrainedTrees.Read(folder))),
        Kind(folder => new RegressorModel(TrainedTrees.Read(folder))),
        Kind(folder => new RankerModel(TrainedTrees.Read(folder))),
        Kind(folder => new RandomForestClassifierModel(TrainedTrees.Read(folder))),
        Kind(folder => new RandomForestRegressorModel(TrainedTrees.Read(folder))),
        Kind(OneVsRestModel.Open),
        Kind(folder => new KMeansModel(KMeansModel.ReadModel(folder))),
        Kind(folder => new PcaModel(PcaModel.ReadModel(folder))),
        Kind(folder => new LinearRegressionModel(LinearRegressionModel.ReadModel(folder))),
        Kind(folder => new PipelineModel(folder.Children<Transformer>("stages"))),
        Kind(folder => new CrossValidatorModel(Search.Read(folder))),
        Kind(folder => new TrainValidationSplitModel(Search.Read(folder))),
    }.ToDictionary();

    private static (string, Func<FolderReader, Component>) Kind<T>(Func<FolderReader, T> create)
        where T : Component => (typeof(T).FullName!, create);
}
