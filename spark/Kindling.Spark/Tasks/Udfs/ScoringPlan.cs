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
        foreach (ScoreColumn[] outputs in job.Task.Outputs.GroupBy(
            output => output.Kind == ColumnKind.Text ? output : null, (_, outputs) => outputs.ToArray()))
        {
            string name = Invariant($"{prefix}_{Calls.Count}");
            string answer = UdfFailure.Raised(name);
            bool isPlain = outputs is [{ Kind: ColumnKind.Number or ColumnKind.Text }];
            Calls.Add(new Call(
                name,
                job.Task with { Outputs = outputs },
                $"{name}({SqlText.Struct(job.Columns)})",
                !isPlain ? $"cast(split({answer}, ',') AS array<double>)"
                : outputs[0].Kind == ColumnKind.Number ? $"cast({answer} AS double)"
                : answer));

            int start = 0;
            foreach (ScoreColumn output in outputs)
            {
                int width = scorer.WidthOf(output);
                expressions[output] = isPlain ? name
                    : output.Kind == ColumnKind.Number ? Invariant($"{name}[{start}]")
                    : Invariant($"slice({name}, {start + 1}, {width})");
                if (output.Content == ScoreContent.Cluster)
                {
                    expressions[output] = $"cast({expressions[output]} AS int)";
                }

                start += width;
            }
        }

        Outputs = [.. job.Task.Outputs.Select(output => $"{expressions[output]} AS {SqlText.Quote(output.Name)}")];
    }

    public List<Call> Calls { get; } = [];

    public IReadOnlyList<string> Outputs { get; }

    /// <param name="Name">The function's, and that of the column which holds its answers.</param>
    /// <param name="Task">What its <see cref="ScoringUdf"/> does.</param>
    /// <param name="Expression">Calls it, and is the column's first value.</param>
    /// <param name="Decoding">Reads that text, and replaces it.</param>
    internal sealed record Call(string Name, ScoringTask Task, string Expression, string Decoding);
}
