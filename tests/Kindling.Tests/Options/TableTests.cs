using System.Reflection;
using Kindling.Interop;
using Kindling.Testing;

namespace Kindling.Tests.Options;

/// <summary>Holds the tables to the enumerations, the properties, the core and the manual.</summary>
public class TableTests
{
    [Fact]
    public void EveryObjectiveAndMetricOfTheCoreHasOneRow()
    {
        Assert.Equal(Enum.GetValues<Objective>(), ObjectiveTable.All.Select(row => row.Kind));
        Assert.Equal(
            Enum.GetValues<KindlingObjectiveKind>().Select(kind => (int)kind),
            ObjectiveTable.All.Select(row => (int)row.Kind));
        Assert.Equal(Enum.GetValues<KindlingMetricKind>(), MetricTable.All.Select(row => row.Kind));
        Assert.All(Enum.GetValues<ModelTask>(), task => Assert.Equal(task, task.DefaultObjective().Task()));
    }

    [Fact]
    public void TheManualDescribesEveryObjectiveWithItsDefaultMetric()
    {
        string[] lines = File.ReadAllLines(Path.Combine(Locations.Repository, "docs", "objectives.md"));

        Assert.All(ObjectiveTable.All, row => Assert.Matches(
            $@"\| `{row.DefaultMetric}(@\w+)?` \|$",
            Assert.Single(lines, line => line.StartsWith($"| `{row.Name}` |", StringComparison.Ordinal))));
    }

    [Fact]
    public void EachPropertyReadsAndSetsTheRowOfItsName()
    {
        PropertyInfo[] properties = typeof(BoosterOptions).GetProperties();
        HashSet<Parameter> reached = [];
        foreach (PropertyInfo property in properties)
        {
            var options = new BoosterOptions();
            object? value = property.GetValue(options);
            property.SetValue(options, value);

            Parameter set = Assert.Single(options.Values.Keys);
            string rowName = property.Name.Replace("ByName", "", StringComparison.Ordinal);
            Assert.Same(typeof(BoosterParameters).GetProperty(rowName)!.GetValue(null), set);
            Assert.Equal(set.Default, set.Show(options.Values));
            reached.Add(set);
        }

        Assert.Equal(BoosterParameters.Table.All.ToHashSet(), reached);
    }
}
