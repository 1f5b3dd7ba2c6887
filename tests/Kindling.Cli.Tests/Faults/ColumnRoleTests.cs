using System.Text.Json.Nodes;
using Kindling.Data;
using Kindling.Testing;

namespace Kindling.Cli.Tests.Faults;

/// <summary>Each column is found by its name, and plays the part that it played in training.</summary>
public class ColumnRoleTests : FaultTest
{
    [Fact]
    public void ANameWithASpaceFindsLightGbmsFeature()
    {
        CopyInputs("name-with-space");
        AssertPredicts([0, 10], "~/model.txt ~/rows.csv");
        using var model = Booster.Load(PathOf("model.txt"));
        AssertNear([0, 10], Predict(model, ("sepal length", [1, 3])));
    }

    [Fact]
    public void AColumnServesOnlyOneFeature()
    {
        using DMatrix data = Table(new() { Labels = ["y"] }, ("a b", [0, 1]), ("a_b", [1, 0]), ("y", [0.0, 1.0]));
        using var model = Booster.Train(data, new(), 1);
        AssertRefused("'a_b': The model needs this feature", () => Predict(model, ("a b", [0]), ("c", [1])));
    }

    [Fact]
    public void AModelWithNoNamesGoesByPositionOnlyWhenTold()
    {
        CopyInputs("nameless-model");
        AssertPredicts([21], "~/lgb.txt ~/columns.csv");
        Fail("predict ~/xgb.json ~/ya.csv", "no names to match with 'y', 'a'");
        AssertPredicts([21], "~/xgb.json ~/ba.csv --features a,b");
        Write("bare.csv", "2,1\n2,1\n");
        AssertPredicts([21, 21], "~/xgb.json ~/bare.csv");

        using var model = Booster.Load(PathOf("xgb.json"));
        AssertRefused("have no names", () => Predict(model, ("b", [1]), ("a", [2])));
        using DMatrix listed = Table(new() { Features = ["a", "b"] }, ("b", [1]), ("a", [2]));
        AssertNear([21], model.Predict(listed));
    }

    [Fact]
    public void WhatLibSvmOmitsIsZeroUnlessTrainingHadGaps()
    {
        CopyInputs("libsvm");
        Succeed("train ~/t.csv --label y --rounds 100 --out ~/model.json");
        AssertPredicts([1.5f, 100.5f], "~/model.json ~/zeros.svm", 0.1);
        Fail("predict ~/model.json ~/one-based.svm", "count from 1");

        JsonNode validated = Json("train ~/t.csv --label y --valid ~/zeros.svm --rounds 100 --out ~/model.json");
        Assert.InRange((double)validated["metrics"]!["rmse"]![99]!, 0, 0.1);

        Write("gaps.svm", string.Concat(Enumerable.Repeat("0.5 0:0 1:1\n10.5 1:1\n5.5 0:1 1:1\n", 5)));
        Succeed("train ~/gaps.svm --rounds 100 --out ~/model.json");
        AssertNear([0.5f, 10.5f, 5.5f], Numbers(Succeed("predict ~/model.json ~/gaps.svm").Output)[..3]);
    }

    [Fact]
    public void WhatLibSvmOmitsIsMissingIfZeroIsNoCategory()
    {
        const string Stores = "1,0,10.5\n2,0,20.5\n3,0,90.5\n4,0,-40.5\n5,0,60.5\n6,0,-7.5\n";
        Write("t.csv", "store,x,y\n" + string.Concat(Enumerable.Repeat(Stores, 5)));
        Write("rows.csv", "store,x\n0,0\n3,0\n");
        Write("rows.svm", "0 1:0\n0 0:3 1:0\n");
        Succeed("train ~/t.csv --label y --categorical store --rounds 100 --out ~/model.json");
        AssertPredicts(Numbers(Succeed("predict ~/model.json ~/rows.csv").Output), "~/model.json ~/rows.svm");
    }

    [Fact]
    public void WhatLibSvmOmitsIsZeroToLightGbm()
    {
        CopyInputs("lightgbm-sparse");
        Succeed("convert ~/model.txt ~/model.json");
        Write("dense.csv", "Column_0,Column_1\n0,1\n2,1\n");
        float[] expected = Numbers(Succeed("predict ~/model.txt ~/dense.csv").Output);
        Assert.Equal(0, expected[0], 1e-3);
        AssertPredicts(expected, "~/model.txt ~/rows.svm");
        AssertPredicts(expected, "~/model.json ~/rows.svm");
    }

    [Fact]
    public void TheToolTakesBaseMarginsFromTheRememberedColumn()
    {
        CopyInputs("base-margin");
        const string Poisson = "~/train.csv -p objective=count:poisson --base-margin log_exposure";
        Train(Poisson).Dispose();
        AssertPredicts([5, 7], "~/model.json ~/rows.csv");
        Assert.InRange((double)Json("eval ~/model.json ~/train.csv --metric mae")["metrics"]!["mae"]!, 0, 0.02);
        Succeed("report ~/model.json ~/train.csv --out ~/report.html");

        Succeed($"train {Poisson} --label y --rounds 3 --out ~/part.json");
        Succeed("train ~/train.csv --resume ~/part.json --rounds 100 --out ~/resumed.json");
        Assert.Equal(Bytes("model.json"), Bytes("resumed.json"));

        Write("bare.csv", "x\n0\n");
        Fail("predict ~/model.json ~/bare.csv", "column 'log_exposure': the model was trained on top of base margins");
        Write("renamed.csv", "x,offset\n0,0.6931472\n");
        AssertPredicts([10], "~/model.json ~/renamed.csv --base-margin offset");
    }

    [Fact]
    public void TheLibraryTakesBaseMarginsOrRefuses()
    {
        CopyInputs("base-margin");
        using Booster model = Train("~/train.csv -p objective=count:poisson --base-margin log_exposure");
        AssertNear([5, 14], Predict(model, ("x", [0, 1]), ("log_exposure", [0.0, Math.Log(2)])), 0.05);
        AssertNear([5, 14], model.Predict([0f, 1], 2, new() { BaseMargins = new[] { 0, MathF.Log(2) } }), 0.05);
        using DMatrix file = DataFile.Open(PathOf("rows.csv")).ToMatrix(model: model);
        AssertNear([5, 7], [.. model.PredictBatches(file).SelectMany(batch => batch)]);

        using var bare = DMatrix.FromDense(new[] { 0f }, 1, 1, new[] { 5f });
        Assert.All<Action>(
            [
                () => model.Predict([0f]),
                () => model.Predict(bare),
                () => model.Evaluate(bare),
                () => Predict(model, ("x", [0])),
                () => Booster.Train(bare, new(), 1, new TrainingOptions { InitialModel = model }),
            ],
            action => AssertRefused("base margins", action));
    }

    [Fact]
    public void ARankerIsScoredWithinTheRememberedQueries()
    {
        CopyInputs("ranking-without-group");
        using Booster model = Train("~/t.csv --label grade --group query");
        Assert.Equal(1, (double)Json("eval ~/model.json ~/test.csv --metric ndcg")["metrics"]!["ndcg"]!, 1e-9);
        using DMatrix rows = Table(null, ("query", [0, 0, 1, 1]), ("x", [2, 3, 0, 1]), ("grade", [0, 1, 2, 3]));
        Assert.Equal(1, model.Evaluate(rows, ["ndcg"])["ndcg"], 1e-9);

        Write("bare.csv", "x,grade\n0,0\n1,1\n");
        Fail("eval ~/model.json ~/bare.csv", "add --group COL");
        Fail("train ~/bare.csv --label grade -p objective=rank:ndcg --out ~/other.json", "add --group COL");
        using var bare = DMatrix.FromDense(new[] { 0f, 1 }, 2, 1, new[] { 0f, 1 });
        AssertRefused("no query groups", () => Booster.Train(bare, new() { Objective = Objective.RankPairwise }, 1));
        AssertRefused("no query groups", () => model.Evaluate(bare));
    }

    [Fact]
    public void ScoresAreWeighedByTheRememberedColumnIfItIsThere()
    {
        Write("t.csv", "x,w,y\n0,1,0.5\n0,1,0.5\n");
        Write("weighted.csv", "x,w,y\n0,3,0.5\n0,1,4.5\n");
        Write("plain.csv", "x,y\n0,0.5\n0,4.5\n");
        using Booster model = Train("~/t.csv --weight w");
        double Error(string file) => (double)Json($"eval ~/model.json ~/{file} --metric mae")["metrics"]!["mae"]!;
        Assert.Equal((1, 2), (Error("weighted.csv"), Error("plain.csv")));
        using DMatrix rows = Table(new() { Labels = ["y"] }, ("x", [0, 0]), ("w", [3, 1]), ("y", [0.5, 4.5]));
        Assert.Equal(1, model.Evaluate(rows, ["mae"])["mae"]);
    }

    [Fact]
    public void AnIdentifierIsLeftOutUnlessItIsNamed()
    {
        CopyInputs("id-column");
        Result trained = Succeed("train ~/train.csv --label y --rounds 100 --out ~/model.json");
        Assert.Contains("Left out as an identifier of its row: email.", trained.Error, StringComparison.Ordinal);
        Assert.InRange((double)Json("eval ~/model.json ~/test.csv")["metrics"]!["rmse"]!, 0, 8);
        using var model = Booster.Load(PathOf("model.json"));
        Assert.Equal(["x"], model.FeatureNames!);

        using DMatrix data = DataFile.Open(PathOf("train.csv")).ToMatrix("y");
        using var fromLibrary = Booster.Train(data, new(), 100);
        fromLibrary.Save(PathOf("library.json"));
        Assert.Equal(Bytes("model.json"), Bytes("library.json"));
        AssertRefused("by position", () => Booster.Train(data, new() { MonotoneConstraints = [0, 1] }, 1));

        Assert.All(["--features email,x", "--categorical email"], flag =>
        {
            using Booster named = Train($"~/train.csv {flag}");
            Assert.Equal(["email", "x"], named.FeatureNames!);
        });
    }

    [Fact]
    public void ARowNumberOrADeclaredIndexIsLeftOut()
    {
        CopyInputs("row-number-leak");
        JsonNode folds = Json("cv ~/sorted.csv --label y -p eval_metric=auc --stratified");
        Assert.InRange((double)folds["metrics"]!["auc"]![99]!, 0.2, 0.75);

        CopyInputs("arrow-types");
        using Booster model = Train("~/pandas_named_index.parquet");
        Assert.Equal(["z"], model.FeatureNames!);
    }

    [Theory]
    [InlineData("id", 1, true)]
    [InlineData("PassengerId", 1, true)]
    [InlineData("Order ID", 1, true)]
    [InlineData("row_number", 1, true)]
    [InlineData("index", 1, true)]
    [InlineData("index", 0.37, false)]
    [InlineData("store_id", 0, false)]
    [InlineData("paid", 1, false)]
    [InlineData("uv_index", 1, false)]
    public void NumbersAreIdentifiersOnlyIfNamedSoAndWholeAndDistinct(string name, double step, bool isLeftOut)
    {
        // More rows than the count of distinct values keeps exactly.
        int[] rows = [.. Enumerable.Range(0, 6000)];
        using DMatrix data = Table(
            new() { Labels = ["y"] },
            (name, [.. rows.Select(row => (object)(step == 0 ? row / 2 : row * step))]),
            ("x", [.. rows.Select(row => (object)(row % 7))]),
            ("y", [.. rows.Select(row => (object)(row % 7))]));
        using var model = Booster.Train(data, new(), 1);
        Assert.Equal(isLeftOut ? ["x"] : [name, "x"], model.FeatureNames!);
    }

    [Fact]
    public void TheHeaderNamesTheClassWhoseProbabilityItIs()
    {
        CopyInputs("positive-class");
        Train("~/t.csv --label status").Dispose();
        Assert.Equal("prediction_legit", Lines(Succeed("predict ~/model.json ~/rows.csv").Output)[0]);

        Write("words.csv", "x,y\n" + string.Concat(Enumerable.Repeat("0,no\n1,Yes\n", 20)));
        Train("~/words.csv").Dispose();
        string output = Succeed("predict ~/model.json ~/words.csv").Output;
        Assert.Equal("prediction", Lines(output)[0]);
        AssertNear([0, 1], Numbers(output)[..2], 0.1);
    }

    [Fact]
    public void SoftmaxPredictsTheLabelItself()
    {
        CopyInputs("positive-class");
        using Booster model = Train("~/stars.csv --label stars -p objective=multi:softmax");
        AssertPredicts([1, 2, 3], "~/model.json ~/star-rows.csv");
        AssertNear([1, 2, 3], model.Predict([1f, 20, 40], 3));

        Write("far.csv", "x,y\n" + string.Concat(Enumerable.Repeat("1,-1\n20,200\n40,300\n", 10)));
        Train("~/far.csv -p objective=multi:softmax").Dispose();
        AssertPredicts([-1, 200, 300], "~/model.json ~/star-rows.csv");
    }

    [Fact]
    public void TheToolAndTheLibraryCountTheSameClasses()
    {
        CopyInputs("positive-class");
        Train("~/stars.csv --label stars").Dispose();
        using DMatrix data = DataFile.Open(PathOf("stars.csv")).ToMatrix("stars");
        using var model = Booster.Train(data, new() { Objective = Objective.Softprob }, 100);
        model.Save(PathOf("library.json"));
        Assert.Equal(["1", "2", "3"], model.ClassNames!);
        Assert.Equal(Bytes("model.json"), Bytes("library.json"));
        Assert.Equal(0, model.Evaluate(data, ["merror"])["merror"]);
    }

    [Fact]
    public void InTheLibraryOnlyTextAndBooleansChooseAClassifier()
    {
        static Objective Chosen(params object[] labels)
        {
            using DMatrix data = Table(new() { Labels = ["y"] }, ("x", [0, 1, 0, 1]), ("y", labels));
            using var model = Booster.Train(data, new(), 1);
            return model.Objective;
        }

        string path = Path.Combine(Locations.Repository, "samples", "data", "iris.csv");
        using DMatrix iris = DataFile.Open(path).ToMatrix("Species");
        using var model = Booster.Train(iris, new(), 10);
        Assert.Equal((Objective.Softprob, 3), (model.Objective, model.OutputCount));
        Assert.Equal(Objective.BinaryLogistic, Chosen(false, true, false, true));
        Assert.Equal(Objective.BinaryLogistic, Chosen("cat", "dog", "cat", "dog"));
        Assert.Equal(Objective.SquaredError, Chosen(0, 1, 0, 1));
        AssertRefused("needs numbers", () => Booster.Train(iris, new() { Objective = Objective.SquaredError }, 1));
    }

    [Fact]
    public void AColumnOfOnePartIsNotTakenForAnotherOfALikeName()
    {
        Write("t.csv", "Exposure,exposure,Y,y\n1,0,0,0.5\n2,0,1,1.5\n");
        using Booster model = Train("~/t.csv --base-margin exposure");
        AssertRefused("base margins", () => Predict(model, ("Exposure", [1]), ("Y", [0])));
        Write("rows.csv", "Exposure,exposure,y\n1,0,0.5\n");
        Fail("predict ~/model.json ~/rows.csv", "there is no column 'Y'");

        Write("bare.csv", "Exposure,Y\n1,0\n");
        Succeed("predict ~/model.json ~/bare.csv --output leaf");
    }

    [Fact]
    public void AWeightThatWasLeftUnreadIsNotPassedOver()
    {
        Write("t.csv", "x,w,y\n0,1,0.5\n1,3,1.5\n");
        using Booster model = Train("~/t.csv --weight w");
        var parts = new ArrowColumns { Labels = ["y"], Features = ["x"] };
        using DMatrix reader = Table(parts, ("x", [0]), ("w", [3]), ("y", [0.5]));
        using DMatrix file = DataFile.Open(PathOf("t.csv")).ToMatrix(parts);
        Assert.All([reader, file], data => AssertRefused("ArrowColumns.Weight", () => model.Evaluate(data)));
    }

    [Fact]
    public void NumbersAreTheNumbersOfClassesThatAreWords()
    {
        using DMatrix table = Table(new() { Labels = ["y"] }, ("x", [0, 1]), ("y", [0, 1]));
        using var named = DMatrix.FromDense(
            new[] { 0f, 1 }, 2, 1, new[] { 0f, 1 }, new() { FeatureNames = ["x"], ClassNames = ["yes", "no"] });
        using var model = Booster.Train(named, new() { MinChildWeight = 0 }, 10);
        Assert.Equal(0, model.Evaluate(table, ["error"])["error"]);
    }
}
