using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>A model of trees: boosted ones, or a random forest.</summary>
/// <typeparam name="TSelf">The model's own type, which its setters return.</typeparam>
public abstract class TreeModel<TSelf> : FeatureModel<TSelf>, ITreeModel
    where TSelf : TreeModel<TSelf>
{
    private readonly TrainedTrees _trees;

    private protected TreeModel(TrainedTrees trees) => _trees = trees;

    /// <summary>The trees, to use without Spark. They belong to this model, so do not dispose of them.</summary>
    public Booster Booster => _trees.Booster;

    /// <summary>Each round's metrics on the sets "train" and, if there was one, "validation".</summary>
    public IReadOnlyList<MetricHistory> History => _trees.History;

    /// <inheritdoc cref="Booster.FitReport"/>
    public FitReport? FitReport => Booster.FitReport;

    /// <summary>Each feature's share of the gain of all splits, in the order of the features.</summary>
    public IReadOnlyList<double> FeatureImportances
    {
        get
        {
            double[] gains = Booster.GetImportance(ImportanceKind.TotalGain);
            double total = gains.Sum();
            return total > 0 ? [.. gains.Select(gain => gain / total)] : gains;
        }
    }

    LabelUse ITreeModel.LabelUse => LabelUse;

    private protected override IEnumerable<Param> Definitions =>
    [
        .. base.Definitions, Params.PredictionCol, Params.LeafPredictionCol, Params.ContribPredictionCol,
        Params.BaseMarginCol, Params.Missing,
    ];

    private protected virtual LabelUse LabelUse => LabelUse.Number;

    /// <summary>Names the column of predictions: by default "prediction". An empty name leaves it out.</summary>
    public TSelf SetPredictionCol(string value) => Self.Set(Params.PredictionCol.Name, value);

    /// <summary>Asks for a column with the leaf that the row reaches in each tree.</summary>
    public TSelf SetLeafPredictionCol(string value) => Self.Set(Params.LeafPredictionCol.Name, value);

    /// <summary>Asks for a column with, for each output, a SHAP value for each feature and then the bias.</summary>
    public TSelf SetContribPredictionCol(string value) => Self.Set(Params.ContribPredictionCol.Name, value);

    /// <summary>Sets a column of margins that replace the base score. By default, training's if it had one.</summary>
    public TSelf SetBaseMarginCol(string value) => Self.Set(Params.BaseMarginCol.Name, value);

    /// <summary>Sets a value that stands for a missing one, as null, NaN and training's always do.</summary>
    public TSelf SetMissing(float value) => Self.Set(Params.Missing.Name, value);

    internal override void Write(FolderWriter folder)
    {
        base.Write(folder);
        _trees.Write(folder);
    }

    private protected sealed override ScoringTask Plan(FrameSchema input)
    {
        ColumnKind prediction = _trees.PredictsText ? ColumnKind.Text
            : LabelUse == LabelUse.Number && Booster.OutputCount > 1 ? ColumnKind.Array
            : ColumnKind.Number;
        return TreeColumns.Score(this, input, Booster, prediction) with { LabelUse = LabelUse };
    }

    private protected sealed override byte[] Pack() => Booster.ToBytes();
}

/// <summary>What <see cref="OneVsRestModel"/> needs of its models, whatever their type.</summary>
internal interface ITreeModel
{
    Booster Booster { get; }

    LabelUse LabelUse { get; }
}
