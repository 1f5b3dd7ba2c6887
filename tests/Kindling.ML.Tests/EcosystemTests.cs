using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML.Tests;

/// <summary>The trainers among ML.NET's own parts.</summary>
public class EcosystemTests : PipelineTest
{
    [Theory]
    [MemberData(nameof(Tasks))]
    public void ColumnsAndAnnotationsAreThoseOfLightGbm(string task)
    {
        IEstimator<ITransformer> peer = task switch
        {
            "regression" => Context.Regression.Trainers.LightGbm(new() { NumberOfIterations = 1, NumberOfThreads = 1 }),
            "binary" => Context.BinaryClassification.Trainers.LightGbm(numberOfIterations: 1),
            "multiclass" => Context.MulticlassClassification.Trainers.LightGbm(numberOfIterations: 1),
            _ => Context.Ranking.Trainers.LightGbm(numberOfIterations: 1),
        };
        IEnumerable<string> Describe(IEstimator<ITransformer> trainer)
        {
            // Twice, so that the second set of scores must be told from the first.
            IDataView scored = Label(task).Append(trainer).Append(trainer).Fit(View()).Transform(View());
            return scored.Schema.SelectMany(column => column.Annotations.Schema
                .Select(annotation => $"{annotation.Name}: {annotation.Type} = {Text(column, annotation)}")
                .Order()
                .Prepend($"{column.Name}: {column.Type}"));
        }

        Assert.Equal(Describe(peer), Describe(Trainer(task)));
    }

    [Theory]
    [MemberData(nameof(Tasks))]
    public void CrossValidationAndTheEvaluatorsFindAGoodModel(string task)
    {
        IEstimator<ITransformer> pipeline = Pipeline(task, Quick with { Rounds = 30 });
        IDataView data = View(Rows(600));
        IEnumerable<IDataView> folds = task switch
        {
            "regression" => Context.Regression.CrossValidate(data, pipeline, 3).Select(fold => fold.ScoredHoldOutSet),
            "binary" =>
                Context.BinaryClassification.CrossValidate(data, pipeline, 3).Select(fold => fold.ScoredHoldOutSet),
            "multiclass" =>
                Context.MulticlassClassification.CrossValidate(data, pipeline, 3).Select(fold => fold.ScoredHoldOutSet),
            _ => Context.Ranking.CrossValidate(data, pipeline, 3).Select(fold => fold.ScoredHoldOutSet),
        };

        Assert.InRange(folds.Min(fold => Quality(task, fold)), 0.9, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EnginesOnManyThreadsShareOneModel(bool reloaded)
    {
        Row[] rows = Rows();
        var fitted = Pipeline("multiclass").Fit(View(rows));
        Booster booster = fitted.LastTransformer.Model;
        ITransformer model = fitted.Append(
            Context.Transforms.Conversion.MapKeyToValue("PredictedLabel").Fit(fitted.Transform(View())));
        model = reloaded ? Reload(model) : model;

        Parallel.ForEach(rows.Chunk(50), some =>
        {
            using var engine = Context.Model.CreatePredictionEngine<Row, Prediction<string, float[]>>(model);
            foreach (Row row in some)
            {
                float[] expected = booster.Predict(row.Features.GetValues());
                Prediction<string, float[]> prediction = engine.Predict(row.Sparse());
                Assert.Equal(expected, prediction.Score);
                Assert.Equal(booster.ClassNames![Array.IndexOf(expected, expected.Max())], prediction.PredictedLabel);
            }
        });
    }

    [Fact]
    public void BinaryColumnsAreTheMarginItsProbabilityAndItsSign()
    {
        var model = Pipeline("binary").Fit(View());
        IDataView scored = model.Transform(View());
        float[] probabilities = model.LastTransformer.Model.Predict(Table(Rows()), rows: 300);

        Assert.Equal(
            model.LastTransformer.Model.Predict(Table(Rows()), 300, new() { Kind = PredictionKind.Margin }),
            Scores(scored));
        Assert.Equal(probabilities, scored.GetColumn<float>("Probability"), (x, y) => Math.Abs(x - y) < 1e-6);
        Assert.Equal(probabilities.Select(value => value > 0.5), scored.GetColumn<bool>("PredictedLabel"));
    }

    [Fact]
    public void ACalibratorFollowsTheTrainerAndIsSavedWithIt()
    {
        ITransformer model = Pipeline("binary").Append(Context.BinaryClassification.Calibrators.Platt()).Fit(View());
        float[] Probabilities(ITransformer of) => [.. of.Transform(View()).GetColumn<float>("Probability")];

        Assert.NotEqual(Probabilities(Pipeline("binary").Fit(View())), Probabilities(model));
        Assert.Equal(Probabilities(model), Probabilities(Reload(model)));
    }

    [Fact]
    public void PermutationImportanceFindsTheFeatureThatSaysNothing()
    {
        var model = Pipeline("regression").Fit(View());

        double[] losses =
        [
            .. Context.Regression
                .PermutationFeatureImportance(model.LastTransformer, model.Transform(View()), permutationCount: 1)
                .Select(slot => slot.MeanSquaredError.Mean),
        ];

        Assert.Equal(2, Array.IndexOf(losses, losses.Min()));
        Assert.Equal(0, Array.IndexOf(losses, losses.Max()));
    }

    [Fact]
    public void OptionsWithTheSameSlotsAreEqual() =>
        Assert.True(Quick with { CategoricalSlots = ["town"] } == Quick with { CategoricalSlots = ["town"] });

    private static string Text(DataViewSchema.Column column, DataViewSchema.Column annotation)
    {
        T Read<T>()
        {
            T value = default!;
            column.Annotations.GetValue(annotation.Name, ref value);
            return value;
        }

        return annotation.Type switch
        {
            KeyDataViewType => $"{Read<uint>()}",
            BooleanDataViewType => $"{Read<bool>()}",
            TextDataViewType => $"{Read<ReadOnlyMemory<char>>()}",
            _ => string.Join(' ', Read<VBuffer<ReadOnlyMemory<char>>>().DenseValues()),
        };
    }
}
