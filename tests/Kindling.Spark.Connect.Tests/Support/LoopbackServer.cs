using System.Collections.Concurrent;
using System.Net;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Kindling.Spark.Connect.Tests;

/// <summary>A gRPC server at a free loopback port. Its messages are bytes, so recordings go out unchanged.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly WebApplication _application;
    private readonly ConcurrentQueue<Exception> _failures = new();

    public LoopbackServer(Func<ServerCall, Task> answer)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Limits.MaxRequestBodySize = null;
            kestrel.Limits.MinRequestBodyDataRate = null;
            kestrel.Limits.MinResponseDataRate = null;
            kestrel.Listen(IPAddress.Loopback, 0, listener => listener.Protocols = HttpProtocols.Http2);
        });
        _application = builder.Build();
        _application.Run(context => Serve(context, answer));
        Task.Run(() => _application.StartAsync()).Wait();
        Address = $"sc://{new Uri(_application.Urls.Single()).Authority}";
    }

    public string Address { get; }

    /// <summary>Stops, and fails the test if answering any call threw.</summary>
    public void Dispose()
    {
        Task.Run(() => _application.DisposeAsync().AsTask()).Wait();
        if (_failures.TryPeek(out Exception? first))
        {
            throw new InvalidOperationException("The server could not answer a call.", first);
        }
    }

    private async Task Serve(HttpContext context, Func<ServerCall, Task> answer)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body);
        var call = new ServerCall(context, body.ToArray());
        try
        {
            await answer(call);
        }
        catch (Exception error) when (!context.RequestAborted.IsCancellationRequested)
        {
            _failures.Enqueue(error);
            call.Status = new Status(StatusCode.FailedPrecondition, string.Concat(error.Message.Take(2000)));
        }

        context.Response.AppendTrailer("grpc-status", $"{(int)call.Status.StatusCode}");
        context.Response.AppendTrailer("grpc-message", Uri.EscapeDataString(call.Status.Detail));
    }
}
