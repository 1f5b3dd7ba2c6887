namespace Kindling.Tests.Support;

/// <summary>Rows of a number and one of many shops, each with an effect of its own. Some shops are missing.</summary>
internal sealed record Shops(float[] Values, float[] Labels)
{
    public static DMatrixOptions Columns { get; } =
        new() { CategoricalFeatures = [1], FeatureNames = ["size", "shop"] };

    public static Shops Make(int rows, int shops, float effect, int seed)
    {
        var effects = new Random(0);
        float[] ofShop = [.. Enumerable.Range(0, shops).Select(_ => effect * (effects.NextSingle() - 0.5f))];
        var random = new Random(seed);
        List<float> values = [];
        List<float> labels = [];
        while (labels.Count < rows)
        {
            (float size, int shop) = (random.NextSingle(), random.Next(shops));
            values.AddRange([size, shop == 0 ? float.NaN : shop]);
            labels.Add(size + ofShop[shop] + random.NextSingle());
        }

        return new Shops([.. values], [.. labels]);
    }

    public DMatrix Dense(DMatrixOptions? options = null) =>
        DMatrix.FromDense(Values, Labels.Length, 2, Labels, options ?? Columns);

    public double ErrorOf(Booster model)
    {
        using DMatrix data = Dense();
        return model.Evaluate(data)["rmse"];
    }
}
