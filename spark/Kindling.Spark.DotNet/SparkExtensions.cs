using Microsoft.Extensions.Logging;
using Microsoft.Spark.Sql;

namespace Kindling.Spark.DotNet;

/// <summary>Lets Kindling's estimators, models and evaluators work on Microsoft.Spark's types.</summary>
/// <remarks>A frame must belong to the active session.</remarks>
public static class SparkExtensions
{
    /// <summary>Trains on the cluster.</summary>
    /// <typeparam name="TSelf">The type of the estimator.</typeparam>
    /// <typeparam name="TModel">The type of its model.</typeparam>
    /// <param name="estimator">What to train.</param>
    /// <param name="frame">The rows.</param>
    /// <param name="logger">Receives warnings, and the progress of tuning.</param>
    /// <param name="cancellationToken">Cancels Spark's job, and stops the workers.</param>
    /// <exception cref="ArgumentException">A column, its type or a parameter is wrong.</exception>
    /// <exception cref="SparkException">Spark refused or failed the job.</exception>
    public static TModel Fit<TSelf, TModel>(
        this Estimator<TSelf, TModel> estimator,
        DataFrame frame,
        ILogger? logger = null,
        CancellationToken cancellationToken = default)
        where TSelf : Estimator<TSelf, TModel>
        where TModel : Transformer => estimator.Fit(BridgeFrame.Of(frame, logger), cancellationToken);

    /// <inheritdoc cref="Fit{TSelf, TModel}"/>
    public static Transformer Fit(
        this Estimator estimator,
        DataFrame frame,
        ILogger? logger = null,
        CancellationToken cancellationToken = default) =>
        estimator.Fit(BridgeFrame.Of(frame, logger), cancellationToken);

    /// <summary>Describes the frame with a model's columns added. Spark computes it when it is needed.</summary>
    /// <exception cref="ArgumentException">A column or its type is wrong.</exception>
    public static DataFrame Transform(this Transformer transformer, DataFrame frame) =>
        transformer.Transform(BridgeFrame.Of(frame, null)).Rows;

    /// <summary>Computes the evaluator's metric on the cluster.</summary>
    /// <exception cref="ArgumentException">A column, its type or a parameter is wrong.</exception>
    /// <exception cref="SparkException">Spark refused or failed the job.</exception>
    public static double Evaluate(
        this Evaluator evaluator, DataFrame frame, CancellationToken cancellationToken = default) =>
        evaluator.Evaluate(BridgeFrame.Of(frame, null), cancellationToken);

    /// <summary>Saves an estimator, a model or an evaluator to any path that Spark can write.</summary>
    /// <exception cref="IOException">The path exists, and <paramref name="overwrite"/> is false.</exception>
    public static void Save(
        this Component component,
        SparkSession spark,
        string path,
        bool overwrite = false,
        CancellationToken cancellationToken = default) =>
        component.Save(new BridgeSession(spark, null), path, overwrite, cancellationToken);

    /// <summary>Reads a folder that Kindling or XGBoost's PySpark package saved.</summary>
    /// <typeparam name="T">The type of what was saved.</typeparam>
    /// <param name="spark">Reads the folder.</param>
    /// <param name="path">Any path that Spark can read.</param>
    /// <param name="functions">The function stages inside it, of which a folder holds only the names.</param>
    /// <param name="cancellationToken">Stops the load before its next subfolder.</param>
    /// <exception cref="DirectoryNotFoundException">Nothing is saved there, or its save did not finish.</exception>
    /// <exception cref="ModelFormatException">The folder is damaged, too new, or of another class.</exception>
    public static T Load<T>(
        this SparkSession spark,
        string path,
        IEnumerable<FunctionTransformer>? functions = null,
        CancellationToken cancellationToken = default)
        where T : Component => FolderReader.Load<T>(new BridgeSession(spark, null), path, functions, cancellationToken);
}
