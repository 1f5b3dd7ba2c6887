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
        _names = task.OneVsRestClasses ?? model.ClassNames ?? ClassColumn.Counting(Count);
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
                double[] labels = [.. _names.Select(name => NumberOf(name, output))];
                return Array.ConvertAll(Likeliest(scores), place => labels[place]);
        }
    }

    private double NumberOf(string name, ScoreColumn output) =>
        ClassColumn.NumberOf(name) ?? throw new DataValidationException(
            $"It holds numbers, but the classes are {Phrases.List(_names)}.", column: output.Name);

    /// <summary>For each row and class, a margin, or a forest's frequency.</summary>
    private double[] Scores(double[] margins)
    {
        // A forest's frequency is a base score plus its trees, and rounding can take that past 0 or 1.
        margins = _isForest ? Array.ConvertAll(margins, frequency => Math.Clamp(frequency, 0, 1)) : margins;
        if (_isOneVsRest)
        {
            return [.. Enumerable.Range(0, margins.Length / _outputs)
                .Select(model => AgainstRest(margins.AsSpan(model * _outputs, _outputs)))];
        }

        if (_outputs > 1)
        {
            return [.. margins];
        }

        double[] pairs = new double[2 * margins.Length];
        for (int row = 0; row < margins.Length; row++)
        {
            pairs[2 * row] = -margins[row];
            pairs[(2 * row) + 1] = margins[row];
        }

        return pairs;
    }

    /// <summary>One model's score for its own class. The log odds of a softmax of two are their difference.</summary>
    private double AgainstRest(ReadOnlySpan<double> margins) =>
        _outputs == 1 || _isForest ? margins[^1] : margins[1] - margins[0];

    private void ToProbabilities(Span<double> row)
    {
        double largest = row[Likeliest(row)];
        double total = 0;
        foreach (ref double score in row)
        {
            score = Unnormalized(score, largest);
            total += score;
        }

        foreach (ref double share in row)
        {
            share = total > 0 ? share / total : 1.0 / Count;
        }
    }

    private double Unnormalized(double score, double largest)
    {
        if (_isForest)
        {
            return score;
        }

        bool isLogOdds = _isOneVsRest || _outputs == 1;
        return isLogOdds ? 1 / (1 + Math.Exp(-score)) : Math.Exp(score - largest);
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
