namespace Kindling;

/// <summary>The notation in which a tree is shown.</summary>
public enum DumpFormat
{
    /// <summary>One indented line for each node (<c>text</c>).</summary>
    Text = 0,

    /// <summary>Nested objects (<c>json</c>).</summary>
    Json = 1,

    /// <summary>A graph for Graphviz to draw (<c>dot</c>).</summary>
    Graphviz = 2,
}
