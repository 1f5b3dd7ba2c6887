namespace Kindling.Spark.Connect;

/// <summary>What a write does if its folder exists.</summary>
public enum SaveMode
{
    /// <summary>It fails.</summary>
    ErrorIfExists,

    /// <summary>It deletes the folder first.</summary>
    Overwrite,

    /// <summary>It adds files to the folder.</summary>
    Append,

    /// <summary>It writes nothing.</summary>
    Ignore,
}
