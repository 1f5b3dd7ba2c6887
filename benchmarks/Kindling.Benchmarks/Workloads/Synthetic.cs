namespace Kindling.Benchmarks.Workloads;

/// <summary>Generated tables. They are seeded, so that every process makes the same one.</summary>
internal static class Synthetic
{
    private static readonly double[] GradeQuantiles = [0.5, 0.8, 0.95, 0.99];

    /// <summary>
    /// 28 normal features. The log odds of a row sum a step, a bend and two interactions over each seven of them, and
    /// its label is a draw with those odds, so neither the signal nor the noise runs out before a tree is full.
    /// </summary>
    public static Split Tall(int trainingRows) => Tall(trainingRows, Draw);

    /// <summary>The features of <see cref="Tall(int)"/>. The label is the log odds, with normal noise.</summary>
    public static Split Amounts(int trainingRows) =>
        Tall(trainingRows, (random, score) => (float)(score + Normal(random)));

    /// <summary>
    /// Queries of 100 rows of 60 normal features, with the last fifth held out. The five grades are cut from a score
    /// like that of <see cref="Tall(int)"/>, with normal noise, so that half of the rows have the lowest.
    /// </summary>
    public static Split Queries(int trainingRows)
    {
        const int Columns = 60;
        const int QueryRows = 100;
        var random = new Random(4);
        float[] scores = new float[Math.Max(Split.RowsFor(trainingRows), trainingRows + QueryRows)];
        float[] values = new float[checked(scores.Length * Columns)];
        for (int row = 0; row < scores.Length; row++)
        {
            scores[row] = (float)(FillAndScore(random, values.AsSpan(row * Columns, Columns)) + Normal(random));
        }

        float[] sorted = [.. scores.Order()];
        float[] steps = [.. GradeQuantiles.Select(quantile => sorted[(int)(quantile * sorted.Length)])];
        float[] grades = Array.ConvertAll(scores, score => (float)steps.Count(step => score >= step));
        return new Split(Part(0, trainingRows), Part(trainingRows, scores.Length));

        Rows Part(int first, int end) =>
            new(values[(first * Columns)..(end * Columns)], grades[first..end], Columns) { QueryRows = QueryRows };
    }

    /// <summary>
    /// Noisy images of 784 bytes, half of them zero. The ten classes differ faintly from one picture that they share,
    /// so that they overlap and trees fill up.
    /// </summary>
    public static Split Wide(int trainingRows)
    {
        const int Pixels = 28 * 28;
        const int Classes = 10;
        var random = new Random(3);
        double[] shared = [.. Enumerable.Range(0, Pixels).Select(_ => 60 * Normal(random))];
        double[] means =
            [.. Enumerable.Range(0, Classes * Pixels).Select(at => shared[at % Pixels] + (15 * Normal(random)))];
        return Split.Build(Split.RowsFor(trainingRows), Pixels, (_, values) =>
        {
            int label = random.Next(Classes);
            for (int pixel = 0; pixel < Pixels; pixel++)
            {
                double brightness = means[(label * Pixels) + pixel] + (100 * Normal(random));
                values[pixel] = (float)Math.Clamp(Math.Round(brightness), 0, 255);
            }

            return label;
        });
    }

    /// <summary>20 one-hot fields of 250 levels. A few levels are common, and each adds to the log odds.</summary>
    public static Split Sparse(int trainingRows)
    {
        const int Fields = 20;
        const int Levels = 250;
        var random = new Random(2);
        double[] effects = [.. Enumerable.Range(0, Fields * Levels).Select(_ => 0.5 * Normal(random))];
        Split hotColumns = Split.Build(Split.RowsFor(trainingRows), Fields, (_, columns) =>
        {
            double score = 0;
            for (int field = 0; field < Fields; field++)
            {
                int column = (field * Levels) + Zipf(random, Levels);
                columns[field] = column;
                score += effects[column];
            }

            return Draw(random, score);
        });
        return hotColumns.Select(rows => new Rows([.. rows.Values.Select(_ => 1f)], rows.Labels, Fields * Levels)
        {
            RowOffsets = [.. Enumerable.Range(0, rows.Count + 1).Select(row => (long)row * Fields)],
            ColumnIndices = [.. rows.Values.Select(column => (int)column)],
        });
    }

    /// <summary>
    /// Counts of the words in texts of 30, hashed to a width that divides a million. The texts and labels are the
    /// same at any width. At a width of a thousand or more, the thousand commonest words do not collide.
    /// </summary>
    public static Rows Hashed(int rows, int words, int width)
    {
        const int TextWords = 30;
        const int Thousand = 1000;
        var random = new Random(5);
        int[] hashes =
            [.. Enumerable.Range(0, words).Select(word => (word % Thousand * Thousand) + random.Next(Thousand))];
        double[] effects = [.. Enumerable.Range(0, words).Select(_ => 0.5 * Normal(random))];
        float[] labels = new float[rows];
        long[] offsets = new long[rows + 1];
        List<KeyValuePair<int, int>> counts = [];
        for (int row = 0; row < rows; row++)
        {
            int[] text = [.. Enumerable.Range(0, TextWords).Select(_ => Zipf(random, words))];
            labels[row] = Draw(random, text.Sum(word => effects[word]));
            IEnumerable<int> columns = text.Select(word => hashes[word] / (Thousand * Thousand / width));
            counts.AddRange(columns.Order().CountBy(column => column));
            offsets[row + 1] = counts.Count;
        }

        return new Rows([.. counts.Select(count => (float)count.Value)], labels, width)
        {
            RowOffsets = offsets,
            ColumnIndices = [.. counts.Select(count => count.Key)],
        };
    }

    private static Split Tall(int trainingRows, Func<Random, double, float> toLabel)
    {
        const int Columns = 28;
        var random = new Random(1);
        return Split.Build(
            Split.RowsFor(trainingRows), Columns, (_, values) => toLabel(random, FillAndScore(random, values)));
    }

    private static double FillAndScore(Random random, Span<float> values)
    {
        const int GroupSize = 7;
        foreach (ref float value in values)
        {
            value = (float)Normal(random);
        }

        double score = 0;
        for (int group = 0; group < values.Length / GroupSize; group++)
        {
            ReadOnlySpan<float> x = values[(group * GroupSize)..];
            double terms = (0.6 * x[0]) + (0.7 * x[0] * x[1]) + Math.Sin(2 * x[2]) + (0.4 * ((x[3] * x[3]) - 1))
                + (x[4] > 0.5 ? 0.8 * x[5] : -0.3 * x[5]) + (0.5 * Math.Tanh(x[6] + x[1]));
            score += terms * Math.Pow(-0.8, group);
        }

        return score;
    }

    // A log-uniform draw: level k has a share near 1 / (k + 1), as in Zipf's law.
    private static int Zipf(Random random, int levels) => (int)Math.Pow(levels + 1, random.NextDouble()) - 1;

    // Box and Muller's transform.
    private static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    private static float Draw(Random random, double logOdds) => random.NextDouble() * (1 + Math.Exp(-logOdds)) < 1
        ? 1
        : 0;
}
