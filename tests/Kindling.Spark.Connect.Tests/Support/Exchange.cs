using System.Text.Json.Nodes;
using Google.Protobuf;
using Kindling.Testing;

namespace Kindling.Spark.Connect.Tests;

/// <summary>One recorded call: its requests, its responses, and its error if it ended in one.</summary>
internal sealed class Exchange(string method)
{
    public string Method { get; } = method;

    public List<IMessage> Requests { get; } = [];

    public List<byte[]> Responses { get; } = [];

    public string? Error { get; private set; }

    /// <summary>Whether the call went on until another call interrupted it.</summary>
    public bool IsInterrupted => Error?.StartsWith("[OPERATION_CANCELED]", StringComparison.Ordinal) == true;

    public static List<Exchange> Read(string recording)
    {
        List<Exchange> exchanges = [];
        foreach (string line in File.ReadLines(Locations.TestData($"spark/connect/{recording}.jsonl")))
        {
            JsonNode entry = JsonNode.Parse(line)!;
            string method = (string)entry["rpc"]!;
            if (entry["request"] is { } request && request["chunk"] is null)
            {
                exchanges.Add(new Exchange(method));
            }

            Exchange exchange = exchanges.Last(each => each.Method == method);
            byte[] bytes = Convert.FromBase64String((string?)entry["bytes"] ?? "");
            if (entry["request"] is not null)
            {
                exchange.Requests.Add(ServerCall.ParseRequest(method, bytes));
            }
            else if (entry["response"] is not null)
            {
                exchange.Responses.Add(bytes);
            }
            else
            {
                Assert.Equal("INTERNAL", (string?)entry["error"]);
                exchange.Error = (string?)entry["detail"];
            }
        }

        return exchanges;
    }
}
