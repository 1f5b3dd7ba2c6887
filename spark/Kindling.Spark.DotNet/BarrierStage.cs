using Apache.Arrow;
using Kindling.Distributed;
using Kindling.Spark.Tasks;
using Microsoft.Spark.Interop.Ipc;
using Microsoft.Spark.Sql;

namespace Kindling.Spark.DotNet;

/// <summary>Runs a joint job as a UDF, in a stage whose tasks Spark starts all at once.</summary>
internal sealed class BarrierStage(BridgeSession session, JointJob job)
{
    private readonly JvmObjectReference _context = session.Spark.SparkContext.Reference;

    private readonly int _workers = job.Workers ?? throw new ArgumentException(
        "Only Spark Connect can keep a frame's partitions. Set num_workers, and leave keep_partitions off.");

    public byte[] Run(DataFrame rows, CancellationToken cancellationToken)
    {
        var settings = new ClusterSettings(session.Setting);
        int? profileCores = settings.PlanStage(job.UsesGpus);
        JvmObjectReference profile = _context.Call("resourceProfileManager").Call("defaultResourceProfile");
        int TaskSlots() => (int)_context.Invoke("maxNumConcurrentTasks", profile);
        settings.AwaitSlots(_workers, TaskSlots, job.UsesGpus, TimeSpan.FromMinutes(1), cancellationToken);

        string host = session.Setting("spark.driver.host") ?? "localhost";
        string ownAddress = session.Setting("spark.driver.bindAddress") ?? host;
        using Rendezvous rendezvous = JointUdf.Host(job.Task, _workers, ownAddress);
        string name = Bridge.NewName();
        var function = new JointFunction(
            job.Task.ToJson(),
            new RendezvousAddress(host, rendezvous.Port, rendezvous.Secret),
            profileCores ?? session.TaskCores,
            job.Model.ToArray());
        session.Spark.Udf().RegisterVector<StructArray, Int32Array, StringArray>(name, function.Accept);

        // The JVM ends a job's tasks, but not the threads that run their UDFs. The rendezvous ends those.
        _context.Invoke("addJobTag", name);
        try
        {
            using CancellationTokenRegistration cancelling = cancellationToken.Register(() =>
            {
                rendezvous.Abort("The job was cancelled.");
                _context.Invoke("cancelJobsWithTag", name);
            });
            cancellationToken.ThrowIfCancellationRequested();
            DataFrame answers = Together(Place(rows).SelectExpr(JointUdf.Call(name, job)), profileCores);

            // An earlier filter on the UDF's result could run it twice.
            IEnumerable<Row> given = answers.Filter($"{JointUdf.AnswerColumn} IS NOT NULL").Collect();
            return JointUdf.Result([.. given.Select(row => row.GetAs<string>(0))]);
        }
        catch
        {
            rendezvous.Abort("Spark has ended the job.");
            cancellationToken.ThrowIfCancellationRequested();
            throw;
        }
        finally
        {
            _context.Invoke("removeJobTag", name);
        }
    }

    /// <summary>Gives each worker its rows, and then its end row. Nulls sort first.</summary>
    private DataFrame Place(DataFrame rows)
    {
        var placement = new RowPlacement(job.Columns.Count, _workers, job.Group);
        return rows.SelectExpr(SqlText.Renamed(job.Columns))
            .SelectExpr([.. placement.Selection])
            .WithColumn(JointUdf.KeyColumn, Functions.Expr(placement.Key))
            .UnionByName(session.Spark.Range(_workers).SelectExpr(JointUdf.EndRows(placement)), true)
            .Repartition(_workers, Functions.Col(JointUdf.KeyColumn))
            .SortWithinPartitions([.. placement.SortKeys.Prepend(JointUdf.EndColumn).Select(Functions.Expr)]);
    }

    private DataFrame Together(DataFrame answers, int? profileCores)
    {
        JvmObjectReference rdd = answers.Reference.Call("queryExecution").Call("toRdd");
        rdd = rdd.Call("barrier").Call(
            "mapPartitions", Bridge.CallStatic("scala.Predef", "$conforms"), false, rdd.Call("elementClassTag"));
        if (profileCores is { } cores)
        {
            JvmObjectReference requests = Bridge.New("org.apache.spark.resource.TaskResourceRequests")
                .Call("cpus", cores).Call("resource", "gpu", 1.0);
            rdd = rdd.Call(
                "withResources",
                Bridge.New("org.apache.spark.resource.ResourceProfileBuilder").Call("require", requests).Call("build"));
        }

        return session.Adopt(
            session.Spark.Reference.Call("internalCreateDataFrame", rdd, answers.Reference.Call("schema"), false));
    }
}
