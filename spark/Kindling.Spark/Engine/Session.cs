using Microsoft.Extensions.Logging;

namespace Kindling.Spark;

/// <summary>A connection to Spark, through which estimators and models are saved and loaded.</summary>
public abstract class Session
{
    internal Session()
    {
    }

    /// <summary>Where warnings and progress go.</summary>
    internal virtual ILogger? Logger => null;

    /// <summary>Throws if <see cref="WriteText"/> is sure to refuse a line. Nothing is sent.</summary>
    internal virtual void CheckText(string folder, string line)
    {
    }

    /// <summary>Writes one line as a folder of text, at any path that Spark can write.</summary>
    /// <exception cref="IOException">The folder exists, and <paramref name="overwrite"/> is false.</exception>
    internal abstract void WriteText(string folder, string line, bool overwrite, CancellationToken cancellationToken);

    /// <summary>The whole text of each part of a folder that is not empty.</summary>
    /// <remarks>Spark reads a path as a glob pattern, though it writes one as it stands.</remarks>
    /// <exception cref="DirectoryNotFoundException">The folder does not exist.</exception>
    internal abstract IReadOnlyList<string> ReadText(string folder, CancellationToken cancellationToken);
}
