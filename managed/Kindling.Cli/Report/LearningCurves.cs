using System.Xml.Linq;
using Kindling.Cli.Output;
using Kindling.Cli.Reports.Drawing;
using OxyPlot;

namespace Kindling.Cli.Reports;

/// <summary>Each metric after each round: as training recorded it, or else as it comes out on the data.</summary>
internal static class LearningCurves
{
    private const string Heading = "Learning curve";
    private const int MostStages = 30;

    public static void Add(Page page, Booster model, ReportData? labelled, CancellationToken cancellationToken)
    {
        IGrouping<string, MetricHistory>[] metrics =
            [.. model.History.Where(history => history.Values.Count > 0).GroupBy(history => history.Metric)];
        if (metrics is not [])
        {
            page.AddFigures(
                Heading,
                "The scores that training recorded after each round.",
                metrics.Select(metric => Recorded(model, metric, isWide: metrics.Length == 1)));
        }
        else if (model.TreeCount == 0)
        {
            page.LeaveOut(Heading, "the model holds no scores from its training, and no trees to replay.");
        }
        else if (labelled is null)
        {
            page.LeaveOut(Heading, "the model holds no scores from its training, and there are no labelled rows.");
        }
        else
        {
            page.AddFigures(
                Heading,
                $"The model holds no scores from its training, so its rounds were replayed on {labelled.SampleName}.",
                [Replayed(model, labelled, cancellationToken)]);
        }
    }

    private static XElement Recorded(Booster model, IGrouping<string, MetricHistory> metric, bool isWide)
    {
        Chart chart = Frame(metric.Key, isWide);
        List<string> notes = [];
        foreach ((MetricHistory history, OxyColor color) in metric.Zip(Colors.Series))
        {
            chart.Line(
                history.Values.Select((score, index) => new DataPoint(history.FirstRound + index + 1.0, score)),
                color,
                history.Set);
            if (history.ScoreAfter(model.DefaultRounds) is { } last)
            {
                notes.Add($"{Html.Number(last)} on {history.Set}");
            }
        }

        string caption = notes is [] ? "" : $"After round {model.DefaultRounds:N0}: {string.Join(", ", notes)}.";
        if (model.BestIteration is { } best)
        {
            chart.GuideAt(best + 1.0);
            caption += " The dashed line is the round that early stopping chose.";
        }

        return chart.Figure(metric.Key, caption);
    }

    private static XElement Replayed(Booster model, ReportData data, CancellationToken cancellationToken)
    {
        // Scores change fastest in the first rounds, so the stages are closest there.
        IEnumerable<int> stages = Enumerable.Range(1, MostStages)
            .Select(stage => (int)Math.Ceiling(model.DefaultRounds * Math.Pow((double)stage / MostStages, 2)))
            .Distinct();
        string metric = "";
        List<DataPoint> points = [];
        foreach (int rounds in stages)
        {
            cancellationToken.ThrowIfCancellationRequested();
            using Booster stage = model.Slice(..rounds);
            (metric, double score) = stage.Evaluate(data.Sample.Matrix, threads: data.Threads).Single();
            points.Add(new DataPoint(rounds, score));
        }

        Chart chart = Frame(metric, isWide: true);
        chart.Line(points, Colors.Blue, data.Name, marked: true);
        return chart.Figure(metric, $"After round {model.DefaultRounds:N0}: {Html.Number(points[^1].Y)}.");
    }

    private static Chart Frame(string metric, bool isWide) =>
        new Chart("round", metric) { IsWide = isWide, Height = 300 }.WithWholeX();
}
