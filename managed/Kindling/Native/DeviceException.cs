namespace Kindling;

/// <summary>A GPU cannot be used, or has failed. Kindling never moves the work to the CPU by itself.</summary>
public sealed class DeviceException : Exception
{
    internal DeviceException(string message)
        : base(message)
    {
    }
}
