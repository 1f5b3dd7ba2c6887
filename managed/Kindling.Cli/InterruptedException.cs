namespace Kindling.Cli;

/// <summary>The user stopped a command. The message says what was kept.</summary>
internal sealed class InterruptedException(string message) : OperationCanceledException(message);
