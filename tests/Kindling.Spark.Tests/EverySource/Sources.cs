using System.Data;
using Apache.Arrow;
using Apache.Arrow.Types;
using Kindling.Data;
using Kindling.ML;
using Microsoft.ML;
using ParquetSharp.Arrow;
using static System.FormattableString;

namespace Kindling.Spark.Tests.EverySource;

/// <summary>The same rows as each source would give them, with that source's own types.</summary>
/// <param name="folder">Where files go.</param>
internal sealed class Sources(string folder)
{
    private static readonly DMatrixOptions Options = new() { Missing = Policy.Sentinel };

    public static string[] Names => ["CSV", "Parquet", "Arrow", "data reader", "ML.NET"];

    /// <summary>Spark has no type for a time of day, so there it is text.</summary>
    public static RecordBatch ToArrow(Policy[] rows, bool hasTimeType = true) => Columns.Table(
        ("Value", rows.Select(row => row.Value)),
        ("Age", rows.Select(row => row.Age)),
        ("Town", rows.Select(row => row.HasTown ? row.Town : null)),
        ("Shop", rows.Select(row => row.Shop)),
        ("Postcode", rows.Select(row => row.Postcode)),
        ("Insured", rows.Select(row => row.Insured)),
        ("Day", new Date32Array.Builder().AppendRange(rows.Select(row => row.Day)).Build()),
        ("Signed", new TimestampArray.Builder(TimeUnit.Microsecond, "UTC")
            .AppendRange(rows.Select(row => new DateTimeOffset(row.Signed, TimeSpan.Zero))).Build()),
        ("Clock", hasTimeType
            ? new Time32Array.Builder(TimeUnit.Millisecond)
                .AppendRange(rows.Select(row => (int)row.Clock.TotalMilliseconds)).Build()
            : rows.Select(row => $"{row.Clock}")),
        ("Claims", rows.Select(row => row.Claims)),
        ("Outcome", rows.Select(row => row.Outcome)),
        ("Weight", rows.Select(row => row.Weight)),
        ("Query", rows.Select(row => row.Query)),
        ("Offset", rows.Select(row => row.Offset)));

    /// <summary>Rows to train on, which alone are told of the missing value and the columns' parts.</summary>
    public DMatrix ToTrain(string source, Policy[] rows, ArrowColumns parts) => source switch
    {
        "CSV" or "Parquet" =>
            DataFile.Open(Save(source, rows), new() { Missing = [$"{Policy.Sentinel}"] }).ToMatrix(parts),
        _ => InMemory(source, rows, parts, Options),
    };

    public DMatrix ToPredict(string source, Policy[] rows, Booster model) => source switch
    {
        "CSV" or "Parquet" => DataFile.Open(Save(source, rows)).ToMatrix(model: model),
        _ => InMemory(source, rows, null, null),
    };

    private static DMatrix InMemory(string source, Policy[] rows, ArrowColumns? parts, DMatrixOptions? options) =>
        source switch
        {
            "Arrow" => DMatrix.FromArrow(ToArrow(rows), parts, options),
            "data reader" => DMatrix.FromDataReader(ToTable(rows).CreateDataReader(), parts, options),
            _ => new MLContext().Data.LoadFromEnumerable(rows).ToDMatrix(parts, options),
        };

    private static DataTable ToTable(Policy[] rows)
    {
        (string Name, Type Type, Func<Policy, object?> Value)[] columns =
        [
            ("Offset", typeof(double), row => row.Offset),
            ("Clock", typeof(TimeOnly), row => TimeOnly.FromTimeSpan(row.Clock)),
            ("Signed", typeof(DateTimeOffset), row => new DateTimeOffset(
                row.Signed.AddHours(2), TimeSpan.FromHours(2))),
            ("Day", typeof(DateOnly), row => DateOnly.FromDateTime(row.Day)),
            ("Insured", typeof(bool), row => row.Insured),
            ("Postcode", typeof(long), row => row.Postcode),
            ("Shop", typeof(short), row => row.Shop),
            ("Town", typeof(string), row => row.HasTown ? row.Town : null),
            ("Age", typeof(byte), row => row.Age),
            ("Value", typeof(decimal), row => double.IsNaN(row.Value) ? null : row.Value),
            ("Claims", typeof(int), row => row.Claims),
            ("Outcome", typeof(string), row => row.Outcome),
            ("Weight", typeof(float), row => row.Weight),
            ("Query", typeof(int), row => row.Query),
        ];
        var table = new DataTable();
        table.Columns.AddRange([.. columns.Select(column => new DataColumn(column.Name, column.Type))]);
        foreach (Policy row in rows)
        {
            table.Rows.Add([.. columns.Select(column => column.Value(row))]);
        }

        return table;
    }

    private static string ToLine(Policy row) =>
        Invariant($"{row.Value},{row.Age},{row.Town},{row.Shop},{row.Postcode},{(row.Insured ? "yes" : "no")},")
        + Invariant($"{row.Day:dd/MM/yyyy},{row.Signed:s},{row.Clock},")
        + Invariant($"{row.Claims},{row.Outcome},{row.Weight},{row.Query},{row.Offset}");

    private string Save(string format, Policy[] rows)
    {
        string path = Path.Combine(folder, $"{Guid.NewGuid():N}");
        RecordBatch batch = ToArrow(rows);
        if (format == "CSV")
        {
            string header = string.Join(',', batch.Schema.FieldsList.Select(field => field.Name));
            File.WriteAllLines(path, [header, .. rows.Select(ToLine)]);
        }
        else
        {
            using var parquet = new FileWriter(path, batch.Schema);
            parquet.WriteRecordBatch(batch);
            parquet.Close();
        }

        return path;
    }
}
