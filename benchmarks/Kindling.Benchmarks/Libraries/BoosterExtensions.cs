namespace Kindling.Benchmarks.Libraries;

internal static class BoosterExtensions
{
    public static byte[] ToBytes(this Booster model, ModelFormat format = ModelFormat.Ubjson)
    {
        using var file = new MemoryStream();
        model.Save(file, format);
        return file.ToArray();
    }
}
