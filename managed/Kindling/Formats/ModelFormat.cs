namespace Kindling;

/// <summary>The encoding of an XGBoost model file.</summary>
public enum ModelFormat
{
    /// <summary>JSON text (<c>json</c>).</summary>
    Json = 0,

    /// <summary>Universal Binary JSON, which is smaller and quicker to read (<c>ubj</c>).</summary>
    Ubjson = 1,
}
