using System.Text.Json.Nodes;
using Kindling.ML.Tests.Onnx;
using Kindling.Testing;
using Microsoft.ML;

namespace Kindling.ML.Tests;

/// <summary>What a trainer tells the model's schema, and reads from it.</summary>
public class SchemaTests : PipelineTest
{
    [Fact]
    public void TheBoosterRemembersThatZeroIsMissing()
    {
        var model = Pipeline("regression", Quick with { ZeroIsMissing = true }).Fit(View());
        float[] expected = Scores(model.Transform(View()));
        using var file = new MemoryStream();
        model.LastTransformer.Model.Save(file);
        using var booster = Booster.Load(new MemoryStream(file.ToArray()));
        using DMatrix table = View().ToDMatrix(new() { Features = ["Features"] });

        Assert.Equal(expected, booster.Predict(Table(Rows()), rows: 300));
        Assert.Equal(expected, booster.Predict(table));
        Assert.Equal(booster.Predict([1, float.NaN, 1, 1]), booster.Predict([1, 0, 1, 1]));
        Exported.AssertAgrees(booster, Table(Rows()));
    }

    [Fact]
    public void TheFirstReleasesMarkOfMissingZerosIsRead()
    {
        JsonNode file = JsonNode.Parse(File.ReadAllText(Locations.TestData("kindling-0.1/model.json")))!;
        file["learner"]!["attributes"]!["mlnet_zero_is_missing"] = "true";
        using var marked = Booster.Load(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(file.ToJsonString())));
        using var saved = new MemoryStream();
        marked.Save(saved);
        using var booster = Booster.Load(new MemoryStream(saved.ToArray()));

        Assert.Equal(
            booster.Predict([.. Enumerable.Repeat(float.NaN, booster.FeatureCount)]),
            booster.Predict(new float[booster.FeatureCount]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-2)]
    public void ATransformerHonoursTheMissingValueOfItsInitialModel(float missing)
    {
        using var data = DMatrix.FromDense(
            Table(Rows()), 300, Width, Rows().Select(row => row.Amount).ToArray(), new() { Missing = missing });
        using Booster first = Booster.Train(data, Quick.Booster, Quick.Rounds);
        using Booster unbroken = Booster.Train(data, Quick.Booster, 2 * Quick.Rounds);
        IDataView sparse = View(Rows().Select(row => row.Sparse()));

        var model = Pipeline("regression", Quick with { Training = new() { InitialModel = first } }).Fit(sparse);

        Assert.Equal(unbroken.Predict(data), Scores(model.Transform(View())));
        Assert.Equal(unbroken.Predict(data), Scores(Reload(model).Transform(sparse)));
    }

    [Theory]
    [InlineData("Grade")]
    [InlineData("Kind")]
    public void RankingOnAKeyGoesByItsValues(string column)
    {
        // The grades first appear from the highest down, as numbers and as text.
        Row[] rows = [.. Rows().OrderByDescending(row => row.Grade).Select(row => row with { Kind = $"{row.Grade}" })];

        var keyed = Context.Transforms.Conversion.MapValueToKey("Label", column)
            .Append(Trainer("ranking"))
            .Fit(View(rows));

        Assert.Equal(Trees(Fit("ranking", rows)), Trees(keyed.LastTransformer.Model));
    }

    [Fact]
    public void AKeyWhoseNumberWouldStandForItsValueIsRefused()
    {
        IDataView keyed = Label("multiclass").Fit(View()).Transform(View());

        AssertRefused("but ranking needs grades that are numbers", () => Trainer("ranking").Fit(keyed));
        AssertRefused("The transform MapKeyToValue", () => Trainer("regression").Fit(keyed));
    }

    [Fact]
    public void KeysFindTheClassesOfAModelThatKnowsOnlyTheirNumbers()
    {
        Row[] rows = [.. Rows().OrderByDescending(row => row.Grade)];
        using var data = DMatrix.FromDense(Table(rows), 300, Width, rows.Select(row => row.Grade).ToArray());
        BoosterOptions options = Quick.Booster with { Objective = Objective.Softprob };
        using Booster first = Booster.Train(data, options, Quick.Rounds);
        using Booster unbroken = Booster.Train(data, options, 2 * Quick.Rounds);

        var model = Context.Transforms.Conversion.MapValueToKey("Label", nameof(Row.Grade))
            .Append(Trainer("multiclass", Quick with { Training = new() { InitialModel = first } }))
            .Fit(View(rows));

        Assert.Equal(Trees(unbroken), Trees(model.LastTransformer.Model));
        Assert.InRange(Quality("multiclass", model.Transform(View(rows))), 0.9, 1);
    }

    [Fact]
    public void TheWeightAndTheGroupAreRemembered()
    {
        KindlingTrainerOptions weighted = Quick with { LabelColumnName = "Grade", ExampleWeightColumnName = "Weight" };
        Booster booster = Fit("ranking", Rows(), weighted with { Rounds = 1 });
        ArrowColumns features = new() { Features = ["Features"] };
        using DMatrix bare = View().ToDMatrix(features);
        using DMatrix named =
            View().ToDMatrix(features with { Labels = ["Grade"], Weight = "Weight", Group = "GroupId" });
        weighted = weighted with { Training = new() { InitialModel = booster } };

        Assert.Equal(("Weight", "GroupId"), (booster.Schema.Weight?.Name, booster.Schema.Group?.Name));
        Assert.Equal(booster.Evaluate(named), booster.Evaluate(bare));
        Assert.Equal(
            Trees(Fit("ranking", Rows(), weighted)),
            Trees(Fit("ranking", Rows(), weighted with { ExampleWeightColumnName = null })));
    }
}
