using static System.FormattableString;

namespace Kindling.Spark.Tasks;

/// <summary>
/// How to score with vector UDFs. They answer in text, as no other type of theirs can hold an array or an error. Add a
/// column for each of <see cref="Calls"/>, and then select <see cref="Outputs"/>, in which a vector is still an array.
/// </summary>
internal sealed class ScoringPlan
{
    /// <param name="job">What to score.</param>
    /// <param name="prefix">Begins the name of each function and passing column. It must be new to the session.</param>
    public ScoringPlan(ScoringJob job, string prefix)
    {
        var driver = new TaskContext(1, job.Model.ToArray(), new TaskLog(TextWriter.Null)) { IsDriver = true };
        using Scorer scorer = job.Task.Open(driver);
        Dictionary<ScoreColumn, string> expressions = [];

        // All the numbers share a call, so that the model runs once for them.
        IEnumerable<ScoreColumn[]> calls = job.Task.Outputs
            .GroupBy(output => output.Kind == ColumnKind.Text ? output : null)
            .Select(outputs => outputs.ToArray());
        foreach (ScoreColumn[] outputs in calls)
        {
            string name = Invariant($"{prefix}_{Calls.Count}");
            string expression = $"{name}({SqlText.Struct(job.Columns)})";
            Calls.Add(new Call(name, job.Task with { Outputs = outputs }, expression, Decode(name, outputs)));

            int start = 0;
            foreach (ScoreColumn output in outputs)
            {
                int width = scorer.WidthOf(output);
                string value = IsScalar(outputs) ? name : Slice(name, output, start, width);
                expressions[output] = output.Content == ScoreContent.Cluster ? $"cast({value} AS int)" : value;
                start += width;
            }
        }

        Outputs = [.. job.Task.Outputs.Select(output => $"{expressions[output]} AS {SqlText.Quote(output.Name)}")];
    }

    public List<Call> Calls { get; } = [];

    public IReadOnlyList<string> Outputs { get; }

    private static bool IsScalar(ScoreColumn[] outputs) => outputs is [{ Kind: ColumnKind.Number or ColumnKind.Text }];

    /// <summary>SQL that reads a call's text as its one output, or as an array of all its numbers.</summary>
    private static string Decode(string call, ScoreColumn[] outputs)
    {
        string answer = UdfFailure.Raised(call);
        if (!IsScalar(outputs))
        {
            return $"cast(split({answer}, ',') AS array<double>)";
        }

        return outputs[0].Kind == ColumnKind.Number ? $"cast({answer} AS double)" : answer;
    }

    // Spark's subscripts count from 0, and its slices from 1.
    private static string Slice(string array, ScoreColumn output, int start, int width) =>
        output.Kind == ColumnKind.Number
            ? Invariant($"{array}[{start}]")
            : Invariant($"slice({array}, {start + 1}, {width})");

    /// <param name="Name">The function's, and that of the column which holds its answers.</param>
    /// <param name="Task">What its <see cref="ScoringUdf"/> does.</param>
    /// <param name="Expression">Calls it, and is the column's first value.</param>
    /// <param name="Decoding">Reads that text, and replaces it.</param>
    internal sealed record Call(string Name, ScoringTask Task, string Expression, string Decoding);
}
