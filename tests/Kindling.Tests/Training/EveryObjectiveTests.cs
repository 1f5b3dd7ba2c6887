using Kindling.Tests.Support;

namespace Kindling.Tests.Training;

/// <summary>Trains, saves, reloads and compares every way to predict.</summary>
public class EveryObjectiveTests
{
    private const int Rounds = 6;

    public static TheoryData<Objective, string> Cases
    {
        get
        {
            TheoryData<Objective, string> cases = new()
            {
                { Objective.Softprob, "multi_strategy=multi_output_tree" },
                { Objective.Softprob, "num_parallel_tree=3 subsample=0.7 colsample_bynode=0.6" },
                { Objective.BinaryLogistic, "rate_drop=0.4" },
                { Objective.SquaredError, "subsample=0.5 sampling_method=gradient_based" },
                { Objective.SquaredError, "grow_policy=lossguide max_depth=0 max_leaves=9 max_bin=1000" },
                { Objective.SquaredError, "cat_statistics=3 random_thresholds=true rate_drop=0.4" },
                { Objective.Softprob, "cat_statistics=3 multi_strategy=multi_output_tree" },
                { Objective.RankNdcg, "cat_statistics=3" },
                { Objective.RankNdcg, "lambdarank_pair_method=mean" },
            };

            foreach (Objective objective in Enum.GetValues<Objective>())
            {
                cases.Add(objective, "");
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void EveryPathAgrees(Objective objective, string extra)
    {
        Toy table = Labelled(objective);
        bool ranks = objective.Task() == ModelTask.Ranking;
        using DMatrix data = table.Dense(
            Toy.Categorical with { GroupSizes = ranks ? Enumerable.Repeat(20L, 15).ToArray() : null });
        BoosterOptions options = BoosterOptions.Parse(
        [
            $"objective={objective.ToXGBoostName()}", "max_depth=3",
            "quantile_alpha=[0.2, 0.8]", "expectile_alpha=[0.3, 0.6]",
            .. extra.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
        Booster Train(int threads) => Booster.Train(
            data, options with { Threads = threads }, Rounds, new() { Validation = [new("train", data)] });
        using Booster booster = Train(1);
        using Booster fromJson = booster.Reload();
        using Booster fromBinary = booster.Reload(ModelFormat.Ubjson);
        using Booster untrained = booster.Slice(..0);

        Assert.Equal(booster.Reload().File(), Train(3).File());
        MetricHistory history = Assert.Single(fromJson.History);
        Assert.Equal(booster.Evaluate(data, options.Metrics)[history.Metric], history.Values[^1]);
        double gain = history.Values[^1] - untrained.Evaluate(data, options.Metrics)[history.Metric];
        Assert.True(ranks ? gain > 0 : gain < 0, $"Training moved {history.Metric} by {gain}.");
        foreach (PredictionKind kind in Enum.GetValues<PredictionKind>())
        {
            var request = new PredictionOptions { Kind = kind, Threads = 1 };
            float[] expected = booster.Predict(data, request);
            Assert.Equal(table.Rows * booster.GetPredictionWidth(request), expected.Length);
            AssertEveryPathGives(expected, booster, table, request);
            AssertEveryPathGives(expected, fromJson, table, request with { Threads = 3 });
            AssertEveryPathGives(expected, fromBinary, table, request with { Rounds = ..Rounds });
        }
    }

    private static void AssertEveryPathGives(float[] expected, Booster booster, Toy table, PredictionOptions request)
    {
        using DMatrix stream = DMatrix.FromBatches(table.Batches(128));
        float[][] results =
        [
            booster.Predict(table.Values, table.Rows, request),
            [.. table.Values.Chunk(Toy.Columns).SelectMany(row => booster.Predict(row, request))],
            table.Sparse().PredictWith(booster, request),
            booster.Predict(stream, request),
            [.. booster.PredictBatches(stream, request).SelectMany(batch => batch)],
            DMatrix.FromArrow(Arrows.Batch([.. Enumerable.Range(0, Toy.Columns).Reverse()
                .Select(column => ($"f{column}", (Apache.Arrow.IArrowArray)Arrows.Numbers(table.Column(column))))]))
                .PredictWith(
                    booster, request),
        ];
        Assert.All(results, result => Assert.True(expected.AsSpan().SequenceEqual(result), $"{request.Kind} differs."));
    }

    internal static Toy Labelled(Objective objective)
    {
        Toy table = Toy.Make();
        static float Positive(float label) => MathF.Exp(label / 2);
        return objective switch
        {
            Objective.SquaredLogError or Objective.Gamma or Objective.Tweedie or Objective.Poisson =>
                table.Relabel(Positive),
            Objective.LogisticRegression => table.Relabel(label => 1 / (1 + Positive(label))),
            Objective.BinaryLogistic or Objective.BinaryLogitRaw or Objective.BinaryHinge or Objective.RankMap =>
                table.Relabel(label => label > 1 ? 1 : 0),
            Objective.Softmax or Objective.Softprob or Objective.RankNdcg or Objective.RankPairwise =>
                table.Relabel(label => Math.Clamp(MathF.Round(label), 0, 2)),
            Objective.SurvivalCox => table with
            {
                Labels = [.. table.Labels.Select((label, row) => Positive(label) * (row % 4 == 0 ? -1 : 1))],
            },
            Objective.SurvivalAft => table with
            {
                Labels = [.. table.Labels.SelectMany(
                    (label, row) =>
                        new[] { Positive(label), row % 4 == 0 ? float.PositiveInfinity : Positive(label) })],
            },
            Objective.PseudoHuberError =>
                table with { Labels = [.. table.Labels.SelectMany(label => new[] { label / 3, 1 - (label / 4) })] },
            _ => table,
        };
    }
}
