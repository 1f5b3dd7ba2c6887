using Kindling.Benchmarks.Workloads;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Kindling.Benchmarks.Training;

/// <summary>Several workloads side by side, as a table and a chart.</summary>
internal static class Summary
{
    private static readonly string[] Colors = ["#D55E00", "#0072B2", "#009E73", "#9AD6C4", "#8c8c8c"];

    public static void Report(IEnumerable<Outcome> all, FileInfo? chart)
    {
        Outcome[] outcomes = [.. all.Where(outcome => outcome.Ratio is not null)];
        if (outcomes.Length > 1)
        {
            Print(outcomes);
        }

        if (chart is not null && outcomes.Length > 0)
        {
            int height = 90 + (50 * outcomes.Length);
            string drawing = SvgExporter.ExportToString(
                Draw(outcomes), 880, height, isDocument: true, useVerticalTextAlignmentWorkaround: true);
            File.WriteAllText(chart.FullName, drawing);
        }
    }

    private static void Print(Outcome[] outcomes)
    {
        string[] titles = [.. outcomes[0].Standings.Select(standing => standing.Library.Title!)];
        double mean = Statistics.GeometricMean(outcomes.Select(outcome => outcome.Ratio!.Value));
        TextTable.Print(
            ["Workload", .. titles, "Ratio", "Score to XGBoost's", "Seeds"],
            outcomes.Select(outcome => (string[])
            [
                outcome.Workload,
                .. outcome.Standings.Select(standing => $"{standing.Time:F2} s"),
                $"{outcome.Ratio:F2}",
                $"{MetricOf(outcome)} {outcome.Kindling!.LossBeside(outcome.XGBoost)}",
                $"{outcome.Kindling.Runs.Count}",
            ]).Append(["Geometric mean", .. titles.Select(_ => ""), $"{mean:F2}", "", ""]));
        TextTable.Print(
            ["Peak memory", .. titles, "To the lowest peer"],
            outcomes.Select(outcome => (string[])
            [
                outcome.Workload,
                .. outcome.Standings.Select(standing => TextTable.Megabytes(standing.PeakBytes)),
                outcome.MemoryRatio is { } ratio ? $"{ratio:F2}" : "-",
            ]));
    }

    private static string MetricOf(Outcome outcome) => Suite.Named(outcome.Workload).Loss.Name;

    private static PlotModel Draw(Outcome[] outcomes)
    {
        var plot = new PlotModel
        {
            Background = OxyColors.White,
            DefaultFont = "sans-serif",

            // The viewer's font may be wider than the one that the exporter measures.
            PlotMargins = new OxyThickness(60, double.NaN, double.NaN, double.NaN),
            PlotAreaBorderThickness = new OxyThickness(0),
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.RightMiddle,
                    LegendPadding = 60,
                    LegendLineSpacing = 6,
                },
            },
        };
        var workloads = new CategoryAxis
        {
            Position = AxisPosition.Left,
            StartPosition = 1,
            EndPosition = 0,
            TickStyle = TickStyle.None,
        };
        workloads.Labels.AddRange(outcomes.Select(outcome => outcome.Workload));
        plot.Axes.Add(workloads);
        plot.Axes.Add(new LinearAxis
        {
            Position = AxisPosition.Bottom,
            TickStyle = TickStyle.None,
            Title = "Training time, as a multiple of Kindling's",
            AxisTitleDistance = 14,
            Minimum = 0,
            MajorStep = 1,
            MinorStep = 1,
            MajorGridlineStyle = LineStyle.Solid,
        });
        foreach ((int index, Standing standing) in outcomes[0].Standings.Index())
        {
            var bars = new BarSeries { Title = standing.Library.Title, FillColor = OxyColor.Parse(Colors[index]) };
            bars.Items.AddRange(
                outcomes.Select(outcome => new BarItem(outcome.Standings[index].Time / outcome.Kindling!.Time)));
            plot.Series.Add(bars);
        }

        return plot;
    }
}
