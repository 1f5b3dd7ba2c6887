using System.IO.Hashing;
using System.Security.Cryptography;
using Google.Protobuf;
using Grpc.Core;
using Kindling.Spark.Connect.Protocol;

namespace Kindling.Spark.Connect;

/// <summary>Uploads files that Spark hands to each executor of the session.</summary>
internal static class Artifacts
{
    private const int ChunkBytes = 32 << 10;

    /// <summary>Spark refuses new content under an old name, so each name holds this.</summary>
    public static string Hash(ReadOnlySpan<byte> content) =>
        Convert.ToHexString(SHA256.HashData(content), 0, 8).ToLowerInvariant();

    public static void Upload(
        this Connection connection, string name, ReadOnlyMemory<byte> content, CancellationToken cancellationToken)
    {
        connection.Options.Logger?.Uploading(name, content.Length);
        AddArtifactsResponse response =
            connection.Retry(call => Send(connection, Requests(name, content), call), cancellationToken);
        connection.CheckSession(response.ServerSideSessionId);
        if (response.Artifacts is not [{ IsCrcSuccessful: true }])
        {
            throw new SparkException($"The upload of {name} reached Spark damaged.");
        }
    }

    private static AddArtifactsResponse Send(
        Connection connection, IEnumerable<AddArtifactsRequest> requests, CallOptions options)
    {
        using AsyncClientStreamingCall<AddArtifactsRequest, AddArtifactsResponse> call =
            connection.Service.AddArtifacts(options);
        try
        {
            foreach (AddArtifactsRequest request in requests)
            {
                (request.SessionId, request.UserContext) = (connection.SessionId, connection.User);
                call.RequestStream.WriteAsync(request).GetAwaiter().GetResult();
            }

            call.RequestStream.CompleteAsync().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is RpcException or IOException)
        {
            // A write fails because the call has ended, and the call's own status says why.
        }

        return call.ResponseAsync.GetAwaiter().GetResult();
    }

    private static IEnumerable<AddArtifactsRequest> Requests(string name, ReadOnlyMemory<byte> content)
    {
        // Spark takes an artifact of one chunk only as a batch.
        int count = ((content.Length - 1) / ChunkBytes) + 1;
        ArtifactChunk first = Chunk(content, 0);
        yield return count == 1
            ? new() { Batch = new() { Artifacts = { new SmallArtifact { Name = name, Data = first } } } }
            : new()
            {
                BeginChunk =
                    new() { Name = name, TotalBytes = content.Length, NumChunks = count, InitialChunk = first },
            };
        for (int index = 1; index < count; index++)
        {
            yield return new() { Chunk = Chunk(content, index * ChunkBytes) };
        }
    }

    private static ArtifactChunk Chunk(ReadOnlyMemory<byte> content, int start)
    {
        ReadOnlyMemory<byte> data = content.Slice(start, Math.Min(ChunkBytes, content.Length - start));
        return new ArtifactChunk { Data = UnsafeByteOperations.UnsafeWrap(data), Crc = Crc32.HashToUInt32(data.Span) };
    }
}
