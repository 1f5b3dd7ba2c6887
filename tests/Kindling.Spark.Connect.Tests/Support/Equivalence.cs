using System.Collections;
using System.Text.RegularExpressions;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Kindling.Spark.Connect.Protocol;

namespace Kindling.Spark.Connect.Tests;

/// <summary>
/// Removes the ways in which a request may differ from its recording. Everything else must be equal, down to any
/// recorded field that our <c>.proto</c> does not know.
/// </summary>
internal static partial class Equivalence
{
    public static IMessage Canonical(IMessage request)
    {
        IMessage copy = request.Descriptor.Parser.ParseFrom(request.ToByteArray());
        Simplify(copy);
        return copy;
    }

    private static void Simplify(IMessage message)
    {
        foreach (FieldDescriptor field in message.Descriptor.Fields.InDeclarationOrder())
        {
            object? value = field.Accessor.GetValue(message);
            if (field.Name is "session_id" or "operation_id")
            {
                field.Accessor.Clear(message);
            }
            else if (value is Relation { Project: { } project } && project.Expressions.All(RenamesToItself))
            {
                // The recorded frames already had the columns c0, c1 and so on.
                Simplify(project.Input);
                field.Accessor.SetValue(message, project.Input);
            }
            else if (value is string { Length: > 0 } text)
            {
                field.Accessor.SetValue(message, Generic(PlainNamePattern().Replace(text, "$1")));
            }
            else
            {
                foreach (IMessage part in (value as IList ?? new[] { value }).OfType<IMessage>())
                {
                    Simplify(part);
                }
            }
        }

        if (message is PythonFunction function)
        {
            // The recorded task is a stand-in's.
            Pickle pickle = Pickle.Load(function.Command);
            pickle.Job.Remove("task");
            function.Command = ByteString.CopyFromUtf8($"{pickle.Module} {Generic(pickle.Job.ToJsonString())}");
        }
        else if (message is LocalRelation { Data.IsEmpty: false } table)
        {
            // Arrow's writers pad differently.
            using var reader = new ArrowStreamReader(table.Data.Memory);
            RecordBatch batch = reader.ReadNextRecordBatch();
            IEnumerable<string> fields =
                batch.Schema.FieldsList.Select(field => $"{field.Name} {field.DataType.Name} {field.IsNullable}");
            table.Data = ByteString.CopyFromUtf8(string.Join('\n', [.. fields, .. new[] { batch }.Values<string>()]));
        }
    }

    private static bool RenamesToItself(Expression expression) => RenamePattern().IsMatch(expression.Text.Expression);

    private static string Generic(string text) => MadeUpNamePattern().Replace(text, "$1");

    [GeneratedRegex(@"^`(c\d+)` AS \1$")]
    private static partial Regex RenamePattern();

    /// <summary>Backticks around a name that needs none.</summary>
    [GeneratedRegex(@"`(\w+)`")]
    private static partial Regex PlainNamePattern();

    /// <summary>A stage's view, or the folder of a worker, which was the stand-in.</summary>
    [GeneratedRegex(@"(kindling_stage_|kindling-(?=[0-9a-f]{16}/))[0-9a-f]+")]
    private static partial Regex MadeUpNamePattern();
}
