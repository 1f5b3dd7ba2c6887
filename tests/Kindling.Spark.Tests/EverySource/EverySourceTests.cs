using Kindling.ML.Tests.Onnx;

namespace Kindling.Spark.Tests.EverySource;

/// <summary>A model that was trained through any source predicts the same through every other.</summary>
public sealed class EverySourceTests : IDisposable
{
    private const int Rounds = 8;

    private static readonly string[] Categorical = ["Shop", "Postcode"];
    private static readonly string[] SparkFeatures =
        ["Value", "Age", "Town", "Shop", "Postcode", "Insured", "Day", "Signed"];

    private readonly LocalSession _spark = new();

    public void Dispose() => _spark.Dispose();

    [Theory]
    [InlineData(1, Objective.Poisson, true)]
    [InlineData(2, Objective.Poisson, false)]
    [InlineData(3, Objective.Softprob, false)]
    [InlineData(4, Objective.RankNdcg, false)]
    public void EverySourceGivesTheSameNumbers(int seed, Objective objective, bool hasTimes)
    {
        var random = new Random(seed);
        Policy[] training = Policy.Make(random, 400, hasUnseen: false);
        Policy[] rows = Policy.Make(random, 60, hasUnseen: true);
        var sources = new Sources(_spark.Folder);
        Booster Train(string source)
        {
            using DMatrix data = sources.ToTrain(source, training, PartsOf(objective, hasTimes));
            return Booster.Train(data, new BoosterOptions { Objective = objective }, Rounds);
        }

        Booster[] models = [.. Sources.Names.Select(Train)];
        Assert.All(models[0].GetImportance(ImportanceKind.Weight), splits => Assert.True(splits > 0));
        float[] expected = PredictEveryWay(models[0], rows, sources);
        Assert.All(models[1..], model => Assert.Equal(expected, PredictEveryWay(model, rows, sources)));

        // Spark has no times of day to train on. It also orders a query's rows, which decides a ranker's first ties.
        if (!hasTimes)
        {
            float[] onSpark = PredictEveryWay(TrainOnSpark(objective, training), rows, sources);
            Assert.True(objective == Objective.RankNdcg || expected.SequenceEqual(onSpark));
        }
    }

    private static ArrowColumns PartsOf(Objective objective, bool hasTimes) => new()
    {
        Features = hasTimes ? [.. SparkFeatures, "Clock"] : SparkFeatures,
        Categorical = Categorical,
        Labels = [objective == Objective.Softprob ? "Outcome" : "Claims"],
        Weight = "Weight",
        Group = objective == Objective.RankNdcg ? "Query" : null,
        BaseMargins = objective == Objective.Softprob ? [] : ["Offset"],
    };

    /// <summary>Encodes rows as the manual tells the caller of a span or an ONNX graph to.</summary>
    private static float[] Encode(Booster model, Policy[] rows)
    {
        float Code(int feature, object value) =>
            model.GetCategories(feature)!.ToList().IndexOf($"{value}") is >= 0 and int code ? code : float.NaN;
        float Instant(int feature, DateTime time) => (float)(model.Schema.Features[feature].Unit == "days since 1970"
            ? (time - DateTime.UnixEpoch).TotalDays
            : (time - DateTime.UnixEpoch).TotalSeconds);

        float[] Row(Policy row) =>
        [
            (float)row.Value, row.Age, Code(2, row.Town), row.Shop, Code(4, row.Postcode), row.Insured ? 1 : 0,
            Instant(6, row.Day), Instant(7, row.Signed), (float)row.Clock.TotalSeconds,
        ];

        return [.. rows.SelectMany(row => Row(row).Take(model.FeatureCount))];
    }

    private float[] PredictEveryWay(Booster trained, Policy[] rows, Sources sources)
    {
        using var model = Booster.Load(new MemoryStream(trained.ToBytes()));
        trained.Dispose();
        float[] table = Encode(model, rows);
        float[]? margins = model.Schema.BaseMargins.Count == 0 ? null : [.. rows.Select(row => (float)row.Offset)];
        float[] expected = model.Predict(table, rows.Length, new PredictionOptions { BaseMargins = margins });
        Assert.All(Sources.Names, source =>
        {
            using DMatrix data = sources.ToPredict(source, rows, model);
            Assert.Equal(expected, model.Predict(data));
        });

        // Spark's probabilities are doubles, which it works out from the margins.
        double lastBit = model.Objective == Objective.Softprob ? 1.2e-7 : 0;
        Assert.Equal(expected, PredictOnSpark(model, rows), (left, right) => Math.Abs(left - right) <= lastBit);

        // The runtime adds the intercept last, and has its own exp.
        using var exported = new Exported(model);
        Assert.Equal(
            expected,
            exported.Run(table, baseMargins: margins),
            (left, right) => Math.Abs(left - right) <= 1e-5 * Math.Max(1, Math.Abs(left)));
        return expected;
    }

    private Booster TrainOnSpark(Objective objective, Policy[] rows)
    {
        LocalFrame frame = _spark.CreateFrame(Sources.ToArrow(rows, hasTimeType: false));
        string[] types = [.. SparkFeatures.Select(name => Categorical.Contains(name) ? "c" : "q")];
        return objective switch
        {
            Objective.Softprob => new Classifier().SetFeaturesCols(SparkFeatures).SetFeatureTypes(types)
                .SetLabelCol("Outcome").SetWeightCol("Weight")
                .SetMissing(Policy.Sentinel).SetNumRound(Rounds).SetNumWorkers(2).Fit(frame).Booster,
            Objective.RankNdcg => new Ranker().SetFeaturesCols(SparkFeatures).SetFeatureTypes(types)
                .SetLabelCol("Claims").SetWeightCol("Weight").SetBaseMarginCol("Offset").SetGroupCol("Query")
                .SetMissing(Policy.Sentinel).SetNumRound(Rounds).SetNumWorkers(2).Fit(frame).Booster,
            _ => new Regressor().SetFeaturesCols(SparkFeatures).SetFeatureTypes(types).SetObjective("count:poisson")
                .SetLabelCol("Claims").SetWeightCol("Weight").SetBaseMarginCol("Offset")
                .SetMissing(Policy.Sentinel).SetNumRound(Rounds).SetNumWorkers(2).Fit(frame).Booster,
        };
    }

    private float[] PredictOnSpark(Booster model, Policy[] rows)
    {
        LocalFrame frame = _spark.CreateFrame(Sources.ToArrow(rows, hasTimeType: false));
        var trees = new TrainedTrees(model, [], PredictsText: model.ClassNames is not null);
        IReadOnlyList<string> features = model.FeatureNames!;
        IEnumerable<double> values = model.Objective switch
        {
            Objective.Softprob => new ClassifierModel(trees).SetFeaturesCols(features).Transform(frame)
                .Vectors("probability").SelectMany(row => row),
            Objective.RankNdcg =>
                new RankerModel(trees).SetFeaturesCols(features).Transform(frame).Numbers("prediction"),
            _ => new RegressorModel(trees).SetFeaturesCols(features).Transform(frame).Numbers("prediction"),
        };
        return [.. values.Select(value => (float)value)];
    }
}
