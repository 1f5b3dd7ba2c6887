namespace Kindling.Spark.Tasks;

/// <summary>Several models in one file, each after its length.</summary>
internal static class ModelBundle
{
    public static byte[] Pack(IEnumerable<Booster> models)
    {
        using var bundle = new MemoryStream();
        using var writer = new BinaryWriter(bundle);
        foreach (Booster model in models)
        {
            using var file = new MemoryStream();
            model.Save(file, ModelFormat.Ubjson);
            writer.Write((int)file.Length);
            file.WriteTo(bundle);
        }

        return bundle.ToArray();
    }

    public static IEnumerable<Booster> Unpack(byte[] bundle)
    {
        using var reader = new BinaryReader(new MemoryStream(bundle));
        while (reader.BaseStream.Position < bundle.Length)
        {
            using var file = new MemoryStream(reader.ReadBytes(reader.ReadInt32()));
            yield return Booster.Load(file);
        }
    }
}
