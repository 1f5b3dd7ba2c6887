namespace Kindling.Cli;

/// <summary>The command line, or a file that it names, is wrong. The message is shown as it stands.</summary>
internal sealed class UsageException(string message) : Exception(message);
