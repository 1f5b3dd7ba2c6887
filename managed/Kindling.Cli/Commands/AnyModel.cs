using Kindling.Cli.Output;

namespace Kindling.Cli.Commands;

/// <summary>A model file of any kind: exactly one of these is not null.</summary>
internal sealed record AnyModel(Booster? Booster, NumericModel? Numeric) : IDisposable
{
    // Enough of the file's start to hold the member that names a numeric model's kind.
    private const int HeadBytes = 1024;

    public static AnyModel Load(string path, Terminal terminal)
    {
        if (Directory.Exists(path))
        {
            throw new UsageException($"{path}: this is a folder; name a model file.");
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        using Stream stream = file.CanSeek ? file : Copy(file);
        Span<byte> head = stackalloc byte[HeadBytes];
        head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        stream.Position = 0;
        try
        {
            if (head.IndexOf("\"kindlingModel\""u8) >= 0)
            {
                return new AnyModel(null, NumericModel.Load(stream));
            }

            var booster = Booster.Load(stream);
            ModelInput.WarnIfUnfinished(booster, path, terminal);
            return new AnyModel(booster, null);
        }
        catch (ModelFormatException error)
        {
            throw new UsageException($"{path}: {error.Message}");
        }
    }

    public void Dispose() => Booster?.Dispose();

    private static MemoryStream Copy(Stream pipe)
    {
        var copy = new MemoryStream();
        pipe.CopyTo(copy);
        copy.Position = 0;
        return copy;
    }
}
