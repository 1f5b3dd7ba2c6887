using Microsoft.ML;

namespace Kindling.ML;

/// <summary>Boosts trees as a step of an ML.NET pipeline. Several threads may fit with one trainer at once.</summary>
public sealed class KindlingTrainer : IEstimator<KindlingTransformer>
{
    private const string ValidationName = "validation";

    private readonly ModelTask _task;
    private readonly KindlingTrainerOptions _options;

    internal KindlingTrainer(ModelTask task, KindlingTrainerOptions? options)
    {
        options ??= new KindlingTrainerOptions();
        (_task, _options) = (task, options with { Booster = task.Complete(options.Booster) });
    }

    /// <summary>Trains a model.</summary>
    /// <exception cref="DataValidationException">A column is absent, or has a type or value that is wrong.</exception>
    public KindlingTransformer Fit(IDataView input) => Fit(input, null);

    /// <summary>Trains a model, and scores other rows after each round, as early stopping needs.</summary>
    /// <param name="trainingData">The rows to fit.</param>
    /// <param name="validationData">Rows with the same columns. Their scores are named <c>validation</c>.</param>
    /// <exception cref="DataValidationException">A column is absent, or has a type or value that is wrong.</exception>
    public KindlingTransformer Fit(IDataView trainingData, IDataView? validationData)
    {
        ArgumentNullException.ThrowIfNull(trainingData);
        using var train = new Examples(trainingData, _task, _options, set: null);
        using Examples? validation =
            validationData is null ? null : new Examples(validationData, _task, _options, ValidationName);

        TrainingOptions training = _options.Training;
        if (training.InitialModel is { } initial)
        {
            CheckContinuation(initial, "initial model", train.Data);
        }

        // Among workers, only the first reads the checkpoint.
        if (training is { ResumeFrom: { } path, Worker: null or { Rank: 0 } })
        {
            using var checkpoint = Booster.Load(path);
            CheckContinuation(checkpoint, "checkpoint", train.Data);
        }

        if (validation is not null)
        {
            training = training with { Validation = [.. training.Validation, new(ValidationName, validation.Data)] };
        }

        if (_options.ZeroIsMissing)
        {
            training = training with { Attributes = Scorer.WithZeroAsMissing(training.Attributes) };
        }

        try
        {
            Booster booster = Booster.Train(train.Data, WithClasses(train.ClassCount), _options.Rounds, training);
            var columns = new ScoreColumns(_task, _options.FeatureColumnName, train.ClassCount, train.Classes);
            return new KindlingTransformer(booster, columns, trainingData.Schema);
        }
        catch (DataValidationException error) when (error.Set is null or ValidationName)
        {
            throw (error.Set is null ? train : validation)?.Locate(error) ?? error;
        }
    }

    /// <summary>Checks the input columns, and adds those that the model will write.</summary>
    /// <exception cref="DataValidationException">A column is absent, or has the wrong type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        _task.CheckColumns(_options, name => ColumnShape.Find(inputSchema, name));

        // A shape holds types but no sizes or values, so any classes of the right type will do.
        SchemaShape label = inputSchema.Last(column => column.Name == _options.LabelColumnName).Annotations;
        KeyValues? classes = label.Where(annotation => annotation.Name == KeyValues.Annotation)
            .Select(annotation => KeyValues.Blank(annotation.ItemType, count: 2))
            .FirstOrDefault();
        return new ScoreColumns(_task, _options.FeatureColumnName, ClassCount: 2, classes)
            .Estimator(scorer: null, setId: 1)
            .GetOutputSchema(inputSchema);
    }

    private static void CheckOrder(
        IReadOnlyList<string>? found, IReadOnlyList<string>? expected, string column, string what, string source)
    {
        if (found is null || expected is null || found.SequenceEqual(expected))
        {
            return;
        }

        int place = found.Zip(expected).TakeWhile(pair => pair.First == pair.Second).Count();
        string difference = place < Math.Min(found.Count, expected.Count)
            ? $"'{found[place]}' stands where '{expected[place]}' did"
            : $"it has {found.Count}, not {expected.Count}";
        throw new DataValidationException(
            $"Its {what} are not those of the {source}: {difference}. "
                + "Prepare the rows with the transforms that were fitted for that model.",
            column: column);
    }

    // Training matches names and keeps the earlier model's order, but ML.NET reads slots and scores by position.
    private void CheckContinuation(Booster earlier, string source, DMatrix data)
    {
        _task.CheckInherited(_options.Booster, earlier);
        CheckOrder(data.FeatureNames, earlier.FeatureNames, _options.FeatureColumnName, "slots", source);
        CheckOrder(data.ClassNames, earlier.ClassNames, _options.LabelColumnName, "classes", source);
        if (Scorer.TakesZeroAsMissing(earlier) && !_options.ZeroIsMissing)
        {
            throw new ArgumentException(
                $"The {source} was trained with {nameof(_options.ZeroIsMissing)}, so set that again.");
        }
    }

    private BoosterOptions WithClasses(int count) =>
        _task is not ModelTask.MulticlassClassification ? _options.Booster
        : _options.Booster.ClassCount is int given and not 0 && given != count ? throw new ArgumentException(
            $"{nameof(BoosterOptions.ClassCount)} is {given}, but the label's key has {count} classes.")
        : _options.Booster with { ClassCount = count };
}
