using Microsoft.Spark.Sql;

namespace Kindling.Spark.DotNet;

/// <summary>Makes pipeline stages of functions of Microsoft.Spark's frames.</summary>
public static class DataFrameStage
{
    /// <summary>Makes a stage of a function, which runs on the driver and is called more than once in a fit.</summary>
    /// <param name="name">What a saved folder knows it by.</param>
    /// <param name="function">Describes the new frame.</param>
    public static FunctionTransformer Create(string name, Func<DataFrame, DataFrame> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return FunctionTransformer.Create<BridgeFrame>(name, frame => frame.With(function(frame.Rows)));
    }
}
