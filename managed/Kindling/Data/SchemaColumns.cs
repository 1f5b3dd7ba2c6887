namespace Kindling;

/// <summary>Tells the columns that a model reads from those that it leaves out, such as identifiers.</summary>
internal static class SchemaColumns
{
    /// <summary>For each column of some data, whether it is one of a schema's features.</summary>
    public static bool[] Flag(ModelSchema schema, FeatureSource data)
    {
        bool[] flags = new bool[data.Declared.Count];
        foreach (int column in SchemaMatcher.FindColumns(schema, data) ?? Enumerable.Range(0, flags.Length))
        {
            flags[column] = true;
        }

        return flags;
    }
}
