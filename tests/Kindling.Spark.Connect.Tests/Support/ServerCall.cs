using System.Buffers.Binary;
using Google.Protobuf;
using Grpc.Core;
using Kindling.Spark.Connect.Protocol;
using Microsoft.AspNetCore.Http;

namespace Kindling.Spark.Connect.Tests;

/// <summary>One call to a <see cref="LoopbackServer"/>, whose requests have all arrived.</summary>
internal sealed class ServerCall
{
    // gRPC puts a byte for compression, and a big-endian length, before each message.
    private const int PrefixBytes = 5;
    private const string Service = "/spark.connect.SparkConnectService/";

    private readonly HttpContext _context;

    public ServerCall(HttpContext context, ReadOnlySpan<byte> body)
    {
        _context = context;
        context.Response.ContentType = "application/grpc";
        Assert.StartsWith(Service, context.Request.Path.Value);
        Method = context.Request.Path.Value![Service.Length..];
        while (!body.IsEmpty)
        {
            int length = BinaryPrimitives.ReadInt32BigEndian(body[1..]);
            Requests.Add(ParseRequest(Method, body.Slice(PrefixBytes, length).ToArray()));
            body = body[(PrefixBytes + length)..];
        }
    }

    public string Method { get; }

    public List<IMessage> Requests { get; } = [];

    public Status Status { get; set; } = Status.DefaultSuccess;

    public static IMessage ParseRequest(string method, byte[] bytes) =>
        SparkConnectService.Descriptor.FindMethodByName(method).InputType.Parser.ParseFrom(bytes);

    public string? Header(string name) => _context.Request.Headers[name];

    public Task Send(IMessage response) => Send(response.ToByteArray());

    public async Task Send(byte[] response)
    {
        byte[] prefix = new byte[PrefixBytes];
        BinaryPrimitives.WriteInt32BigEndian(prefix.AsSpan(1), response.Length);
        await _context.Response.Body.WriteAsync((byte[])[.. prefix, .. response]);
        await _context.Response.Body.FlushAsync();
    }

    /// <summary>Resets the stream, as a failing proxy does.</summary>
    public Task Drop()
    {
        _context.Abort();
        return Task.CompletedTask;
    }

    public Task Fail(string detail, StatusCode code = StatusCode.Internal)
    {
        Status = new Status(code, detail);
        return Task.CompletedTask;
    }

    /// <summary>Says nothing more, until the client hangs up.</summary>
    public Task Hang() => Task.Delay(Timeout.Infinite, _context.RequestAborted);
}
