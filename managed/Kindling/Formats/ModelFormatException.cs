namespace Kindling;

/// <summary>A model file is damaged, is beyond a limit, or is not a model that Kindling reads.</summary>
public sealed class ModelFormatException : FormatException
{
    /// <summary>Creates the exception with a message that names the fault.</summary>
    public ModelFormatException(string message)
        : base(message)
    {
    }

    /// <summary>Creates the exception with a message that names the fault, and the failure that revealed it.</summary>
    public ModelFormatException(string message, Exception innerException)
        : base(message, innerException)
    {
    }
}
