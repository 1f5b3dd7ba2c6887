using System.Data;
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
        Assert.Equal(
            Context.MulticlassClassification.Evaluate(scored).LogLoss,
            model.LastTransformer.Model.Evaluate(data)["mlogloss"],
            tolerance: 1e-5);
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

    [Theory]
    [InlineData(nameof(Row.Grade))]
    [InlineData(nameof(Row.Flag))]
    [InlineData(nameof(Row.Kind))]
    public void AKeyGivesTheModelOfItsValuesAsAFeatureAndAsALabel(string column)
    {
        IDataView keyed = Context.Transforms.Conversion.MapValueToKey(column).Fit(View()).Transform(View());
        static string Train(IDataView view, ArrowColumns parts)
        {
            using DMatrix data = view.ToDMatrix(parts);
            using Booster booster = Booster.Train(data, Quick.Booster, Quick.Rounds);
            return $"{booster.Objective} {booster.Schema.DataDigest} {Trees(booster)}";
        }

        ArrowColumns asFeature = new() { Features = [column], Labels = ["Amount"] };
        ArrowColumns asLabel = new() { Features = ["Features"], Labels = [column] };

        Assert.Equal(Train(View(), asFeature with { Categorical = [column] }), Train(keyed, asFeature));
        Assert.Equal(Train(View(), asLabel), Train(keyed, asLabel));
    }

    [Fact]
    public void DatesAndBooleansReachTheModelAsTheirTypes()
    {
        var table = new DataTable();
        table.Columns.AddRange([new("Day", typeof(DateOnly)), new("Open", typeof(bool)), new("y", typeof(double))]);
        foreach (int row in Enumerable.Range(0, 60))
        {
            table.Rows.Add(new DateOnly(2024, 1, 1 + (row % 3)), row % 2 == 0, (10 * (row % 3)) + (row % 2));
        }

        using var training = DMatrix.FromDataReader(table.CreateDataReader(), new() { Labels = ["y"] });
        using Booster booster = Booster.Train(training, Quick.Booster, rounds: 60);
        DateTime[] days = [.. Enumerable.Range(1, 3).Select(day => new DateTime(2024, 1, day, 18, 0, 0))];
        IDataView view = Context.Data.LoadFromEnumerable(days.Select(day => new { Open = true, Day = day }));
        IDataView[] sources =
        [
            view,
            Context.Transforms.Conversion.MapValueToKey([new("Day"), new("Open")]).Fit(view).Transform(view),
            new DataFrame(
                new DateTimeDataFrameColumn("Day", days), new BooleanDataFrameColumn("Open", [true, true, true])),
        ];

        Assert.All(sources, source =>
        {
            using DMatrix data = source.ToDMatrix();
            Assert.Equal([0f, 10, 20], booster.Predict(data).Select(value => MathF.Round(value, 1)));
        });
    }

    [Theory]
    [InlineData("Email")]
    [InlineData("Customer")]
    public void AKeyThatIdentifiesItsRowsIsLeftOutUnlessItIsNamed(string column)
    {
        IDataView people = Context.Data.LoadFromEnumerable(Enumerable.Range(0, 50)
            .Select(row => new { Email = $"{row}@example.org", Customer = 7 * row, Age = row % 5, y = row % 5 }));
        IDataView keyed = Context.Transforms.Conversion.MapValueToKey(column)
            .Append(Context.Transforms.SelectColumns(column, "Age", "y"))
            .Fit(people)
            .Transform(people);
        string[] Features(IReadOnlyList<string>? named)
        {
            using DMatrix data = keyed.ToDMatrix(new() { Labels = ["y"], Features = named });
            using Booster booster = Booster.Train(data, Quick.Booster, rounds: 1);
            return [.. booster.FeatureNames!];
        }

        Assert.Equal(["Age"], Features(null));
        Assert.Equal([column, "Age"], Features([column, "Age"]));
    }

    [Fact]
    public void AViewGivesTheBaseMarginsThatAModelRemembers()
    {
        ArrowColumns features = new() { Features = ["Features"] };
        using DMatrix named = View().ToDMatrix(features with { Labels = ["Amount"], BaseMargins = ["Weight"] });
        using DMatrix bare = View().ToDMatrix(features);
        using Booster booster = Booster.Train(named, Quick.Booster, Quick.Rounds);

        Assert.Equal(booster.Predict(named), booster.Predict(bare));
        AssertRefused(
            "Column 'Weight': The model to continue from was trained on top of base margins",
            () => Fit("regression", Rows(), Quick with { Training = new() { InitialModel = booster } }));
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
