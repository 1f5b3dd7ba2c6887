using Kindling.Testing;
using Kindling.Tests.Distributed;
using Kindling.Tests.Support;

namespace Kindling.Tests.Training;

/// <summary>A model keeps the parameters that were set, and training that continues it takes them up.</summary>
public sealed class ContinuationTests : IDisposable
{
    private const string Ranking = "objective=rank:ndcg";
    private const string Dropout = "rate_drop=0.5";
    private const string Classes = "objective=multi:softprob";

    // For each parameter: what else must be set for it to matter, and then values that are not its default.
    private static readonly Dictionary<string, string[]> Samples = new()
    {
        ["objective"] = ["", "reg:absoluteerror", "count:poisson", "multi:softmax", "rank:pairwise"],
        ["eval_metric"] = ["", "mae", "[mape,rmse]"],
        ["disable_default_eval_metric"] = ["", "true"],
        ["base_score"] = ["", "0.25", "[3]"],
        ["seed"] = ["subsample=0.5", "7", "-9223372036854775808"],
        ["nthread"] = ["", "2"],
        ["device"] = ["", "cpu"],
        ["eta"] = ["", "0.01", "0.123456789012345"],
        ["gamma"] = ["", "3", "1e1"],
        ["max_depth"] = ["", "1", "2"],
        ["max_leaves"] = ["", "3", "5"],
        ["max_bin"] = ["", "4", "16"],
        ["grow_policy"] = ["max_leaves=5", "lossguide"],
        ["min_child_weight"] = ["", "30", "9.5"],
        ["lambda"] = ["", "0", "20"],
        ["alpha"] = ["", "2"],
        ["max_delta_step"] = ["objective=count:poisson", "0.1", "0"],
        ["subsample"] = ["", "0.5"],
        ["sampling_method"] = ["subsample=0.5", "gradient_based"],
        ["colsample_bytree"] = ["", "0.5"],
        ["colsample_bylevel"] = ["", "0.5"],
        ["colsample_bynode"] = ["", "0.5"],
        ["max_cat_to_onehot"] = ["", "10"],
        ["max_cat_threshold"] = ["", "2"],
        ["min_child_rows"] = ["", "30"],
        ["lambda_rows"] = ["", "20"],
        ["min_cat_rows"] = ["", "25"],
        ["cat_smooth"] = ["cat_statistics=4", "50"],
        ["cat_statistics"] = ["", "4"],
        ["random_thresholds"] = ["", "true"],
        ["monotone_constraints"] = ["", "(-1,0,1)", "{a:-1,'c,d':1}"],
        ["interaction_constraints"] = ["", "[[0,1],[2,3]]", "[[a,'c,d'],[b]]"],
        ["num_parallel_tree"] = ["subsample=0.5", "2", "3"],
        ["multi_strategy"] = [Classes, "multi_output_tree"],
        ["rate_drop"] = ["", "0.5"],
        ["skip_drop"] = [Dropout, "0.9"],
        ["one_drop"] = ["", "true"],
        ["sample_type"] = [Dropout, "weighted"],
        ["normalize_type"] = [Dropout, "forest"],
        ["num_class"] = [Classes, "5"],
        ["scale_pos_weight"] = ["objective=binary:logistic", "3"],
        ["huber_slope"] = ["objective=reg:pseudohubererror", "2.1"],
        ["tweedie_variance_power"] = ["objective=reg:tweedie", "1.2", "1.23456789012"],
        ["quantile_alpha"] = ["objective=reg:quantileerror quantile_alpha=0.5", "0.1", "[0.2,0.8]"],
        ["expectile_alpha"] = ["objective=reg:expectileerror expectile_alpha=0.5", "0.1", "[0.2,0.8]"],
        ["aft_loss_distribution"] = ["objective=survival:aft", "logistic", "extreme"],
        ["aft_loss_distribution_scale"] = ["objective=survival:aft", "0.7"],
        ["lambdarank_pair_method"] = [Ranking, "mean"],
        ["lambdarank_num_pair_per_sample"] = [Ranking, "2"],
        ["lambdarank_normalization"] = [Ranking, "false"],
        ["lambdarank_score_normalization"] = [Ranking, "false"],
        ["ndcg_exp_gain"] = [Ranking, "false"],
    };

    private static readonly Toy Rows = Toy.Make(200).Relabel(label => Math.Clamp(MathF.Round(label), 0, 3));

    private static readonly DMatrixOptions Named =
        Toy.Categorical with { FeatureNames = ["a", "b", "c,d", "e", "kind"] };

    private readonly string _checkpoint = Path.GetTempFileName();

    public static TheoryData<string> Names => [.. BoosterParameters.Table.All.Select(row => row.Name)];

    public void Dispose() => File.Delete(_checkpoint);

    [Fact]
    public void TheRateTheDepthAndAConstraintCarryOver()
    {
        var table = CsvTable.Read(Locations.TestData("faults/resume-forgets-parameters/t.csv"));
        using var data = DMatrix.FromDense(table.Matrix(["x"]), table.RowCount, 1, table.Matrix(["y"]));
        var options = new BoosterOptions { LearningRate = 0.01, MaxDepth = 2, MonotoneConstraints = [1] };
        using Booster first = Booster.Train(data, options, 20, new() { CheckpointPath = _checkpoint });
        string unbroken = Booster.Train(data, options, 40).File();

        Assert.Equal(unbroken, Booster.Train(data, new(), 40, new() { ResumeFrom = _checkpoint }).File());
        Assert.Equal(unbroken, Booster.Train(data, new(), 20, new() { InitialModel = first }).File());
        Assert.Equal(
            """{"eta":"0.01","max_depth":"2","monotone_constraints":"(1)"}""", first.Attributes["kindling_parameters"]);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryParameterCarriesOver(string name)
    {
        var random = new Random(name.Sum(letter => letter));
        string[] independent =
            [.. Samples.Keys.Where(other => Samples[other][0] == "" && SuitsAnyObjective(other))];
        foreach (string value in Samples[name][1..])
        {
            string own = $"{Samples[name][0]} {name}={value}";
            IEnumerable<string> others = random.GetItems(independent, 3)
                .Select(other => $"{other}={Samples[other][random.Next(1, Samples[other].Length)]}");
            foreach (string parameters in new[] { own, $"{string.Join(' ', others)} {own}" })
            {
                using DMatrix data = DataFor(parameters);
                var scored = new TrainingOptions { Validation = [new("valid", data)] };
                int stop = random.Next(1, 4);
                using Booster first = Booster.Train(data, Parse(parameters), stop, scored);
                first.Save(_checkpoint, random.Next(2) == 0 ? ModelFormat.Json : ModelFormat.Ubjson);

                Assert.Equal(
                    Booster.Train(data, Parse(parameters), 5, scored).File(),
                    Booster.Train(data, Parse(""), 5, scored with { ResumeFrom = _checkpoint }).File());
                Assert.Equal(
                    Booster.Train(data, Parse(parameters), 5).File(),
                    Booster.Train(data, Parse(""), 5 - stop, new() { InitialModel = first }).File());
                Assert.Equal(IsKept(name), first.Parameters.ContainsKey(name));
            }
        }

        static bool SuitsAnyObjective(string name) => IsKept(name) && name != "eval_metric";
        static bool IsKept(string name) => name is not ("objective" or "num_class" or "nthread" or "device");
    }

    // Or else the test above would pass for a parameter that was kept and then not used.
    [Theory]
    [MemberData(nameof(Names))]
    public void EverySampleChangesTheTreesOrTheScoresUnlessItOnlyPlacesTheWork(string name)
    {
        static string Outcome(string parameters)
        {
            using DMatrix data = DataFor(parameters);
            using Booster model = Booster.Train(data, Parse(parameters), 5, new() { Validation = [new("v", data)] });
            return string.Concat(model.Dump()) + string.Join(' ', model.History.SelectMany(series => series.Values));
        }

        string context = Samples[name][0];
        Assert.All(Samples[name][1..], value =>
            Assert.Equal(name is "nthread" or "device", Outcome(context) == Outcome($"{context} {name}={value}")));
    }

    [Theory]
    [InlineData("eta=0.01", "eta=0.3")]
    [InlineData("subsample=0.5 seed=3", "subsample=0.5 seed=0")]
    [InlineData("scale_pos_weight=3", "scale_pos_weight=1")]
    [InlineData("monotone_constraints={a:-1}", "monotone_constraints=()")]
    [InlineData("monotone_constraints={a:-1}", "monotone_constraints=(0,-1)")]
    [InlineData("interaction_constraints=[[0],[1]]", "interaction_constraints=[[a,b]]")]
    public void WhatIsGivenWinsEvenAsTheDefault(string before, string after)
    {
        using DMatrix data = DataFor(before);
        using Booster first = Booster.Train(data, Parse(before), 2);
        using Booster forgetful = new(first.Model.WithParameters(new()) with
        {
            Objective = first.Model.Objective with { Parameters = ParameterValues.Empty },
        });

        string continued = Booster.Train(data, Parse(after), 2, new() { InitialModel = first }).File();

        Assert.Equal(Booster.Train(data, Parse(after), 2, new() { InitialModel = forgetful }).File(), continued);
        Assert.NotEqual(Booster.Train(data, Parse(before), 4).File(), continued);
    }

    [Fact]
    public void ConstraintsByBothPositionAndNameCarryOver()
    {
        using DMatrix data = DataFor("");
        BoosterOptions options = Parse("monotone_constraints=(-1,1) interaction_constraints=[[0,1]]") with
        {
            MonotoneConstraintsByName = new Dictionary<string, int> { ["b"] = -1, ["e"] = 1 },
            InteractionConstraintsByName = [["e", "c,d"]],
        };
        using Booster first = Booster.Train(data, options, 2);

        Assert.Equal(["[[0, 1], [3, 2]]", "(-1, -1, 0, 1, 0)"], first.Parameters.Values);
        Assert.Equal(
            Booster.Train(data, options, 4).File(),
            Booster.Train(data, new(), 2, new() { InitialModel = first }).File());
    }

    [Fact]
    public void APositionIsTheModelsThoughTheColumnsHaveMoved()
    {
        float[] reversed = [.. Rows.Values.Chunk(Toy.Columns).SelectMany(Enumerable.Reverse)];
        using DMatrix data = DataFor("");
        using DMatrix moved = (Rows with { Values = reversed })
            .Dense(new() { FeatureNames = [.. Named.FeatureNames!.Reverse()], CategoricalFeatures = [0] });
        BoosterOptions options = Parse("monotone_constraints=(-1)");
        using Booster first = Booster.Train(data, options, 2);

        using Booster continued = Booster.Train(moved, new(), 2, new() { InitialModel = first });

        using Booster unbroken = Booster.Train(data, options, 4);
        Assert.Equal(unbroken.Dump(statistics: true), continued.Dump(statistics: true));
    }

    [Fact]
    public void TheBaseScoreStaysTheEarlierModels()
    {
        var logger = new RecordingLogger();
        using DMatrix data = DataFor("");
        using Booster first = Booster.Train(data, Parse("base_score=2"), 2);
        var training = new TrainingOptions { InitialModel = first, Logger = logger };
        string unbroken = Booster.Train(data, Parse("base_score=2"), 4).File();

        Assert.Equal(unbroken, Booster.Train(data, Parse("base_score=2"), 2, training).File());
        Assert.Empty(logger.Warnings);
        Assert.Equal(unbroken, Booster.Train(data, Parse("base_score=5"), 2, training).File());
        Assert.Contains("base_score=[5] is ignored", Assert.Single(logger.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("objective=reg:tweedie tweedie_variance_power=1.2")]
    [InlineData("objective=count:poisson")]
    [InlineData("objective=count:poisson max_delta_step=0.1")]
    [InlineData("objective=reg:quantileerror quantile_alpha=[0.1,0.9]")]
    [InlineData("objective=survival:aft aft_loss_distribution=extreme")]
    [InlineData("objective=rank:ndcg lambdarank_pair_method=mean ndcg_exp_gain=false")]
    [InlineData("objective=multi:softprob multi_strategy=multi_output_tree")]
    [InlineData("num_parallel_tree=2 scale_pos_weight=2")]
    [InlineData("eval_metric=[mae,error@0.7] objective=reg:logistic")]
    public void AModelThatKeepsNoParametersGivesWhatItsFileImplies(string parameters)
    {
        using DMatrix data = DataFor(parameters);
        var scored = new TrainingOptions { Validation = [new("valid", data)] };
        using Booster first = Booster.Train(data, Parse(parameters), 2, scored);
        using Booster old = new(first.Model.WithParameters(new()));
        old.Save(_checkpoint);

        Assert.Empty(old.Parameters);
        Assert.Equal(
            Booster.Train(data, Parse(parameters), 4, scored).File(),
            Booster.Train(data, new(), 4, scored with { ResumeFrom = _checkpoint }).File());
    }

    [Fact]
    public void ACustomMetricInTheHistoryIsNotInherited()
    {
        using DMatrix data = DataFor("");
        var scored = new TrainingOptions { Validation = [new("train", data)] };
        CustomMetric[] custom = [new("error@top", (_, _) => 0), new("mine", (_, _) => 0)];
        using Booster first = Booster.Train(data, new(), 1, scored with { CustomMetrics = custom });

        using Booster second = Booster.Train(data, new(), 1, scored with { InitialModel = first });

        Assert.Equal("rmse", Assert.Single(second.History).Metric);
    }

    [Fact]
    public void TheObjectiveInTheFileOutranksAKeptParameterThatIsStale()
    {
        using DMatrix data = DataFor("scale_pos_weight=2");
        string file = Booster.Train(data, Parse("scale_pos_weight=2"), 1).File();
        File.WriteAllText(_checkpoint, file.Replace("\"scale_pos_weight\":\"2\"", "\"scale_pos_weight\":\"5\""));

        using Booster continued = Booster.Train(data, new(), 2, new() { ResumeFrom = _checkpoint });

        Assert.Equal("5", continued.Parameters["scale_pos_weight"]);
    }

    [Fact]
    public void AParameterOfALaterVersionStopsOnlyContinuing()
    {
        using DMatrix data = DataFor("");
        File.WriteAllText(_checkpoint, Booster.Train(data, Parse("gamma=2"), 1).File().Replace("gamma", "omega"));

        using Booster loaded = Booster.Load(_checkpoint);

        Assert.Equal("2", loaded.Parameters["omega"]);
        Assert.Contains(
            "trained with omega=2",
            Assert.Throws<ModelFormatException>(() => Booster.Train(data, new(), 1, new() { InitialModel = loaded }))
                .Message);
    }

    [Theory]
    [InlineData("[]")]
    [InlineData("{")]
    [InlineData("""{"eta":0.1}""")]
    [InlineData("""{"huber_slope":"-1"}""")]
    public void DamagedParametersAreRefusedAsTheFileIsRead(string json)
    {
        using Booster trained = DataFor("").Train();
        using Booster damaged =
            new(trained.Model with { Attributes = trained.Model.Attributes.SetItem(ModelParameters.Attribute, json) });

        Assert.Contains(
            "kindling_parameters is damaged", Assert.Throws<ModelFormatException>(() => damaged.Reload()).Message);
    }

    [Fact]
    public void ASavedModelScoresWithTheParametersOfItsMetrics()
    {
        using DMatrix data = DataFor("");
        using Booster trained = Booster.Train(data, Parse("huber_slope=0.1"), 2);
        using Booster usual = Booster.Train(data, Parse(""), 2);
        using Booster loaded = trained.Reload();

        Assert.Equal(trained.Evaluate(data, ["mphe"]), loaded.Evaluate(data, ["mphe"]));
        Assert.NotEqual(usual.Evaluate(data, ["mphe"]), loaded.Evaluate(data, ["mphe"]));
        Assert.DoesNotContain("kindling_parameters", usual.Attributes.Keys);
    }

    [Fact]
    public async Task WorkersTakeTheParametersFromTheFirstOnesCheckpoint()
    {
        const string Parameters = "objective=reg:gamma eta=0.1 subsample=0.5 seed=2 eval_metric=mae";
        Shards.Train(null, Parameters, training: new() { CheckpointPath = _checkpoint }, rounds: 3);

        byte[][] models = await Job.Run(
            3, worker => Shards.Train(worker, training: new() { ResumeFrom = worker.Rank == 0 ? _checkpoint : null }));

        Assert.All(models, model => Assert.Equal(Shards.Train(null, Parameters), model));
    }

    [Fact]
    public async Task WorkersMustAgreeOnWhatIsSet()
    {
        Exception[] errors = await Job.Fail(2, worker => Shards.Train(worker, worker.Rank == 0 ? "" : "eta=0.3"));

        Assert.All(errors, error => Job.AssertCause(error, 1, "worker 0 has 0.3 by default, but worker 1 has 0.3"));
    }

    private static BoosterOptions Parse(string parameters) =>
        BoosterOptions.Parse($"nthread=1 {parameters}".Split(' ', StringSplitOptions.RemoveEmptyEntries));

    private static DMatrix DataFor(string parameters)
    {
        ObjectiveFacts objective = Parse(parameters).Objective.Facts();
        Toy rows = objective.TakesBounds
            ? Rows with { Labels = [.. Rows.Labels.SelectMany(label => new[] { label + 1, label + 2 })] }
            : objective.Kind.IsBinary() || Parse(parameters).IsSet("scale_pos_weight")
                ? Rows.Relabel(label => label > 1 ? 1 : 0)
            : objective.Link == Link.Sigmoid ? Rows.Relabel(label => label / 3) : Rows;
        long[] queries = [.. Enumerable.Range(0, Rows.Rows).Select(row => row / 20L)];
        return rows.Dense(objective.Task == ModelTask.Ranking ? Named with { GroupIds = queries } : Named);
    }
}
