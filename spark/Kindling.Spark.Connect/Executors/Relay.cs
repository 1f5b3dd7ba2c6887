using System.Buffers.Binary;
using System.Text;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Kindling.Spark.Connect.Protocol;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Connect;

/// <summary>Plans that call <c>kindling_relay.py</c>, which starts the worker on an executor.</summary>
/// <param name="Programs">The worker's path for each kind of executor.</param>
/// <param name="PythonVersion">The executors' Python, such as 3.11. Spark refuses a function for any other.</param>
internal sealed record Relay(IReadOnlyDictionary<string, string> Programs, string PythonVersion)
{
    // PySpark's numbers for mapInArrow, and for a scalar function over an iterator of Arrow arrays.
    private const int MapArrowBatches = 207;
    private const int MapArrowArrays = 251;
    private const string Scores = "kindling_scores";

    public static byte[] Script { get; } = ReadScript();

    public static string Module { get; } = $"kindling_relay_{Artifacts.Hash(Script)}";

    /// <summary>A barrier stage with a worker on each partition, whose rows are the parts of rank 0's result.</summary>
    public Relation RunTogether(Relation input, IEnumerable<string> columns, string task, int? profile)
    {
        var stage = new MapPartitions
        {
            Input = input,
            Function = Call("together", MapArrowBatches, columns, ReturnType.Parts(), task),
            IsBarrier = true,
        };
        if (profile is { } id)
        {
            stage.ProfileId = id;
        }

        return new Relation { MapPartitions = stage };
    }

    /// <summary>The input's columns and then the outputs. Only the named columns leave Spark.</summary>
    public Relation Score(Relation input, IEnumerable<string> columns, IEnumerable<ScoreColumn> outputs, string task)
    {
        Function score = Call("score", MapArrowArrays, [SqlText.Struct(columns)], ReturnType.Scores(outputs), task);
        return input.With(Scores, new Expression { Function = score }).Select(["*", $"{Scores}.*"]).Without([Scores]);
    }

    private static byte[] ReadScript()
    {
        using Stream resource = typeof(Relay).Assembly.GetManifestResourceStream("kindling_relay.py")!;
        byte[] script = new byte[resource.Length];
        resource.ReadExactly(script);
        return script;
    }

    /// <summary>A pickle that loads as <c>Module.command(description)</c>.</summary>
    private static ByteString Pickle(string description)
    {
        byte[] text = Encoding.UTF8.GetBytes(description);
        byte[] length = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, text.Length);

        // Protocol 2; c imports a name; X is a string; 0x85 makes it a tuple; R calls; the dot ends.
        return ByteString.CopyFrom(
            [0x80, 2, .. Encoding.ASCII.GetBytes($"c{Module}\ncommand\nX"), .. length, .. text, 0x85, .. "R."u8]);
    }

    private Function Call(string mode, int evalType, IEnumerable<string> arguments, ReturnType returns, string task)
    {
        var description = new JsonObject
        {
            ["mode"] = mode,
            ["programs"] =
                new JsonObject(Programs.Select(each => KeyValuePair.Create(each.Key, (JsonNode?)each.Value))),
            ["returns"] = returns.ForPython,
            ["task"] = JsonNode.Parse(task),
        };
        return new Function
        {
            Name = "kindling",
            Deterministic = true,
            Arguments = { arguments.Select(Expression.FromSql) },
            Python = new()
            {
                OutputType = returns.ForPlan,
                EvalType = evalType,
                Command = Pickle(description.ToJsonString()),
                PythonVersion = PythonVersion,
            },
        };
    }
}
