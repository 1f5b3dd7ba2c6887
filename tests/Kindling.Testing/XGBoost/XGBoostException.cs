namespace Kindling.Testing;

/// <summary>A call into XGBoost failed.</summary>
public sealed class XGBoostException(string message) : Exception(message);
