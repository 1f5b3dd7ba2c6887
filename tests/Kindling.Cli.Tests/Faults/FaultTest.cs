using System.Data;
using Kindling.Testing;

namespace Kindling.Cli.Tests.Faults;

/// <summary>Runs the tool and the library on the inputs of a fault, from <c>tests/data/faults</c>.</summary>
public abstract class FaultTest : ToolTest
{
    protected static void AssertNear(float[] expected, float[] actual, double tolerance = 0.02) =>
        Assert.Equal(expected, actual, (first, second) => Math.Abs(first - second) < tolerance);

    /// <summary>
    /// Typed columns, as a database gives them. The first value of each that is not null gives its type.
    /// </summary>
    protected static DMatrix Table(ArrowColumns? parts, params (string Name, object?[] Values)[] columns)
    {
        using var table = new DataTable();
        foreach ((string name, object?[] values) in columns)
        {
            table.Columns.Add(name, values.OfType<object>().First().GetType());
        }

        for (int row = 0; row < columns[0].Values.Length; row++)
        {
            table.Rows.Add([.. columns.Select(column => column.Values[row])]);
        }

        return DMatrix.FromDataReader(table.CreateDataReader(), parts);
    }

    protected static float[] Predict(Booster model, params (string Name, object?[] Values)[] columns)
    {
        using DMatrix rows = Table(null, columns);
        return model.Predict(rows);
    }

    protected static void AssertRefused(string cause, Action action) => Assert.Contains(
        cause, Assert.Throws<DataValidationException>(action).Message, StringComparison.Ordinal);

    protected void CopyInputs(string fault)
    {
        foreach (string file in Directory.GetFiles(Locations.TestData($"faults/{fault}")))
        {
            File.Copy(file, PathOf(Path.GetFileName(file)), overwrite: true);
        }
    }

    /// <summary>
    /// Trains <c>model.json</c> with the tool, on the label <c>y</c> for 100 rounds unless the arguments say otherwise.
    /// </summary>
    protected Booster Train(string arguments)
    {
        string label = arguments.Contains("--label", StringComparison.Ordinal) ? "" : "--label y";
        string rounds = arguments.Contains("--rounds", StringComparison.Ordinal) ? "" : "--rounds 100";
        Succeed($"train {arguments} {label} {rounds} --out ~/model.json");
        return Booster.Load(PathOf("model.json"));
    }

    protected void AssertPredicts(float[] expected, string arguments, double tolerance = 0.02) =>
        AssertNear(expected, Numbers(Succeed($"predict {arguments}").Output), tolerance);
}
