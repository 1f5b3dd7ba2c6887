using Kindling.Formats.XGBoost;
using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>A trained model. It is immutable, and any number of threads may use it at once.</summary>
/// <remarks>
/// A call that races with <see cref="Dispose"/> either finishes or throws <see cref="ObjectDisposedException"/>.
/// </remarks>
public sealed partial class Booster : IDisposable
{
    private readonly Model _model;
    private readonly ModelHandle _handle;
    private readonly MissingRules _missingRules;
    private volatile bool _disposed;

    internal Booster(Model model, KindlingInstructionSet instructionSet = KindlingInstructionSet.Automatic)
        : this(model, () => NativeModel.Create(model, instructionSet))
    {
    }

    /// <summary>Owns the native model that it is given, whose trees then stand for the model's.</summary>
    internal Booster(Model model, Func<ModelHandle> createNative)
    {
        ClassNames = model.Schema.Targets.Classes?.AsReadOnly();
        LabelNames = model.Schema.Targets.LabelNames?.AsReadOnly();
        History = model.History().AsReadOnly();
        _missingRules = MissingRules.Of(model.Features);
        _handle = createNative();
        _model = model with { Trees = NativeTrees.Of(_handle, model.Trees.Count) };
    }

    /// <summary>The loss that it was trained on, which decides what a predicted value means.</summary>
    public Objective Objective => _model.Objective.Kind;

    /// <summary>What training knew of its columns, by which all later data is read.</summary>
    public ModelSchema Schema => _model.Schema;

    /// <summary>The number of features in a row.</summary>
    public int FeatureCount => _model.Features.Count;

    /// <summary>The names of the features, if the training data had any.</summary>
    public IReadOnlyList<string>? FeatureNames => _model.Features.Names?.AsReadOnly();

    /// <summary>The margins of a row: one for each class, target, quantile or expectile.</summary>
    public int OutputCount => _model.OutputCount;

    /// <summary>The rounds of boosting that it holds.</summary>
    public int Rounds => _model.LinearWeights is null ? _model.RoundCount : _model.LinearRounds;

    /// <summary>
    /// The first rounds, with which it predicts, explains and exports by default: those up to
    /// <see cref="BestIteration"/>, or else all. They are fewer than <see cref="Rounds"/> where XGBoost stopped early.
    /// </summary>
    public int DefaultRounds => _model.LinearWeights is null ? _model.DefaultRounds : _model.LinearRounds;

    /// <summary>The trees of all its rounds; zero in a linear model.</summary>
    public int TreeCount => _model.Trees.Count;

    /// <summary>Each output's prediction before any tree. Those of softmax and softprob are margins.</summary>
    public IReadOnlyList<float> BaseScores => _model.BaseScores.AsReadOnly();

    /// <summary>The class that each label stood for, if the training data named them.</summary>
    public IReadOnlyList<string>? ClassNames { get; }

    /// <summary>The names of the label columns, if the training data had any.</summary>
    public IReadOnlyList<string>? LabelNames { get; }

    /// <summary>The best round, counted from zero, if it was trained with early stopping.</summary>
    public int? BestIteration => _model.BestIteration();

    /// <summary>The score of the best round, if it was trained with early stopping.</summary>
    public double? BestScore => _model.BestScore();

    /// <summary>Each metric of each validation set, from the training run that made it.</summary>
    public IReadOnlyList<MetricHistory> History { get; }

    /// <summary>The free text of its file: XGBoost's <c>attributes</c>.</summary>
    public IReadOnlyDictionary<string, string> Attributes => field ??= SchemaSection.Write(_model).Attributes;

    internal Model Model
    {
        get
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            return _model;
        }
    }

    /// <summary>Reads a JSON or UBJSON model of Kindling or XGBoost, or a text model of LightGBM.</summary>
    /// <exception cref="ModelFormatException">The file is damaged, or is not such a model.</exception>
    public static Booster Load(string path) => Open(ModelFile.Load(path));

    /// <summary>Reads a model from the rest of a stream, which stays open.</summary>
    /// <exception cref="ModelFormatException">The stream is damaged, or is not a model that Kindling reads.</exception>
    public static Booster Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Open(ModelFile.Read(stream));
    }

    /// <summary>Writes a file that XGBoost opens. An existing file is replaced whole or not at all.</summary>
    /// <param name="path">Where to write.</param>
    /// <param name="format">By default UBJSON if the path ends in <c>.ubj</c>, and otherwise JSON.</param>
    /// <exception cref="IOException">The file there is not a model, or the new one cannot be written.</exception>
    public void Save(string path, ModelFormat? format = null) => ModelFile.Save(Model, path, format);

    /// <summary>Writes the model to a stream, which stays open.</summary>
    public void Save(Stream stream, ModelFormat format = ModelFormat.Json)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ModelFile.Write(Model, stream, format);
    }

    /// <summary>Whether a feature's values are category codes.</summary>
    public bool IsCategorical(int feature) => _model.Features.IsCategorical(CheckFeature(feature));

    /// <summary>The name of each code of a feature, or null if the model has no usable names for it.</summary>
    /// <remarks>
    /// Whole numbers from 0 to 65,535 are their own codes, so the list also has those between that training never saw.
    /// </remarks>
    public IReadOnlyList<string>? GetCategories(int feature) =>
        _model.Features.CategoriesOf(CheckFeature(feature))?.AsText()?.AsReadOnly();

    /// <summary>The importance of each feature in the <see cref="DefaultRounds"/>; zero if no split uses it.</summary>
    public double[] GetImportance(ImportanceKind kind = ImportanceKind.Gain) => Importance.Compute(Model, kind);

    /// <summary>Describes each tree.</summary>
    /// <param name="format">The notation.</param>
    /// <param name="statistics">Whether to show gains and covers.</param>
    public string[] Dump(DumpFormat format = DumpFormat.Text, bool statistics = false) =>
        TreeDump.Write(Model, format, statistics);

    /// <summary>Makes a model of every <paramref name="step"/>th round in a range, with the same base scores.</summary>
    public Booster Slice(Range rounds, int step = 1)
    {
        (int first, int end) = Predictor.Resolve(rounds, Model);
        return new Booster(ModelSlicer.Slice(_model.WithoutProgress(), first, end, step));
    }

    /// <summary>Makes a copy with an attribute set, or removed if the value is null.</summary>
    public Booster WithAttribute(string name, string? value)
    {
        ArgumentNullException.ThrowIfNull(name);
        return new Booster(Model.WithOwn(name, value));
    }

    /// <summary>Frees the native model, once no call is reading it.</summary>
    public void Dispose()
    {
        _disposed = true;
        _handle.Dispose();
    }

    // Every argument of the native model comes from the file, so a bad one is a fault of the file.
    private static Booster Open(Model model)
    {
        try
        {
            return new Booster(RunRecord.RemoveFrom(model));
        }
        catch (ArgumentException error)
        {
            throw new ModelFormatException(error.Message, error);
        }
    }

    private int CheckFeature(int feature)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(feature);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(feature, FeatureCount);
        return feature;
    }
}
