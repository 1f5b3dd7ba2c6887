using System.Xml.Linq;
using Kindling.Cli.Reports.Drawing;
using OxyPlot;

namespace Kindling.Cli.Reports.Errors;

internal static class RankingPlots
{
    private const int Places = 20;

    public static IEnumerable<XElement> Draw(Outcomes outcomes)
    {
        List<int[]> queries = [];
        int start = 0;
        foreach (long size in outcomes.Data.Rows.GroupSizes.ToArray().DefaultIfEmpty(outcomes.Data.Rows.RowCount))
        {
            queries.Add([.. Enumerable.Range(start, (int)size)]);
            start += (int)size;
        }

        int places = Math.Min(Places, queries.Max(query => query.Length));
        string[] metrics = [.. Enumerable.Range(1, places).Select(place => $"ndcg@{place}")];
        IReadOnlyDictionary<string, double> scores =
            outcomes.Model.Evaluate(outcomes.Data.Rows, metrics, outcomes.Data.Threads);
        Chart gain = new Chart("k", "ndcg@k").WithWholeX();
        gain.Line(
            metrics.Select((metric, place) => new DataPoint(place + 1, scores[metric])), Colors.Blue, marked: true);
        yield return gain.Figure(
            "NDCG of the first k results", $"The mean over {Phrases.Count(queries.Count, "query", "queries")}.");

        // Tied rows share their places.
        IEnumerable<double> Ranked(int[] query, Func<int, double> score) => query
            .OrderByDescending(score)
            .GroupBy(score)
            .SelectMany(tie => Enumerable.Repeat(tie.Average(row => outcomes.Label(row)), tie.Count()));
        IEnumerable<DataPoint> MeanLabels(Func<int, double> score) => queries
            .SelectMany(query => Ranked(query, score).Take(places).Index())
            .GroupBy(result => result.Index, result => result.Item)
            .Select(place => new DataPoint(place.Key + 1, place.Average()));
        Chart relevance = new Chart("place in the results", "mean relevance").WithWholeX();
        relevance.Line(MeanLabels(row => outcomes.Prediction(row)), Colors.Blue, "the model's order", marked: true);
        relevance.Line(MeanLabels(row => outcomes.Label(row)), Colors.Grey, "the best order", marked: true);
        yield return relevance.Figure("Relevance at each place", "Over the queries that have so many rows.");
    }
}
