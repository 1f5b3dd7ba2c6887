using System.Text.Json;
using Kindling.Testing;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML.Tests;

public class ModelFileTests : PipelineTest
{
    [Theory]
    [MemberData(nameof(Tasks))]
    public void ALoadedModelGivesTheSameColumnsAndCanBeSavedAgain(string task)
    {
        ITransformer model = Pipeline(task).Fit(View());
        IDataView expected = model.Transform(View(Rows(seed: 2)));

        IDataView actual = Reload(Reload(model, View().Schema)).Transform(View(Rows(seed: 2)));

        Assert.Equal(Visible(expected.Schema), Visible(actual.Schema));
        Assert.Equal(Scores(expected), Scores(actual));
        Assert.Equal(Quality(task, expected), Quality(task, actual));
    }

    [Fact]
    public void TwoModelsInOneFileKeepTheirOwnTrees()
    {
        ITransformer model = Pipeline("regression")
            .Append(Context.Transforms.CopyColumns("First", "Score"))
            .Append(Pipeline("ranking"))
            .Fit(View());
        (IDataView expected, IDataView actual) = (model.Transform(View()), Reload(model).Transform(View()));

        Assert.Equal(expected.GetColumn<float>("First"), actual.GetColumn<float>("First"));
        Assert.Equal(Scores(expected), Scores(actual));
    }

    [Fact]
    public void ManyClassesKeepTheirNamesAndSpareColumnsOfTheSameName()
    {
        string[] names = ["Weight", .. Enumerable.Range(1, 98).Select(index => $"class {index}"), "Score"];
        IDataView data = View(Rows().Select((row, index) => row with { Kind = names[index % names.Length] }));
        ITransformer model = Pipeline("multiclass", Quick with { Rounds = 1 }).Fit(data);

        IDataView scored = Reload(model).Transform(data);
        VBuffer<ReadOnlyMemory<char>> slots = default, keys = default;
        scored.Schema["Score"].GetSlotNames(ref slots);
        scored.Schema["PredictedLabel"].GetKeyValues(ref keys);

        Assert.Equal(Scores(model.Transform(data)), Scores(scored));
        Assert.Equal(names, keys.DenseValues().Select(name => name.ToString()));
        Assert.Equal(["Weight_", .. names[1..^1], "Score_"], slots.DenseValues().Select(name => name.ToString()));
        Assert.Equal(data.GetColumn<float>("Weight"), scored.GetColumn<float>("Weight"));
    }

    [Fact]
    public void ClassesKeepTheTypeOfTheirValues()
    {
        ITransformer model = Context.Transforms.Conversion.MapValueToKey("Label", nameof(Row.Grade))
            .Append(Trainer("multiclass", Quick with { Rounds = 30 }))
            .Append(Context.Transforms.Conversion.MapKeyToValue("PredictedLabel"))
            .Fit(View());

        Assert.All([model, Reload(model)], each => Assert.Equal(
            Rows().Select(row => row.Grade), each.Transform(View()).GetColumn<float>("PredictedLabel")));
    }

    [Fact]
    public void AKeyWithoutValuesIsALabelToo()
    {
        ITransformer model = Context.Transforms.Conversion.Hash("Label", nameof(Row.Kind), numberOfBits: 3)
            .Append(Trainer("multiclass"))
            .Fit(View());

        Assert.All(
            [model, Reload(model)], each => Assert.InRange(Quality("multiclass", each.Transform(View())), 0.95, 1));
    }

    [Theory]
    [InlineData("regression", 1411.73406)]
    [InlineData("binary", 2357.63279)]
    [InlineData("multiclass", 251.42782)]
    [InlineData("ranking", 402.00938)]
    public void FilesOfTheFirstReleaseScoreAsTheyDid(string task, double sumOfSquares)
    {
        IDataView scored = Context.Model.Load(Locations.TestData($"kindling-0.1/mlnet-{task}.zip"), out _)
            .Transform(View());

        Assert.Equal(sumOfSquares, Scores(scored).Sum(score => (double)score * score), tolerance: 1e-5);
        Assert.InRange(Quality(task, scored), 0.9, 1);
    }

    [Theory]
    [MemberData(nameof(Tasks))]
    public void FilesOfTheSecondReleaseScoreAsTheyDidWithTheirSlotsInAnyOrder(string task)
    {
        ITransformer model = Context.Model.Load(Locations.TestData($"kindling-0.2/mlnet-{task}.zip"), out _);
        float[] expected = JsonSerializer.Deserialize<Dictionary<string, float[]>>(
            File.ReadAllText(Locations.TestData("kindling-0.2/mlnet-scores.json")))![task];

        Assert.Equal(expected, Scores(model.Transform(Gather("Weight", "Features")))[..expected.Length]);
        Assert.Equal(expected, Scores(model.Transform(Gather("Features", "Weight")))[..expected.Length]);
    }
}
