namespace Kindling.Spark.Tasks;

/// <summary>Turns a classifier's margins into Spark's raw predictions, probabilities and classes.</summary>
internal sealed class ClassScores
{
    private readonly int _outputs;
    private readonly int _trees;
    private readonly bool _isForest;
    private readonly bool _isOneVsRest;
    private readonly IReadOnlyList<string> _names;

    /// <param name="task">Says how the labels were used.</param>
    /// <param name="model">The model, or the first of one-vs-rest's, which are all alike.</param>
    public ClassScores(ScoreTask task, Booster model)
    {
        (_outputs, _trees) = (model.OutputCount, model.TreeCount);
        (_isForest, _isOneVsRest) = (task.LabelUse == LabelUse.OneHot, task.OneVsRestClasses is not null);
        Count = task.OneVsRestClasses?.Count ?? Math.Max(2, _outputs);
        _names = task.OneVsRestClasses ?? model.ClassNames ?? LabelSet.Counting(Count);
    }

    public int Count { get; }

    public Array Answer(ScoreColumn output, double[] margins)
    {
        double[] scores = Scores(margins);
        switch (output.Content, output.Kind)
        {
            case (ScoreContent.RawPrediction, _):
                return _isForest ? Array.ConvertAll(scores, frequency => frequency * _trees) : scores;
            case (ScoreContent.Probability, _):
                for (int start = 0; start < scores.Length; start += Count)
                {
                    ToProbabilities(scores.AsSpan(start, Count));
                }

                return scores;
            case (_, ColumnKind.Text):
                return Array.ConvertAll(Likeliest(scores), place => _names[place]);
            default:
                double[] labels = [.. _names.Select(LabelSet.Parse)];
                return labels.Any(double.IsNaN)
                    ? throw new DataValidationException(
                        $"It holds numbers, but the classes are {LabelSet.List(_names)}.", column: output.Name)
                    : Array.ConvertAll(Likeliest(scores), place => labels[place]);
        }
    }

    /// <summary>For each row and class, a margin, or a forest's frequency.</summary>
    private double[] Scores(double[] margins)
    {
        // A forest's frequency is a base score plus its trees, and rounding can take that past 0 or 1.
        double Own(int index) => _isForest ? Math.Clamp(margins[index], 0, 1) : margins[index];
        double Binary(int index) => index % 2 == 0 ? -margins[index / 2] : margins[index / 2];
        double AgainstRest(int index) => _outputs == 1 || _isForest
            ? Own(((index + 1) * _outputs) - 1)
            : margins[(2 * index) + 1] - margins[2 * index];

        (int count, Func<int, double> score) = _isOneVsRest ? (margins.Length / _outputs, AgainstRest)
            : _outputs == 1 ? (2 * margins.Length, Binary)
            : (margins.Length, (Func<int, double>)Own);
        return [.. Enumerable.Range(0, count).Select(score)];
    }

    private void ToProbabilities(Span<double> row)
    {
        (double largest, double total) = (row[Likeliest(row)], 0);
        foreach (ref double score in row)
        {
            total += score = _isForest ? score
                : _isOneVsRest || _outputs == 1 ? 1 / (1 + Math.Exp(-score))
                : Math.Exp(score - largest);
        }

        foreach (ref double share in row)
        {
            share = total > 0 ? share / total : 1.0 / Count;
        }
    }

    // A model may have more outputs than named classes, as when it was trained on only one.
    private int[] Likeliest(double[] scores) =>
    [
        .. Enumerable.Range(0, scores.Length / Count)
            .Select(row => Likeliest(scores.AsSpan(row * Count, Math.Min(Count, _names.Count)))),
    ];

    private static int Likeliest(ReadOnlySpan<double> row)
    {
        int best = 0;
        for (int place = 1; place < row.Length; place++)
        {
            best = row[place] > row[best] ? place : best;
        }

        return best;
    }
}
