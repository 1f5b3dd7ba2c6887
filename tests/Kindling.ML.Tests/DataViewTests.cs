using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace Kindling.ML.Tests;

public class DataViewTests : PipelineTest
{
    [Fact]
    public void AViewGivesItsVectorsTextKeysAndTargets()
    {
        Row[] rows = [.. Rows().Select(row => row.Sparse())];
        rows[1].Kind = "";
        using DMatrix data = View(rows).ToDMatrix(new() { Labels = ["Amount"], Weight = "Weight" });
        using Booster booster = Booster.Train(data, new(), rounds: 1);

        Assert.Equal(
            ["Features.0", "Features.1", "Features.2", "Features.3", "Flag", "Kind", "Grade", "GroupId"],
            data.FeatureNames);
        Assert.Equal([5, 7], Enumerable.Range(0, 8).Where(booster.IsCategorical));
        Assert.Equal(rows.Select(row => row.Amount), data.Labels.ToArray());
        Assert.Equal(rows.Select(row => row.Weight), data.Weights.ToArray());
        Assert.Equal(
            rows.SelectMany(row => row.Features.DenseValues().Concat(
            [
                row.Flag ? 1 : 0,
                row.Kind switch { "high" => 0, "low" => 1, "middle" => 2, _ => float.NaN },
                row.Grade,
                row.GroupId,
            ])),
            booster.GetFeatures(data, [.. Enumerable.Range(0, rows.Length)]));
    }

    [Fact]
    public void APipelinesBoosterTakesTheMatrixOfItsView()
    {
        var model = Pipeline("multiclass").Fit(View());
        IDataView scored = model.Transform(View());

        using DMatrix data = scored.ToDMatrix(new() { Features = ["Features"], Labels = ["Label"], Group = "GroupId" });

        Assert.Equal(Scores(scored), model.LastTransformer.Model.Predict(data));
        Assert.Equal(model.LastTransformer.Model.ClassNames, data.ClassNames);
        Assert.Equal(Enumerable.Repeat(10L, 30), data.GroupSizes.ToArray());
    }

    [Fact]
    public void AFramesNullsAreMissingAndNotZero()
    {
        var frame = new DataFrame(
            new Int32DataFrameColumn("count", [0, null, 2]),
            new BooleanDataFrameColumn("flag", [null, true, false]),
            new DecimalDataFrameColumn("price", [1.5m, 2, null]),
            new DateTimeDataFrameColumn("time", [DateTime.UnixEpoch.AddMinutes(1), null, DateTime.UnixEpoch]),
            new StringDataFrameColumn("town", ["b", null!, "a"]),
            new DoubleDataFrameColumn("label", [1.0, 2, 3]));
        const float None = float.NaN;

        using DMatrix data = frame.ToDMatrix(new() { Labels = ["label"] });
        using Booster booster = Booster.Train(data, new(), rounds: 1);

        Assert.Equal(
            [0, None, 1.5f, 60, 1, None, 1, 2, None, None, 2, 0, None, 0, 0], booster.GetFeatures(data, [0, 1, 2]));
    }

    [Fact]
    public void AnUnusableColumnIsNamedUnlessItIsLeftOut()
    {
        IDataView words = Context.Transforms.Text.TokenizeIntoWords("Words", "Kind").Fit(View()).Transform(View());

        Assert.Equal("Words", Assert.Throws<DataValidationException>(() => words.ToDMatrix()).Column);
        Assert.Equal(
            "Age", Assert.Throws<DataValidationException>(() => words.ToDMatrix(new() { Features = ["Age"] })).Column);
        using DMatrix data = words.ToDMatrix(new() { Features = ["Grade"] });
        Assert.Equal(300, data.RowCount);
    }
}
