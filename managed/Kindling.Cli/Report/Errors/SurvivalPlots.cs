using System.Xml.Linq;
using Kindling.Cli.Reports.Drawing;
using OxyPlot;

namespace Kindling.Cli.Reports.Errors;

internal static class SurvivalPlots
{
    private const int MostSteps = 500;

    private static readonly string[] Thirds = ["lowest risk", "middle", "highest risk"];

    public static XElement Draw(Outcomes outcomes)
    {
        // Cox's margin rises with the risk, and that of a failure time falls.
        bool isCox = !outcomes.Model.Objective.Facts().TakesBounds;

        // A third may end among tied rows, which must not then follow a file that is sorted by time.
        int[] byRisk =
        [
            .. outcomes.Rows.OrderBy(row => (isCox ? 1 : -1) * outcomes.Prediction(row))
                .ThenBy(row => Mixing.Mix((ulong)row)),
        ];
        (double Time, bool Failed, double Weight) Fate(int row) => (outcomes.Label(row), outcomes.Label(row, 1)) switch
        {
            (double time, _) when isCox => (Math.Abs(time), time > 0, outcomes.Weight(row)),
            (double lower, double.PositiveInfinity) => (lower, false, outcomes.Weight(row)),
            (double lower, double upper) => ((lower + upper) / 2, true, outcomes.Weight(row)),
        };

        var chart = new Chart("time", "share surviving") { IsWide = true };
        (chart.X.Minimum, chart.Y.Minimum, chart.Y.Maximum) = (0, 0, 1.01);
        foreach (IGrouping<long, int> third in byRisk.Index().GroupBy(
            entry => (long)entry.Index * Thirds.Length / byRisk.Length, entry => entry.Item))
        {
            chart.Line(KaplanMeier([.. third.Select(Fate)]), Colors.Series[(int)third.Key], Thirds[third.Key]);
        }

        return chart.Figure(
            "Survival by predicted risk",
            "Kaplan–Meier curves of the rows in thirds. The further apart, the better the model orders them."
                + (isCox ? "" : " A failure between two bounds counts at their middle."));
    }

    /// <summary>At each time, survival falls by the share of those still at risk who fail then.</summary>
    public static IEnumerable<DataPoint> KaplanMeier((double Time, bool Failed, double Weight)[] rows)
    {
        double atRisk = rows.Sum(row => row.Weight);
        (double surviving, double drawn, double now) = (1, 1, 0);
        yield return new DataPoint(0, 1);
        foreach (var moment in rows.Where(row => row.Weight > 0).GroupBy(row => row.Time).OrderBy(time => time.Key))
        {
            now = moment.Key;
            surviving *= 1 - (moment.Where(row => row.Failed).Sum(row => row.Weight) / atRisk);
            atRisk -= moment.Sum(row => row.Weight);
            if ((drawn - surviving) * MostSteps >= 1)
            {
                yield return new DataPoint(now, drawn);
                yield return new DataPoint(now, drawn = surviving);
            }
        }

        yield return new DataPoint(now, surviving);
    }
}
