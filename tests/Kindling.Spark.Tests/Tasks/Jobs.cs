using Apache.Arrow;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Tests;

/// <summary>Runs tasks as the estimators would.</summary>
internal static class Jobs
{
    public static ScoreColumn Prediction { get; } = new("prediction", ColumnKind.Number);

    public static ScoreColumn Raw { get; } = new("raw", ColumnKind.Vector, ScoreContent.RawPrediction);

    public static ScoreColumn Probability { get; } = new("probability", ColumnKind.Vector, ScoreContent.Probability);

    /// <summary>Four rounds on the numeric columns of <see cref="Sample"/>.</summary>
    public static TrainTask Regression { get; } =
        new() { Features = new(["a", "b b", "c"]), Labels = ["y"], Rounds = 4 };

    /// <summary>Three numbers that are often zero, a town, and columns for the other roles.</summary>
    public static RecordBatch Sample(int count = 300)
    {
        var random = new Random(7);
        double[][] rows = [.. Enumerable.Range(0, count).Select(_ => new[] { Next(), Next(), Next() })];
        double Next() => random.Next(2) == 0 ? 0 : random.Next(-50, 50) / 8.0;
        string[] towns = [.. rows.Select(_ => $"town {random.Next(40)}")];
        double[] labels = [.. rows.Select((row, at) => row[0] - (row[1] * row[2] / 4) + (towns[at][^1] % 3))];
        return Columns.Table(
            ("a", rows.Select(row => row[0])),
            ("b b", rows.Select(row => (float)row[1])),
            ("c", rows.Select(row => row[2])),
            ("array", rows),
            ("vector", Columns.Vectors(rows, row => row[0] == 0)),
            ("town", towns),
            ("y", labels),
            ("grade", labels.Select(label => label < 0 ? 0 : label < 2 ? 1 : 2)),
            ("weight", rows.Select(_ => random.Next(4) / 2.0)),
            ("margin", rows.Select(_ => random.NextDouble())),
            ("query", rows.Select(_ => $"query {random.Next(20)}")),
            ("held", rows.Select(_ => random.Next(4) == 0)));
    }

    public static RecordBatch Where(this RecordBatch table, Func<int, bool> keep) =>
        ArrowRows.Take(table, [.. Enumerable.Range(0, table.Length).Where(keep)]);

    public static JointJob On(this JointTask task, int? workers, string? group = null) => new(task, task.Columns())
    {
        Workers = workers,
        Group = group is null ? null : task.Columns().ToList().IndexOf(group),
    };

    public static Booster Train(this LocalFrame frame, TrainTask task, int? workers = 1, Booster? initial = null) =>
        TrainResult.Read(
            frame.RunTogether(task.On(workers, task.Group) with { Model = initial?.Bytes() }, default)).Booster;

    public static LocalFrame Score(this LocalFrame frame, ScoreTask task, byte[] model) =>
        frame.Score(new ScoringJob(task, task.Columns(), model), default);

    public static LocalFrame Score(
        this LocalFrame frame, TrainTask trained, Booster model, params ScoreColumn[] outputs) =>
        frame.Score(
            new ScoreTask
            {
                Features = trained.Features,
                LabelUse = trained.LabelUse,
                BaseMargins = trained.BaseMargins,
                Outputs = outputs,
            },
            model.Bytes());

    public static byte[] Bytes(this Booster model)
    {
        using var file = new MemoryStream();
        model.Save(file, ModelFormat.Ubjson);
        return file.ToArray();
    }

    /// <summary>The first line of the error with which a job must fail.</summary>
    public static string Cause(Func<object> job) => Assert.Throws<SparkException>(job).Message.Split('\n')[0];
}
