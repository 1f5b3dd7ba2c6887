using Apache.Arrow;
using Kindling.Spark.Tasks;
using Microsoft.Extensions.Logging;
using Microsoft.Spark.Interop.Ipc;
using Microsoft.Spark.Sql;

namespace Kindling.Spark.DotNet;

/// <summary>A frame of Microsoft.Spark's.</summary>
internal sealed class BridgeFrame(BridgeSession session, DataFrame rows) : Frame
{
    public DataFrame Rows => rows;

    internal override Session Session => session;

    /// <summary>Microsoft.Spark cannot wrap a frame's own session, and functions and views belong to one.</summary>
    public static BridgeFrame Of(DataFrame frame, ILogger? logger)
    {
        ArgumentNullException.ThrowIfNull(frame);
        BridgeSession.CheckArrow();
        SparkSession spark = SparkSession.Active();
        return (bool)frame.Reference.Call("sparkSession").Invoke("equals", spark.Reference)
            ? new BridgeFrame(new BridgeSession(spark, logger), frame)
            : throw new ArgumentException(
                "The frame is not of the active session. Call SparkSession.SetActiveSession.", nameof(frame));
    }

    public BridgeFrame With(DataFrame other) => new(session, other);

    internal override IReadOnlyList<FrameColumn> Describe(CancellationToken cancellationToken) =>
        SparkType.ParseSchema((string)rows.Reference.Call("schema").Invoke("json"));

    internal override byte[] RunTogether(JointJob job, CancellationToken cancellationToken) =>
        Bridge.Explained(() => new BarrierStage(session, job).Run(rows, cancellationToken));

    internal override Frame Score(ScoringJob job, CancellationToken cancellationToken) =>
        With(Bridge.Explained(() => Score(job, new ScoringPlan(job, Bridge.NewName()))));

    internal override Frame Take(Fold fold) => With(Bridge.Explained(() => rows.Filter(SqlText.Condition(fold))));

    // The view stays, since dropping it would uncache the user's frame.
    internal override Frame Query(string statement, CancellationToken cancellationToken) => With(Bridge.Explained(() =>
    {
        (string view, string query) = SqlText.Stage(statement);
        rows.CreateOrReplaceTempView(view);
        return session.Spark.Sql(query);
    }));

    private DataFrame Score(ScoringJob job, ScoringPlan plan)
    {
        byte[] model = job.Model.ToArray();
        DataFrame scored = rows;
        foreach (ScoringPlan.Call call in plan.Calls)
        {
            var function = new ScoringFunction(call.Task.ToJson(), session.TaskCores, model);
            session.Spark.Udf().RegisterVector<StructArray, StringArray>(call.Name, function.Answer);
            scored = scored.WithColumn(call.Name, Functions.Expr(call.Expression))
                .WithColumn(call.Name, Functions.Expr(call.Decoding));
        }

        scored = scored.SelectExpr(["*", .. plan.Outputs]).Drop([.. plan.Calls.Select(call => call.Name)]);
        ScoreColumn[] vectors = [.. job.Task.Outputs.Where(output => output.Kind == ColumnKind.Vector)];
        return vectors.Length == 0 ? scored : session.Adopt(vectors.Aggregate(scored.Reference, ToVector));
    }

    private static JvmObjectReference ToVector(JvmObjectReference dataSet, ScoreColumn column) => dataSet.Call(
        "withColumn",
        column.Name,
        Bridge.CallStatic(
            "org.apache.spark.ml.functions", "array_to_vector", Functions.Expr(SqlText.Quote(column.Name))));
}
