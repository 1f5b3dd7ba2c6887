using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>Carries models and objectives into the library.</summary>
internal static unsafe class NativeModel
{
    public static ModelHandle Create(Model model, KindlingInstructionSet instructionSet)
    {
        // The library reads one base score for each output, and is not told how many there are.
        ArgumentOutOfRangeException.ThrowIfNotEqual(model.BaseScores.Length, model.OutputCount);
        using var pins = new Pins();
        var description = new KindlingModelDescription
        {
            FeatureCount = model.Features.Count,
            Objective = model.Objective.Pin(pins),
            BaseScores = pins.Add(model.BaseScores),
            TreeCount = model.Trees.Count,
            Trees = pins.Add(model.Trees.Select(tree => Pin(tree, pins)).ToArray()),
            LinearWeights = pins.Add(model.LinearWeights),
            InstructionSet = instructionSet,
        };
        Native.ModelCreate(&description, out ModelHandle handle).ThrowIfFailed();
        return handle;
    }

    public static KindlingObjective Pin(this ObjectiveSettings objective, Pins pins) => new()
    {
        Kind = (KindlingObjectiveKind)objective.Kind,
        OutputCount = objective.OutputCount,
        ScalePositiveWeight = (float)objective.Get(BoosterParameters.ScalePositiveWeight),
        HuberSlope = (float)objective.Get(BoosterParameters.HuberSlope),
        TweedieVariancePower = (float)objective.Get(BoosterParameters.TweedieVariancePower),
        PoissonMaxDeltaStep = objective.MaxDeltaStep,
        Alphas = pins.Add(objective.Alphas),
        AftDistribution = (KindlingDistribution)objective.Get(BoosterParameters.AftDistribution),
        AftScale = (float)objective.Get(BoosterParameters.AftScale),
        PairMethod = (KindlingPairMethod)objective.Get(BoosterParameters.PairMethod),
        PairsPerSample = objective.PairsPerSample,
        NormalizeLambdas = Flag(objective.Get(BoosterParameters.NormalizeLambdas)),
        NormalizeScores = Flag(objective.Get(BoosterParameters.NormalizeScores)),
        ExponentialGain = Flag(objective.Get(BoosterParameters.ExponentialGain)),
        LabelGainCount = objective.LabelGains?.Length ?? 0,
        LabelGains = pins.Add(objective.LabelGains),
    };

    public static int Flag(bool value) => value ? 1 : 0;

    private static KindlingTree Pin(Tree tree, Pins pins) => new()
    {
        NodeCount = tree.NodeCount,
        Output = tree.Output,
        LeafSize = tree.LeafSize,
        Weight = tree.Weight,
        LeftChildren = pins.Add(tree.LeftChildren),
        RightChildren = pins.Add(tree.RightChildren),
        Features = pins.Add(tree.Features),
        Thresholds = pins.Add(tree.Thresholds),
        DefaultLeft = pins.Add(tree.DefaultLeft),
        Categorical = pins.Add(tree.Categorical),
        CategoryOffsets = pins.Add(tree.CategoryOffsets),
        Categories = pins.Add(tree.Categories),
        CategoryCount = tree.Categories.Length,
        LeafValues = pins.Add(tree.LeafValues),
        BaseWeights = pins.Add(tree.BaseWeights),
        Gains = pins.Add(tree.Gains),
        Covers = pins.Add(tree.Covers),
    };
}
