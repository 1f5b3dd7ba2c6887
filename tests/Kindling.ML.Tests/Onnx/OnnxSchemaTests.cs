using System.Data;
using System.Text;
using Microsoft.ML.OnnxRuntime;

namespace Kindling.ML.Tests.Onnx;

/// <summary>A graph reads its rows as a span does.</summary>
public class OnnxSchemaTests
{
    private static readonly BoosterOptions Quick = new() { Threads = 1 };

    [Fact]
    public void TheModelsMissingValueIsMissing()
    {
        using DMatrix data = Table(
            ["x", "y"], [[-999.0, 10.5], [-5.0, 0.5], [1.0, 10.5]], new() { Labels = ["y"] }, missing: -999);
        using Booster booster = Booster.Train(data, Quick, rounds: 100);
        using var exported = new Exported(booster);

        Assert.Equal([10.5f, 0.5f], Rounded(exported.Run([-999, -998])));
    }

    [Fact]
    public void AnUnseenCodeAFractionAndANegativeAreMissing()
    {
        using DMatrix data = Table(
            ["store", "y"],
            [[1, 10.5], [2, 20.5], [4, 90.5], [DBNull.Value, 50.5]],
            new() { Labels = ["y"], Categorical = ["store"] });
        using Booster booster = Booster.Train(data, Quick, rounds: 100);
        using var exported = new Exported(booster);

        Assert.Equal([10.5f, 20.5f, 90.5f], Rounded(exported.Run([1, 2, 4])));
        Assert.Equal([50.5f], Rounded(exported.Run([9, 1.5f, -3, 0, 3, 5, -1, -0.5f, 3e30f])).Distinct());
        Exported.AssertAgrees(booster, []);
    }

    [Fact]
    public void AnArraysCodesMayBeLargeAndFew()
    {
        float[] codes = [0, 70_000, 16_777_215, float.NaN];
        float[] labels = [10.5f, 20.5f, 90.5f, 50.5f];
        using var data = DMatrix.FromDense(codes, 4, 1, labels, new() { CategoricalFeatures = [0] });
        using Booster booster = Booster.Train(data, Quick, rounds: 100);
        using var exported = new Exported(booster);

        Assert.Equal(labels, Rounded(exported.Run(codes)));
        Assert.Equal([50.5f], Rounded(exported.Run([1, 0.5f, -1, 70_001, 16_777_214, 16_777_216])).Distinct());
    }

    [Fact]
    public void EachFeatureHasItsOwnRule()
    {
        // The text has a code 1, and the large numbers have codes 0 to 2, which no missing value may hide.
        static DMatrix Rows(float missing) => Table(
            ["x", "store", "town", "shelf", "zip", "y"],
            Enumerable.Range(0, 420).Select(row => new object[]
            {
                row % 7, row % 4 * 3, $"t{row % 3}", row % 5 * 16_000, 70_000 + (row / 3 % 3),
                (row % 7) + (row % 4) + (row % 3) + (row % 5) + (row / 3 % 3),
            }),
            new() { Labels = ["y"], Categorical = ["store", "shelf", "zip"] },
            missing);
        using DMatrix first = Rows(missing: 1), second = Rows(missing: 3);
        using Booster initial = Booster.Train(first, Quick, rounds: 10);
        using Booster booster = Booster.Train(second, Quick, rounds: 10, new() { InitialModel = initial });
        float[] values = [float.NaN, -1, -0f, 0, 0.5f, 1, 2, 3, 6, 9, 10, 16_000, 16_000.5f, 64_000, 64_001, 70_000];
        float[] rows = new Random(1).GetItems(values, 5 * 4000);

        Assert.Equal([1, 3], booster.Schema.Features[0].MissingValues);
        Exported.AssertAgrees(initial, rows);
        Exported.AssertAgrees(booster, rows);
    }

    [Fact]
    public void AModelOfBaseMarginsNeedsThem()
    {
        using DMatrix data = Table(
            ["x", "log_exposure", "y"],
            Enumerable.Range(0, 40).Select(row => (X: row % 2, Exposure: 1 + (row / 2)))
                .Select(row => new object[] { row.X, Math.Log(row.Exposure), (5 + (2 * row.X)) * row.Exposure }),
            new() { Labels = ["y"], BaseMargins = ["log_exposure"] });
        using Booster booster = Booster.Train(data, Quick with { Objective = Objective.Poisson }, rounds: 100);
        using var exported = new Exported(booster);

        Assert.Equal([5, 7, 14], Rounded(exported.Run([0, 1, 1], baseMargins: [0, 0, MathF.Log(2)])));
        Assert.Contains("base_margin", Assert.Throws<OnnxRuntimeException>(() => exported.Run([0, 1])).Message);
        Assert.Equal("""["log_exposure"]""", exported.Session.ModelMetadata.CustomMetadataMap["base_margin_names"]);
    }

    [Fact]
    public void EachClassHasItsOwnBaseMargin()
    {
        float[] rows = [.. Enumerable.Range(0, 30).Select(row => row % 3)];
        float[] margins = [.. Enumerable.Range(0, 90).Select(index => MathF.Sin(index))];
        using var data = DMatrix.FromDense(rows, 30, 1, labels: rows, new() { BaseMargins = margins });
        using Booster booster = Booster.Train(data, Quick with { Objective = Objective.Softprob }, rounds: 3);

        Exported.AssertAgrees(booster, rows, margins);
    }

    [Fact]
    public void TheMetadataHasTypesAndUnitsAndNothingOfAnIdentifier()
    {
        using DMatrix data = Table(
            ["email", "day", "open", "town", "y"],
            Enumerable.Range(0, 50).Select(row => new object[]
            {
                $"{row}@example.org", new DateOnly(2024, 1, 1 + (row % 9)), row % 2 == 0, $"t{row % 2}", $"c{row % 3}",
            }),
            new() { Labels = ["y"] });
        using Booster booster = Booster.Train(data, Quick, rounds: 2);
        using var exported = new Exported(booster);
        using var file = new MemoryStream();
        booster.SaveOnnx(file);
        Dictionary<string, string> metadata = exported.Session.ModelMetadata.CustomMetadataMap;

        Assert.Equal("""["day","open","town"]""", metadata["feature_names"]);
        Assert.Equal("""["date","boolean","text"]""", metadata["feature_types"]);
        Assert.Equal("""{"0":"days since 1970"}""", metadata["units"]);
        Assert.Equal("""{"2":["t0","t1"]}""", metadata["categories"]);
        Assert.Equal("""["c0","c1","c2"]""", metadata["class_names"]);
        Assert.DoesNotMatch("email|example", Encoding.Latin1.GetString(file.ToArray()));
    }

    [Fact]
    public void AModelOfPlainNumbersHasOneInputAndNoOperatorBeforeItsTrees()
    {
        using DMatrix data = Table(["x", "y"], [[1.0, 10.5], [2.0, 0.5]], new() { Labels = ["y"] });
        using Booster booster = Booster.Train(data, Quick, rounds: 2);
        using var file = new MemoryStream();
        booster.SaveOnnx(file);

        Assert.DoesNotMatch("Where|LabelEncoder|base_margin", Encoding.Latin1.GetString(file.ToArray()));
    }

    private static float[] Rounded(float[] values) => Array.ConvertAll(values, value => MathF.Round(value, 1));

    private static DMatrix Table(
        string[] names, IEnumerable<object[]> rows, ArrowColumns parts, float missing = float.NaN)
    {
        using var table = new DataTable();
        table.Columns.AddRange([.. names.Zip(rows.First(), (name, cell) => new DataColumn(name, cell.GetType()))]);
        foreach (object[] row in rows)
        {
            table.Rows.Add(row);
        }

        return DMatrix.FromDataReader(table.CreateDataReader(), parts, new() { Missing = missing });
    }
}
