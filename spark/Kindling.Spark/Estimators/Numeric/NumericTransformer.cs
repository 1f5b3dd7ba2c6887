using System.Text;
using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>What a <see cref="NumericEstimator{TSelf, TModel}"/> fits. It adds one column to a frame.</summary>
/// <typeparam name="TSelf">Its own type, which its setters return.</typeparam>
/// <typeparam name="TModel">The type of the model that it applies.</typeparam>
public abstract class NumericTransformer<TSelf, TModel> : FeatureModel<TSelf>
    where TSelf : NumericTransformer<TSelf, TModel>
    where TModel : NumericModel
{
    private const string Subfolder = "model";

    private readonly NumericOutput _output;

    private protected NumericTransformer(TModel model, NumericOutput output) => (Model, _output) = (model, output);

    /// <summary>What was learned, and its summary of the training rows. It can be used without Spark.</summary>
    public TModel Model { get; }

    private protected override IEnumerable<Param> Definitions => [.. base.Definitions, _output.Parameter];

    internal static TModel ReadModel(FolderReader folder) => folder.Model(Subfolder, NumericFile.Read<TModel>);

    internal override void Write(FolderWriter folder)
    {
        base.Write(folder);
        folder.AddLine(Subfolder, Encoding.UTF8.GetString(Pack()));
    }

    private protected sealed override ScoringTask Plan(FrameSchema input) => new NumericScoreTask
    {
        Features = this.Features(input, takesText: true, Model.Features),
        Outputs = _output.Of(this),
        UsesGpu = UsesGpus,
    };

    private protected sealed override byte[] Pack()
    {
        using var file = new MemoryStream();
        Model.Save(file);
        return file.ToArray();
    }
}
