using Grpc.Core;
using Grpc.Net.Client;
using Kindling.Spark.Connect.Protocol;
using static System.FormattableString;
using Service = Kindling.Spark.Connect.Protocol.SparkConnectService.SparkConnectServiceClient;

namespace Kindling.Spark.Connect;

/// <summary>One session's channel to Spark, and the calls that have a single answer.</summary>
/// <remarks>Calls block the caller's thread. gRPC resumes on no synchronisation context, so none deadlocks.</remarks>
internal sealed class Connection : IDisposable
{
    private static readonly TimeSpan FarewellTimeout = TimeSpan.FromSeconds(10);

    private readonly GrpcChannel _channel;
    private readonly Service _service;
    private string? _serverSession;
    private int _isDisposed;

    public Connection(Endpoint endpoint, SparkSessionOptions options)
    {
        Endpoint = endpoint;
        Options = options;
        SessionId = endpoint.SessionId ?? Guid.NewGuid().ToString();
        User = new UserContext { UserId = endpoint.UserId };
        var handler = new SocketsHttpHandler
        {
            // A proxy or a redirect could carry a token in the clear off this machine.
            UseProxy = endpoint.Address.Scheme == Uri.UriSchemeHttps,
            AllowAutoRedirect = false,
            ConnectTimeout = TimeSpan.FromSeconds(30),
            EnableMultipleHttp2Connections = true,
            KeepAlivePingDelay = endpoint.PingDelay,
            KeepAlivePingTimeout = endpoint.PingTimeout,
            KeepAlivePingPolicy =
                endpoint.PingsWhenIdle ? HttpKeepAlivePingPolicy.Always : HttpKeepAlivePingPolicy.WithActiveRequests,
        };
        _channel = GrpcChannel.ForAddress(
            endpoint.Address,
            new GrpcChannelOptions { HttpHandler = handler, DisposeHttpClient = true, MaxReceiveMessageSize = null });
        _service = new Service(_channel);
    }

    public Endpoint Endpoint { get; }

    public SparkSessionOptions Options { get; }

    public string SessionId { get; }

    public UserContext User { get; }

    /// <summary>Until Spark has answered once, the address may be wrong, so nothing is retried.</summary>
    public bool HasAnswered => _serverSession is not null;

    public Service Service
    {
        get
        {
            ObjectDisposedException.ThrowIf(_isDisposed != 0, typeof(SparkSession));
            return _service;
        }
    }

    public CallOptions Call(CancellationToken cancellationToken) => new(Endpoint.Headers, null, cancellationToken);

    public string Version(CancellationToken cancellationToken) =>
        Analyze(new() { SparkVersion = new() }, cancellationToken).SparkVersion?.Version ?? "";

    public FrameColumn[] Describe(Relation relation, CancellationToken cancellationToken) =>
        Analyze(new() { Schema = new() { Plan = new() { Root = relation } } }, cancellationToken)
            .Schema.Schema.Columns();

    /// <summary>The values of those settings that have one.</summary>
    public Dictionary<string, string> GetSettings(IEnumerable<string> keys, CancellationToken cancellationToken) =>
        Configure(new() { Get = new() { Keys = { keys } } }, cancellationToken).Pairs
            .Where(pair => pair.HasValue)
            .ToDictionary(pair => pair.Key, pair => pair.Value);

    public void SetSetting(string key, string value, CancellationToken cancellationToken) =>
        Configure(new() { Set = new() { Pairs = { new KeyValue { Key = key, Value = value } } } }, cancellationToken);

    /// <summary>Makes a call that does no harm if it is made twice, until it gets through.</summary>
    public T Retry<T>(Func<CallOptions, T> call, CancellationToken cancellationToken)
    {
        var retries = new Retries(this);
        while (true)
        {
            cancellationToken.ThrowIfCancellationRequested();
            try
            {
                return call(Call(cancellationToken));
            }
            catch (RpcException error)
            {
                retries.WaitOrThrow(error, cancellationToken);
            }
        }
    }

    /// <summary>Makes a call that only tidies up. If it fails, Spark tidies up by itself later.</summary>
    public void Farewell(Action<Service, CallOptions> call)
    {
        try
        {
            call(_service, new CallOptions(Endpoint.Headers, DateTime.UtcNow + FarewellTimeout));
        }
        catch (Exception error) when (error is RpcException or ObjectDisposedException)
        {
            Options.Logger?.NotReleased(Endpoint.Redact(error.Message));
        }
    }

    /// <summary>Refuses a request that is too large for Spark, whose own error would not say what to change.</summary>
    public void CheckSize(long bytes)
    {
        if (bytes > Endpoint.MaxRequestBytes)
        {
            throw new SparkException(
                Invariant($"The request has {bytes} bytes, and Spark takes {Endpoint.MaxRequestBytes}. ") +
                "Raise both the server's spark.connect.grpc.maxInboundMessageSize and the connection string's " +
                "grpc_max_message_size.");
        }
    }

    /// <summary>Checks that an answer comes from the session that holds our views and uploads.</summary>
    public void CheckSession(string serverSession)
    {
        if (serverSession != ""
            && Interlocked.CompareExchange(ref _serverSession, serverSession, null) is { } first
            && first != serverSession)
        {
            throw new SparkException(
                $"Spark at {Endpoint} has restarted, and has lost this session's views and uploads. Connect again.");
        }
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) != 0)
        {
            return;
        }

        // A session that the connection string names belongs to someone else too.
        if (HasAnswered && Endpoint.SessionId is null)
        {
            Farewell((service, call) =>
                service.ReleaseSession(new() { SessionId = SessionId, UserContext = User }, call));
        }

        _channel.Dispose();
    }

    private AnalyzePlanResponse Analyze(AnalyzePlanRequest request, CancellationToken cancellationToken)
    {
        (request.SessionId, request.UserContext) = (SessionId, User);
        AnalyzePlanResponse response = Retry(call => Service.AnalyzePlan(request, call), cancellationToken);
        CheckSession(response.ServerSideSessionId);
        return response;
    }

    private ConfigResponse Configure(ConfigOperation operation, CancellationToken cancellationToken)
    {
        var request = new ConfigRequest { SessionId = SessionId, UserContext = User, Operation = operation };
        ConfigResponse response = Retry(call => Service.Config(request, call), cancellationToken);
        CheckSession(response.ServerSideSessionId);
        return response;
    }
}
