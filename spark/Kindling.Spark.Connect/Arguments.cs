using System.Runtime.CompilerServices;

namespace Kindling.Spark.Connect;

internal static class Arguments
{
    /// <summary>Checks a list of names, paths or expressions.</summary>
    public static string[] Some(string[] values, [CallerArgumentExpression(nameof(values))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(values, name);
        return values.Length > 0 && !values.Any(string.IsNullOrEmpty)
            ? values
            : throw new ArgumentException("Give at least one, and none that is empty.", name);
    }
}
