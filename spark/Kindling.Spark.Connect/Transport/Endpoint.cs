using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Grpc.Core;

namespace Kindling.Spark.Connect;

/// <summary>A parsed connection string: <c>sc://host:port/;name=value;name=value</c>.</summary>
/// <remarks>Any part of the text may be a secret in the wrong place, so no error repeats any of it.</remarks>
internal sealed partial class Endpoint
{
    /// <summary>Where Spark's own clients look for a token that the string does not give.</summary>
    public const string TokenVariable = "SPARK_CONNECT_AUTHENTICATE_TOKEN";

    private const int DefaultPort = 15002;
    private const string Authorization = "authorization";

    // A shorter value of a header, such as a cluster's number, would also match the words of an error.
    private const int ShortestCredential = 6;

    private readonly Dictionary<string, string> _parameters = new(StringComparer.OrdinalIgnoreCase);
    private readonly (string Text, string StandIn)[] _secrets;

    public Endpoint(string connectionString, string? defaultToken = null)
    {
        string[] parts = connectionString.Trim().Split(';');
        if (!AddressPattern().IsMatch(parts[0]) || !Uri.TryCreate(parts[0], UriKind.Absolute, out Uri? address))
        {
            throw Invalid("must look like sc://HOST:PORT, or sc://HOST:PORT/;name=value;name=value");
        }

        foreach (string[] pair in parts.Skip(1).Where(part => part != "").Select(part => part.Split('=', 2)))
        {
            _parameters[pair[0]] = pair.Length == 2
                ? Uri.UnescapeDataString(pair[1])
                : throw Invalid("has a parameter that is not name=value");
        }

        if ((Take("token") ?? defaultToken) is { Length: > 0 } token)
        {
            _parameters[Authorization] = $"Bearer {token}";
        }

        bool? asksForTls = TakeFlag("use_ssl");
        UserId = Take("user_id") ?? "kindling";
        SessionId = Take("session_id");
        if (SessionId is not null && !Guid.TryParseExact(SessionId, "D", out _))
        {
            throw Invalid("has a session_id that is not a UUID");
        }

        MaxRequestBytes = TakeNumber("grpc_max_message_size", least: 1) ?? (128 << 20);

        // A gRPC server, unless it is told otherwise, hangs up on a client that pings more often than every 5 minutes.
        TimeSpan pingDelay = TimeSpan.FromMilliseconds(TakeNumber("grpc_keepalive_time_ms", least: 1000) ?? 310_000);
        PingDelay = TakeFlag("grpc_keepalive_enabled") == false ? Timeout.InfiniteTimeSpan : pingDelay;
        PingTimeout = TimeSpan.FromMilliseconds(TakeNumber("grpc_keepalive_timeout_ms", least: 1000) ?? 20_000);
        PingsWhenIdle = TakeFlag("grpc_keepalive_without_calls") ?? false;
        string? agent = Take("user_agent");

        // What is left goes as headers, and any of those may be a gateway's credential.
        bool needsTls = _parameters.Count > 0 && !IsThisMachine(address);
        bool usesTls = asksForTls ?? needsTls;
        if (needsTls && !usesTls)
        {
            throw Invalid("has use_ssl=false, but a token or other header is sent only over TLS or to this machine");
        }

        int port = address.Port < 0 ? DefaultPort : address.Port;
        Address = new UriBuilder(usesTls ? Uri.UriSchemeHttps : Uri.UriSchemeHttp, address.Host, port).Uri;
        _secrets = [.. FindSecrets().OrderByDescending(secret => secret.Text.Length)];
        Headers = MakeHeaders(agent);
    }

    public Uri Address { get; }

    public string UserId { get; }

    /// <summary>A session to share with other clients, if one is named.</summary>
    public string? SessionId { get; }

    public int MaxRequestBytes { get; }

    public TimeSpan PingDelay { get; }

    public TimeSpan PingTimeout { get; }

    public bool PingsWhenIdle { get; }

    /// <summary>The token, and the parameters that are meant for a gateway in front of Spark.</summary>
    public Metadata Headers { get; }

    /// <summary>Text from the server, which may have repeated a credential, without it.</summary>
    public string Redact(string text) =>
        _secrets.Aggregate(text, (rest, secret) => rest.Replace(secret.Text, secret.StandIn, StringComparison.Ordinal));

    public override string ToString() => FormattableString.Invariant($"sc://{Address.Host}:{Address.Port}");

    private static ArgumentException Invalid(string problem) => new($"Spark's connection string {problem}.");

    private static bool IsThisMachine(Uri address) => address.Host == "localhost"
        || (IPAddress.TryParse(address.DnsSafeHost, out IPAddress? ip) && IPAddress.IsLoopback(ip));

    [GeneratedRegex(@"^sc://([\w.-]+|\[[0-9A-Fa-f:.]+\])(:[0-9]+)?/?$")]
    private static partial Regex AddressPattern();

    [GeneratedRegex(@"^[A-Za-z0-9_.-]+(?<!-[Bb][Ii][Nn])\z")]
    private static partial Regex HeaderPattern();

    /// <summary>Each header's value, without a scheme such as <c>Basic</c>.</summary>
    private IEnumerable<(string Text, string StandIn)> FindSecrets() =>
        from header in _parameters
        let isToken = header.Key.Equals(Authorization, StringComparison.OrdinalIgnoreCase)
        let text = header.Value.Trim().Split(' ', 2)[^1]
        where text.Length >= (isToken ? 1 : ShortestCredential)
        select (text, isToken ? "(the token)" : $"(the value of {header.Key})");

    private Metadata MakeHeaders(string? agent)
    {
        if (agent is not null)
        {
            _parameters["user-agent"] = agent;
        }

        Metadata headers = [];
        foreach ((string name, string value) in _parameters)
        {
            if (!HeaderPattern().IsMatch(name) || value.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            {
                throw Invalid("has a token or parameter with characters that a header cannot hold");
            }

            headers.Add(name, value);
        }

        return headers;
    }

    private string? Take(string name) => _parameters.Remove(name, out string? value) ? value : null;

    private bool? TakeFlag(string name) => Take(name) is not { } text
        ? null
        : bool.TryParse(text, out bool value) ? value : throw Invalid($"needs true or false for {name}");

    private int? TakeNumber(string name, int least) => Take(name) is not { } text
        ? null
        : int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= least
            ? value
            : throw Invalid(FormattableString.Invariant($"needs a whole number of at least {least} for {name}"));
}
