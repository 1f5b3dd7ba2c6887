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
        AutomaticTraining.Check(options);
        (_task, _options) = (task, options with { Booster = task.Complete(options.Booster) });
    }

    /// <summary>Trains a model.</summary>
    /// <exception cref="DataValidationException">A column is absent, or has a type or value that is wrong.</exception>
    public KindlingTransformer Fit(IDataView input) => Fit(input, null);

    /// <summary>Trains a model, and scores other rows after each round, as early stopping needs.</summary>
    /// <param name="trainingData">The rows to fit.</param>
    /// <param name="validationData">
    /// Rows with the same columns. Their scores are named <c>validation</c>. An automatic fit chooses on them.
    /// </param>
    /// <exception cref="DataValidationException">A column is absent, or has a type or value that is wrong.</exception>
    public KindlingTransformer Fit(IDataView trainingData, IDataView? validationData) =>
        Fit(trainingData, validationData, CancellationToken.None);

    /// <summary>Trains a model, unless it is cancelled.</summary>
    /// <param name="trainingData">The rows to fit.</param>
    /// <param name="validationData">Rows with the same columns, or null.</param>
    /// <param name="cancellationToken">Stops training between trees.</param>
    /// <exception cref="DataValidationException">A column is absent, or has a type or value that is wrong.</exception>
    /// <exception cref="TrainingCanceledException">Training was cancelled.</exception>
    public KindlingTransformer Fit(
        IDataView trainingData, IDataView? validationData, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(trainingData);
        AutomaticTraining.CheckHeldOut(_options, hasValidationView: validationData is not null);

        // Among workers, only the first reads the checkpoint. An automatic fit inherits nothing from its own.
        TrainingOptions training = _options.Training;
        using Booster? checkpoint =
            _options.Effort is null && training is { ResumeFrom: { } path, Worker: null or { Rank: 0 } }
                ? Booster.Load(path)
                : null;
        Booster? earlier = checkpoint ?? training.InitialModel;
        if (earlier is not null)
        {
            _task.CheckInherited(_options.Booster, earlier);
        }

        Booster? knownToAll = training.Worker is null ? earlier : training.InitialModel;
        KindlingTrainerOptions options = Inherit(knownToAll, trainingData);
        using var train = new Examples(trainingData, _task, options, set: null);
        if (earlier is not null)
        {
            train.CheckSlots(earlier.Model.Features);
            train.Label.FindOutputs(earlier.Model);
        }

        using Examples? validation = validationData is null
            ? null
            : new Examples(validationData, _task, Inherit(knownToAll, validationData), ValidationName);
        if (validation is not null)
        {
            validation.CheckSlots(earlier?.Model.Features ?? train.Data.Features.Declared);
            training = training with { Validation = [.. training.Validation, new(ValidationName, validation.Data)] };
        }

        try
        {
            LabelColumn label = train.Label;
            BoosterOptions trees = WithClasses(label.ClassCount);
            Booster booster = options.Effort is { } effort
                ? Booster.Train(train.Data, trees, training.AsAutomatic(effort, train.Times), cancellationToken)
                : Booster.Train(train.Data, trees, options.Rounds, training, cancellationToken);
            var columns = new ScoreColumns(_task, options.FeatureColumnName, label.ClassCount, label.Classes)
            {
                OutputOfKey = label.FindOutputs(booster.Model),
            };
            return new KindlingTransformer(booster, columns, trainingData.Schema);
        }
        catch (DataValidationException error) when (error.Set is null or ValidationName || options.Effort is not null)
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

    /// <summary>The options, with the weight column and the missing zeros that an earlier model remembers.</summary>
    private KindlingTrainerOptions Inherit(Booster? earlier, IDataView data)
    {
        if (earlier is null)
        {
            return _options;
        }

        var given = new ArrowColumns { Labels = [_options.LabelColumnName], Weight = _options.ExampleWeightColumnName };
        string[] columns = [.. data.Schema.Where(column => !column.IsHidden).Select(column => column.Name)];
        ArrowColumns parts = TargetMatcher.Complete(given, earlier.Schema, columns, isScored: true);
        return _options with
        {
            ExampleWeightColumnName = parts.Weight,
            ZeroIsMissing = _options.ZeroIsMissing || MissingRules.Of(earlier.Model.Features).Shared == 0,
        };
    }

    private BoosterOptions WithClasses(int count)
    {
        if (_task is not ModelTask.MulticlassClassification)
        {
            return _options.Booster;
        }

        int given = _options.Booster.ClassCount;
        return given == 0 || given == count
            ? _options.Booster with { ClassCount = count }
            : throw new ArgumentException(
                $"{nameof(BoosterOptions.ClassCount)} is {given}, but the label's key has {count} classes.");
    }
}
