// The runtime knows this attribute by its full name, but no library declares it.
namespace System.Runtime.CompilerServices;

/// <summary>Lets an emitted assembly use the internal types of another.</summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
internal sealed class IgnoresAccessChecksToAttribute(string assemblyName) : Attribute
{
    public string AssemblyName => assemblyName;
}
