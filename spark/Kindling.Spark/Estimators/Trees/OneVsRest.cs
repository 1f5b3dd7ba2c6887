using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>Fits a classifier for each class, which tells it from all the others.</summary>
/// <remarks>The columns, the workers and the device are the classifier's.</remarks>
public sealed class OneVsRest : Estimator<OneVsRest, OneVsRestModel>
{
    private const string ClassifierFolder = "classifier";

    /// <summary>What is fitted for each class.</summary>
    public Estimator? Classifier { get; private set; }

    internal override IEnumerable<Component> Children => Classifier is null ? [] : [Classifier];

    private protected override IEnumerable<Param> Definitions => [Params.Parallelism];

    private ITreeEstimator Learner => (ITreeEstimator?)Classifier ?? throw Lacks(ClassifierFolder);

    /// <summary>Sets what is fitted for each class.</summary>
    /// <param name="value">A <see cref="Spark.Classifier"/> or a <see cref="RandomForestClassifier"/>.</param>
    public OneVsRest SetClassifier(Estimator value)
    {
        ArgumentNullException.ThrowIfNull(value);
        Classifier = value is Spark.Classifier or RandomForestClassifier
            ? value
            : throw new ArgumentException($"OneVsRest needs a classifier, not a {value.GetType().Name}.");
        return this;
    }

    /// <summary>Sets how many classes are fitted at once. The cluster needs slots for all their workers.</summary>
    public OneVsRest SetParallelism(int value) => this.Set(Params.Parallelism.Name, value);

    internal override FrameSchema Check(FrameSchema input, CancellationToken cancellationToken)
    {
        ColumnKind prediction = Learner.Check(input);
        return input.Add(TreeColumns.Outputs(Classifier!, prediction)
            .Where(output => output.Content is ScoreContent.RawPrediction or ScoreContent.Prediction));
    }

    internal override Transformer Learn(Frame frame, CancellationToken cancellationToken)
    {
        ColumnKind prediction = Learner.Check(FrameSchema.Of(frame, cancellationToken));
        string[] classes = Learner.FindClasses(frame, cancellationToken);
        if (classes.Length < 2)
        {
            throw new DataValidationException(
                "One-vs-rest needs two classes or more.", column: Classifier!.Get(Params.LabelCol));
        }

        var models = new Transformer[classes.Length];
        ParallelFits.Run(
            classes.Length,
            Get(Params.Parallelism),
            cancellationToken,
            (index, token) => models[index] = Learner.Learn(frame, classes[index], token));
        return new OneVsRestModel(classes, models, prediction == ColumnKind.Text).FittedWith(Classifier!.Parameters);
    }

    internal override Component Copy(ParamMap map)
    {
        var copy = (OneVsRest)base.Copy(map);
        copy.Classifier = (Estimator?)Classifier?.Copy(map);
        return copy;
    }

    internal override void Write(FolderWriter folder) => folder.AddChild(ClassifierFolder, (Component)Learner);

    internal override void Read(FolderReader folder) => SetClassifier(folder.Child<Estimator>(ClassifierFolder));
}
