using System.Globalization;
using System.Text;
using static Kindling.Testing.LightGbmApi;

namespace Kindling.Testing;

/// <summary>A text model of LightGBM's, with the predictions that LightGBM itself gives from that text.</summary>
public sealed class LightGbmModel(string text)
{
    private const string Quiet = "num_threads=1 verbosity=-1";

    public string Text => text;

    public int FeatureCount => (int)Lists("max_feature_idx").First()[0] + 1;

    /// <summary>
    /// Trains on 600 rows of six features: one that is sometimes missing, one that is often zero, one that is both,
    /// one that is neither, and two of categories, the last with codes up to 70 and missing values.
    /// </summary>
    /// <param name="parameters">As LightGBM takes them.</param>
    /// <param name="labelOf">Makes a label of a number that is mostly from -4 to 4.</param>
    /// <param name="rounds">The iterations.</param>
    public static LightGbmModel Train(string parameters, Func<double, double> labelOf, int rounds = 6)
    {
        const int Rows = 600, Columns = 6, QuerySize = 20;
        var random = new Random(1);
        float[][] rows = [.. Enumerable.Range(0, Rows).Select(_ => MakeRow(random))];
        float[] labels = Array.ConvertAll(rows, row => (float)labelOf(Signal(row) + random.NextDouble() - 0.5));
        int[] queries = [.. Enumerable.Repeat(QuerySize, Rows / QuerySize)];

        // Of two settings of one parameter, LightGBM keeps the first.
        parameters += $" {Quiet} categorical_feature=4,5 num_leaves=12 min_data_in_leaf=5 min_data_per_group=5"
            + " cat_smooth=1 learning_rate=0.3 force_row_wise=true";
        Check(LGBM_DatasetCreateFromMat(
            [.. rows.SelectMany(row => row)], Float32, Rows, Columns, RowMajor, parameters, 0, out nint dataset));
        Check(LGBM_DatasetSetField(dataset, "label", labels, Rows, Float32));
        Check(LGBM_DatasetSetField(dataset, "group", queries, queries.Length, Integer32));
        return Boost(dataset, parameters, rounds);
    }

    /// <summary>Trains a regression on one feature of doubles.</summary>
    public static LightGbmModel Train(string parameters, double[] values, float[] labels, int rounds)
    {
        parameters += $" {Quiet} force_row_wise=true";
        Check(LGBM_DatasetCreateFromMat(values, Float64, values.Length, 1, RowMajor, parameters, 0, out nint dataset));
        Check(LGBM_DatasetSetField(dataset, "label", labels, labels.Length, Float32));
        return Boost(dataset, parameters, rounds);
    }

    /// <summary>Every list in the file that has this name.</summary>
    public IEnumerable<double[]> Lists(string name) => text.Split('\n')
        .Where(line => line.StartsWith(name + "=", StringComparison.Ordinal))
        .Select(line => line[(name.Length + 1)..].Replace("inf", "Infinity", StringComparison.Ordinal)
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => double.Parse(word, CultureInfo.InvariantCulture))
            .ToArray());

    /// <summary>The feature and threshold of every split. A categorical one has the number of its set.</summary>
    public IEnumerable<(int Feature, double Threshold)> Splits() => Lists("split_feature")
        .Zip(Lists("threshold"), (features, thresholds) => features.Select(feature => (int)feature).Zip(thresholds))
        .SelectMany(splits => splits);

    public double[] Predict(float[] values, int kind = NormalPrediction) =>
        Predict(Array.ConvertAll(values, value => (double)value), kind);

    public double[] Predict(double[] values, int kind = NormalPrediction)
    {
        int columns = FeatureCount, rows = values.Length / columns;
        Check(LGBM_BoosterLoadModelFromString(text, out _, out nint booster));
        Check(LGBM_BoosterCalcNumPredict(booster, rows, kind, 0, AllRounds, out long count));
        double[] output = new double[count];
        Check(LGBM_BoosterPredictForMat(
            booster, values, Float64, rows, columns, RowMajor, kind, 0, AllRounds, Quiet, out _, output));
        Check(LGBM_BoosterFree(booster));
        return output;
    }

    public MemoryStream Open() => new(Encoding.UTF8.GetBytes(text));

    private static LightGbmModel Boost(nint dataset, string parameters, int rounds)
    {
        Check(LGBM_BoosterCreate(dataset, parameters, out nint booster));
        for (int round = 0; round < rounds; round++)
        {
            Check(LGBM_BoosterUpdateOneIter(booster, out _));
        }

        Check(LGBM_BoosterSaveModelToString(booster, 0, AllRounds, 0, 0, out long length, []));
        byte[] saved = new byte[length];
        Check(LGBM_BoosterSaveModelToString(booster, 0, AllRounds, 0, length, out _, saved));
        Check(LGBM_BoosterFree(booster));
        Check(LGBM_DatasetFree(dataset));
        return new LightGbmModel(Encoding.UTF8.GetString(saved).TrimEnd('\0'));
    }

    private static float[] MakeRow(Random random)
    {
        float Number() => (4 * random.NextSingle()) - 2;
        float Or(float special, float value) => random.Next(5) == 0 ? special : value;

        return
        [
            Or(float.NaN, Number()), Or(0, Number()), Or(float.NaN, Or(0, Number())), Number(), random.Next(4),
            Or(float.NaN, 7 * random.Next(11)),
        ];
    }

    // Missing values and zeros are unlike their neighbours, so that splits set them apart.
    private static double Signal(float[] row) =>
        (float.IsNaN(row[0]) ? 2 : row[0] / 2) + (row[1] == 0 ? -2 : row[1] / 2)
        + (float.IsNaN(row[2]) || row[2] == 0 ? 1.5 : row[2] / 2) + (row[3] / 2)
        + (row[4] == 2 ? 1 : 0) + (row[5] % 3 == 0 ? -1.5 : 0);
}
