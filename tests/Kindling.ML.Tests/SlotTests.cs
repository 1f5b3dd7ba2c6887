using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML.Tests;

/// <summary>Slots find their features by name.</summary>
public class SlotTests : PipelineTest
{
    private static readonly KindlingTrainerOptions OnAmount = Quick with { LabelColumnName = nameof(Row.Amount) };

    [Theory]
    [MemberData(nameof(Tasks))]
    public void AnotherOrderGivesTheSameScoresBeforeAndAfterSaving(string task)
    {
        IDataView trained = Gather("Weight", "Grade", "Amount");
        ITransformer fitted = Pipeline(task).Fit(trained);
        float[] expected = Scores(fitted.Transform(trained));

        Assert.All([fitted, Reload(fitted), Reload(Reload(fitted), trained.Schema)], model =>
        {
            Assert.Equal(expected, Scores(model.Transform(trained)));
            Assert.Equal(expected, Scores(model.Transform(Gather("Grade", "Amount", "Weight"))));
            Assert.Equal(expected, Scores(model.Transform(Gather("Amount", "Features", "Weight", "Grade"))));
            Assert.Equal(Visible(fitted.Transform(trained).Schema), Visible(model.Transform(trained).Schema));
            AssertRefused(
                "Column 'Amount': The model needs this feature", () => model.Transform(Gather("Weight", "Grade")));
        });
    }

    [Fact]
    public void NamedSlotsMayMoveAroundANamelessSparseVectorInAnEngine()
    {
        string[][] orders = [["Features", "Grade"], ["Grade", "Features"]];
        Row[] rows = [.. Rows().Select(row => row.Sparse())];
        KindlingTransformer fitted = Trainer("regression", OnAmount).Fit(Gather("Grade", "Features"));
        float[] expected = Scores(fitted.Transform(Gather("Grade", "Features")));

        Assert.Equal(["Grade", "Features.0", "Features.1", "Features.2", "Features.3"], fitted.Model.FeatureNames);
        Assert.All([fitted, Reload(fitted)], model => Assert.All(orders, order =>
        {
            ITransformer chain = Context.Transforms.Concatenate("Features", order).Fit(View()).Append(model);
            using var engine = Context.Model.CreatePredictionEngine<Row, Scored>(chain);
            Assert.Equal(expected, rows.Select(row => engine.Predict(row).Score));
        }));
    }

    [Fact]
    public void BlankSlotsMayGainNamesAsAStackedClassifiersDoWhenItIsLoaded()
    {
        ITransformer model = Context.Transforms.Conversion.MapValueToKey("Label", nameof(Row.Grade))
            .Append(Trainer("multiclass"))
            .Append(Context.Transforms.Concatenate("Stacked", "Weight", "Score"))
            .Append(Trainer("regression", OnAmount with { FeatureColumnName = "Stacked" }))
            .Fit(View());

        Assert.Equal(Scores(model.Transform(View())), Scores(Reload(model).Transform(View())));
    }

    [Fact]
    public void SlotsWithoutNamesGoByPosition()
    {
        KindlingTransformer fitted = Trainer("regression", OnAmount).Fit(Gather("Weight", "Grade"));
        var schema = SchemaDefinition.Create(typeof(Pair));
        schema[0].ColumnType = new VectorDataViewType(NumberDataViewType.Single, 2);
        IDataView pairs =
            Context.Data.LoadFromEnumerable(Rows().Select(row => new Pair([row.Weight, row.Grade])), schema);

        Assert.All([fitted, Reload(fitted)], model =>
        {
            Assert.Equal(Scores(fitted.Transform(Gather("Weight", "Grade"))), Scores(model.Transform(pairs)));
            AssertRefused("have 4 slots, but the model was trained on 2", () => model.Transform(View()));
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ValidationAndContinuingMatchThemToo(bool zeroIsMissing)
    {
        IDataView first = Gather("Weight", "Grade"), turned = Gather("Grade", "Weight");
        KindlingTrainer trainer = Trainer("regression", OnAmount with { ZeroIsMissing = zeroIsMissing });
        Booster initial = trainer.Fit(first, first).Model;
        KindlingTrainer further = Trainer("regression", OnAmount with { Training = new() { InitialModel = initial } });

        Assert.Equal(initial.History[0].Values, trainer.Fit(first, turned).Model.History[0].Values);
        Assert.Equal(Scores(further.Fit(first).Transform(first)), Scores(further.Fit(turned).Transform(turned)));
        AssertRefused("Validation set 'validation', column 'Weight'", () => trainer.Fit(first, Gather("Grade")));
        AssertRefused("Column 'Weight': The model needs", () => further.Fit(Gather("Grade", "Amount")));
        AssertRefused("have 2 slots, but the model was trained on 4", () => trainer.Fit(View(), first));
    }

    public sealed record Pair(float[] Features);

    public sealed class Scored
    {
        public float Score { get; set; }
    }
}
