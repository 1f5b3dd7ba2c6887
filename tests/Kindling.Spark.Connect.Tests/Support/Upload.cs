using System.IO.Hashing;
using Google.Protobuf;
using Kindling.Spark.Connect.Protocol;

namespace Kindling.Spark.Connect.Tests;

/// <summary>An artifact, put together from its chunks.</summary>
internal sealed record Upload(string Name, byte[] Content)
{
    public AddArtifactsResponse Receipt =>
        new() { Artifacts = { new ArtifactSummary { Name = Name, IsCrcSuccessful = true } } };

    public static Upload Receive(ServerCall call) => Join(call.Requests);

    public static Upload Join(IEnumerable<IMessage> messages)
    {
        AddArtifactsRequest[] requests = [.. messages.Cast<AddArtifactsRequest>()];
        SmallArtifact? small = requests[0].Batch?.Artifacts.Single();
        BeginArtifact? begin = requests[0].BeginChunk;
        ArtifactChunk[] chunks = [small?.Data ?? begin!.InitialChunk, .. requests.Skip(1).Select(each => each.Chunk)];
        byte[] content = [.. chunks.SelectMany(chunk => chunk.Data)];

        Assert.All(chunks, chunk => Assert.Equal(Crc32.HashToUInt32(chunk.Data.Span), chunk.Crc));
        Assert.Equal(chunks.Length == 1, small is not null);
        Assert.True(begin is null || (begin.NumChunks, begin.TotalBytes) == (chunks.Length, content.Length));
        return new Upload(small?.Name ?? begin!.Name, content);
    }
}
