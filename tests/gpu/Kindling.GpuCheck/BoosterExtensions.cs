namespace Kindling.GpuCheck;

internal static class BoosterExtensions
{
    public static byte[] ToBytes(this Booster model)
    {
        using var file = new MemoryStream();
        model.Save(file, ModelFormat.Ubjson);
        return file.ToArray();
    }
}
