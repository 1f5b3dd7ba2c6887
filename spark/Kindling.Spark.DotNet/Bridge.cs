using Microsoft.Spark;
using Microsoft.Spark.Interop;
using Microsoft.Spark.Interop.Ipc;

namespace Kindling.Spark.DotNet;

/// <summary>Calls to the parts of Spark that Microsoft.Spark does not wrap.</summary>
internal static class Bridge
{
    public static JvmObjectReference Call(this JvmObjectReference target, string method, params object[] arguments) =>
        (JvmObjectReference)target.Invoke(method, arguments);

    public static JvmObjectReference CallStatic(string type, string method, params object[] arguments) =>
        (JvmObjectReference)SparkEnvironment.JvmBridge.CallStaticJavaMethod(type, method, arguments);

    public static JvmObjectReference New(string type) => SparkEnvironment.JvmBridge.CallConstructor(type);

    /// <summary>A name for a function, a column, a view or a tag that nothing else has.</summary>
    public static string NewName() => $"kindling_{Guid.NewGuid():N}";

    /// <summary>Runs calls to Spark. An error of theirs says only which method failed, so give the JVM's own.</summary>
    public static T Explained<T>(Func<T> calls)
    {
        try
        {
            return calls();
        }
        catch (Exception error) when (error.InnerException is JvmException report)
        {
            throw SparkException.FromReport(report.Message, error);
        }
    }
}
