using Apache.Arrow;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.DotNet;

/// <summary>Carries a <see cref="JointUdf"/> to an executor, which copies these fields for each task.</summary>
[Serializable]
internal sealed class JointFunction(string task, RendezvousAddress address, int threads, byte[] model)
{
    private readonly string _host = address.Host;
    private readonly int _port = address.Port;
    private readonly string _secret = address.Secret;

    [NonSerialized]
    private JointUdf? _udf;

    public StringArray Accept(StructArray batch, Int32Array ends) => (_udf ??= new JointUdf(
        (JointTask)WorkerTask.FromJson(task),
        new RendezvousAddress(_host, _port, _secret),
        new TaskContext(threads, model, new TaskLog(Console.Error)))).Accept(batch, ends);
}
