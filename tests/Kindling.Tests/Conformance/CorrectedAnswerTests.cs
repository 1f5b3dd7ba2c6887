using System.Globalization;

namespace Kindling.Tests.Conformance;

/// <summary>The recorded cases where XGBoost's answer is wrong, against answers that are worked out here.</summary>
public class CorrectedAnswerTests
{
    [Theory]
    [InlineData("3.4.1/absoluteerror", 0.5)]
    [InlineData("3.4.1/quantile", 0.1, 0.5, 0.9)]
    public void EachLeafIsAQuantileOfItsRowsResiduals(string name, params double[] alphas)
    {
        var recording = new Recording(name);
        float[] labels = Recording.Training.Matrix(recording.Labels);
        using Booster booster = recording.Train();
        using DMatrix rows = recording.Matrix(Recording.Training);
        float[][] leaves = [.. booster.Predict(rows, new() { Kind = PredictionKind.Leaf }).Chunk(booster.TreeCount)];

        double[][] margins = [.. labels.Select(_ => alphas.Select(alpha => Quantile(labels.Select(Widen), alpha)).ToArray())];
        for (int tree = 0; tree < booster.TreeCount; tree++)
        {
            int output = tree % alphas.Length;
            foreach (IEnumerable<int> leaf in Enumerable.Range(0, labels.Length).GroupBy(row => leaves[row][tree]))
            {
                double step = Quantile(leaf.Select(row => labels[row] - margins[row][output]), alphas[output]);
                leaf.ToList().ForEach(row => margins[row][output] += 0.3 * step);
            }
        }

        float[] actual = booster.Predict(rows, new() { Kind = PredictionKind.Margin });
        Close.Equal([.. margins.SelectMany(row => row)], [.. actual.Select(Widen)], 1e-5, "Margin");
    }

    [Fact]
    public void PseudoHuberStartsAtItsMinimumAndScoresAsWellAsXGBoost()
    {
        var recording = new Recording("3.4.1/pseudohuber");
        using Booster booster = recording.Train();
        IEnumerable<double> residuals =
            Recording.Training.Matrix(recording.Labels).Select(label => (double)label - booster.BaseScores[0]);

        Assert.Equal(0, residuals.Average(residual => residual / Math.Sqrt(1 + (residual * residual / 4))), 1e-5);
        Assert.InRange(booster.History.Single().Values[^1], 0, 1.1 * recording.Metrics["mphe"][^1]);
    }

    [Fact]
    public void BaseMarginsGetTheTreesOfTheirResidualsAndTheirMean()
    {
        var recording = new Recording("3.4.1/base_margin");
        float[] Margins(Testing.CsvTable table) => recording.Column(table, "base_margin")!;
        float[] residuals =
            [.. Recording.Training.Matrix(recording.Labels).Zip(Margins(Recording.Training), (y, margin) => y - margin)];
        using var data = DMatrix.FromDense(
            recording.Values(Recording.Training), residuals.Length, recording.Features.Length, residuals);
        using var plain = Booster.Train(data, new() { MaxDepth = 3 }, recording.Rounds);
        float[] added = plain.Predict(recording.Values(Recording.Test), Recording.Test.RowCount);

        using Booster booster = recording.Train();
        using DMatrix rows = recording.Matrix(Recording.Test);
        Close.Equal([.. added.Zip(Margins(Recording.Test), (x, y) => x + y)], booster.Predict(rows), 1e-5, "Value");
    }

    [Theory]
    [InlineData("3.4.1/rank_map")]
    [InlineData("3.4.1/rank_ndcg")]
    [InlineData("3.4.1/rank_pairwise")]
    public void RankingMetricsAreTheMeanOverEveryOrderOfTiedRows(string name)
    {
        var recording = new Recording(name);
        using Booster booster = recording.Train();
        using DMatrix rows = recording.Matrix(Recording.Test);
        float[] labels = Recording.Test.Matrix(recording.Labels), queries = recording.Column(Recording.Test, "group")!;
        double Expected(string metric, int rounds)
        {
            float[] scores = booster.Predict(rows, new() { Rounds = ..rounds });
            return Enumerable.Range(0, labels.Length).GroupBy(row => queries[row]).Average(query =>
                Orders([.. query.OrderByDescending(row => scores[row]).Select(row => (scores[row], labels[row]))])
                    .Average(order => Score(metric, order)));
        }

        Assert.NotEmpty(booster.History);
        Assert.All(booster.History, history => Close.Equal(
            [.. history.Values.Select((_, round) => Expected(history.Metric, round + 1))],
            [.. history.Values],
            1e-9,
            history.Metric));
    }

    private static double Widen(float value) => value;

    private static double Quantile(IEnumerable<double> values, double alpha)
    {
        double[] sorted = [.. values.Order()];
        double place = Math.Round(alpha * sorted.Length, 6);
        return (sorted[(int)Math.Ceiling(place) - 1] + sorted[(int)place]) / 2;
    }

    // Every distinct sequence of labels that the scores allow. They are equally likely.
    private static IEnumerable<float[]> Orders(List<(float Score, float Label)> rows) => rows.Count == 0
        ? [[]]
        : rows.Where(row => row.Score == rows[0].Score).Distinct().SelectMany(first =>
        {
            List<(float, float)> rest = [.. rows];
            rest.Remove(first);
            return Orders(rest).Select(order => (float[])[first.Label, .. order]);
        });

    private static double Score(string metric, float[] labels)
    {
        string[] parts = metric.Split('@');
        int cutoff = Math.Min(labels.Length, parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 32);
        double Gain(IEnumerable<float> order) =>
            order.Take(cutoff).Select((label, rank) => (Math.Pow(2, label) - 1) / Math.Log2(rank + 2)).Sum();
        double Precision(int ranks) => labels.Take(ranks).Average(Widen);
        return parts[0] == "pre" ? Precision(cutoff)
            : labels.Sum() == 0 ? 1
            : parts[0] == "ndcg" ? Gain(labels) / Gain(labels.OrderDescending())
            : Enumerable.Range(0, cutoff).Sum(rank => labels[rank] * Precision(rank + 1)) / Math.Min(cutoff, labels.Sum());
    }
}
