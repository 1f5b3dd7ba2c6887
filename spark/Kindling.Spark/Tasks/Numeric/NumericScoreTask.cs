using Apache.Arrow;
using Array = System.Array;

namespace Kindling.Spark.Tasks;

/// <summary>Applies the <see cref="NumericModel"/> in the model file, which gives one output.</summary>
internal sealed record NumericScoreTask : ScoringTask
{
    public required FeatureColumns Features { get; init; }

    public bool UsesGpu { get; init; }

    public override Scorer Open(TaskContext context) => new NumericScorer(
        Features,
        NumericModel.Load(new MemoryStream(context.Model, writable: false)),
        context.Threads,
        UsesGpu ? context.ChooseGpu(context.Rank) : Device.Cpu);

    protected override IEnumerable<string?> Inputs() => Features.Names;

    private sealed class NumericScorer(FeatureColumns features, NumericModel model, int threads, Device device) : Scorer
    {
        public override int WidthOf(ScoreColumn output) => (model as PrincipalComponents)?.Components.Count ?? 1;

        public override Array[] Score(RecordBatch rows)
        {
            FeatureLayout layout = FeatureLayout.Of(rows, features);
            layout = layout.IsPacked ? layout with { Count = model.FeatureCount } : layout;
            try
            {
                using DMatrix data = layout.Read(rows, features, new Targets(rows.Length, [], [], [], []));
                return [model.Apply(data, threads, device)];
            }
            catch (DataValidationException) when (layout.Text is [])
            {
                // If a value is missing, this gives the better message.
                layout.CheckComplete(rows, features);
                throw;
            }
        }

        public override void Dispose()
        {
        }
    }
}
