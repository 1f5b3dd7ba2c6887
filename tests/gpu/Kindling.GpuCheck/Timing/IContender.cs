namespace Kindling.GpuCheck.Timing;

/// <summary>A library on a device.</summary>
internal interface IContender
{
    string Name { get; }

    void WarmUp(Job job);

    Lap Run(Job job);
}
