using System.Xml.Linq;
using Kindling.Cli.Reports.Drawing;
using OxyPlot;

namespace Kindling.Cli.Reports.Errors;

internal static class RegressionPlots
{
    private const string Residual = "actual − predicted";
    private const int MostOutputs = 4;
    private const int HistogramBins = 50;

    public static IEnumerable<XElement> Draw(Page page, Outcomes outcomes)
    {
        bool isOnly = outcomes.Model.OutputCount == 1;
        foreach (int output in ErrorPlots.FirstOutputs(page, outcomes.Model, MostOutputs))
        {
            string suffix = isOnly ? "" : $": {outcomes.Model.NameOfOutput(output)}";
            DataPoint[] dots = [.. outcomes.Data.Sample.Rows.Select(row =>
                new DataPoint(outcomes.Prediction(row, output), outcomes.Label(row, output)))];
            Scored[] rows =
                outcomes.Sorted(row => outcomes.Prediction(row, output), row => outcomes.Label(row, output));

            yield return Scatter(dots, "actual", slope: 1).Figure(
                $"Actual against predicted{suffix}",
                $"A dot for each row, from {outcomes.Data.SampleName}. On the dashed line the prediction is exact. "
                    + $"Over all rows, R² is {Html.Number(Determination(rows))}.");
            yield return Histogram(rows, suffix);
            if (isOnly)
            {
                IEnumerable<DataPoint> residuals = dots.Select(dot => new DataPoint(dot.X, dot.Y - dot.X));
                yield return Scatter(residuals, Residual, slope: 0).Figure(
                    "Residuals against predicted",
                    "The same rows. A funnel means that the error grows with the value.");
                yield return Calibration(rows);
            }
        }
    }

    private static double Determination(Scored[] rows)
    {
        double mean = rows.Sum(row => row.Weight * row.Label) / rows.Sum(row => row.Weight);
        double spread = rows.Sum(row => row.Weight * Math.Pow(row.Label - mean, 2));
        double error = rows.Sum(row => row.Weight * Math.Pow(row.Label - row.Score, 2));
        return spread > 0 ? 1 - (error / spread) : double.NaN;
    }

    private static Chart Scatter(IEnumerable<DataPoint> dots, string yTitle, double slope)
    {
        var chart = new Chart("predicted", yTitle);
        chart.Dots(dots, Colors.Blue);
        chart.Guide(slope);
        return chart;
    }

    private static XElement Histogram(Scored[] rows, string suffix)
    {
        (double low, double high) = Spread.Bulk(rows.Select(row => row.Label - row.Score));
        double width = high > low ? (high - low) / HistogramBins : 1;
        double total = rows.Sum(row => row.Weight);
        double[] shares = new double[HistogramBins];
        int outliers = 0;
        foreach (Scored row in rows)
        {
            double residual = row.Label - row.Score;
            if (residual >= low && residual <= high)
            {
                shares[Math.Min((int)((residual - low) / width), HistogramBins - 1)] += 100 * row.Weight / total;
            }
            else
            {
                outliers++;
            }
        }

        var chart = new Chart(Residual, "share of rows (%)");
        chart.Y.Minimum = 0;
        chart.Bars(
            shares.Select((share, bin) =>
                (new DataPoint(low + (bin * width), 0), new DataPoint(low + ((bin + 0.9) * width), share))),
            Colors.Blue);
        chart.GuideAt(0);
        double mean = rows.Sum(row => row.Weight * (row.Label - row.Score)) / total;
        double below = rows.Where(row => row.Label < row.Score).Sum(row => row.Weight) / total;
        return chart.Figure(
            $"Residuals{suffix}",
            $"The mean is {Html.Number(mean)}, and {Html.Percent(below)} of rows are below their prediction."
                + (outliers > 0 ? $" Not drawn: {Phrases.Count(outliers, "row")} far outside this range." : ""));
    }

    private static XElement Calibration(Scored[] rows)
    {
        var chart = new Chart("mean predicted", "mean actual");
        chart.Line(Curves.Calibration(rows), Colors.Blue, marked: true);
        chart.Guide(slope: 1);
        return chart.Figure(
            "Calibration", "Rows in tenths, by their prediction. Above the dashed line the model predicts too little.");
    }
}
