using Kindling;
using Kindling.ML;

// ML.NET's convention for trainers, so that they show in the catalogs without another using directive.
namespace Microsoft.ML;

/// <summary>Adds Kindling to the trainers of an <see cref="MLContext"/>.</summary>
public static class KindlingExtensions
{
    /// <summary>Predicts a <c>float</c> label, as <c>Score</c>.</summary>
    /// <exception cref="ArgumentException">The objective belongs to another task.</exception>
    public static KindlingTrainer Kindling(
        this RegressionCatalog.RegressionTrainers catalog,
        KindlingTrainerOptions? options = null) => new(ModelTask.Regression, options);

    /// <summary>
    /// Predicts a <c>bool</c> label, as <c>PredictedLabel</c>, <c>Score</c> (the margin) and <c>Probability</c>.
    /// </summary>
    /// <exception cref="ArgumentException">The objective belongs to another task.</exception>
    public static KindlingTrainer Kindling(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        KindlingTrainerOptions? options = null) => new(ModelTask.BinaryClassification, options);

    /// <summary>
    /// Predicts a key label, as <c>PredictedLabel</c> and <c>Score</c> (the probability of each class).
    /// </summary>
    /// <exception cref="ArgumentException">The objective belongs to another task.</exception>
    public static KindlingTrainer Kindling(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        KindlingTrainerOptions? options = null) => new(ModelTask.MulticlassClassification, options);

    /// <summary>
    /// Orders the rows of each query by <c>Score</c>, from a <c>float</c> or key label of relevance.
    /// </summary>
    /// <exception cref="ArgumentException">The objective belongs to another task.</exception>
    public static KindlingTrainer Kindling(
        this RankingCatalog.RankingTrainers catalog,
        KindlingTrainerOptions? options = null) => new(ModelTask.Ranking, options);
}
