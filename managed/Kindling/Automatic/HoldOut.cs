using Kindling.Models;

namespace Kindling;

/// <summary>One fold's rows, which every candidate shares, and with them their binned form.</summary>
internal sealed record Fold(DMatrix Training, ValidationSet[] Halves);

/// <summary>The folds of a search, and the judge of margins on the rows that they hold out.</summary>
/// <remarks>
/// Held-out margins are pooled: the first half of every fold, and then the second. Choices are made three times, as
/// <see cref="Judges{T}"/>. Those of both halves make the model, and each half scores those of the other.
/// </remarks>
internal sealed class HoldOut : IDisposable
{
    private readonly Model _model;
    private readonly DMatrix[] _halves;
    private readonly DMatrix _whole;

    public HoldOut(HoldOutPlan plan, Model model, Metric metric)
    {
        Fold Cut(FoldRows rows)
        {
            HashSet<long> seen = plan.Training.CategoriesIn(rows.Training);
            ValidationSet Half(string name, int[] own) => new(name, plan.HeldOut.Take(own, seen));
            return new Fold(
                plan.Training.Take(rows.Training), [Half("first", rows.FirstHalf), Half("second", rows.SecondHalf)]);
        }

        DMatrix Labels(int[] rows) =>
            new(Folds[0].Training.Features.Subset([]), AsWeighed(plan.HeldOut.Targets.Take(rows), model));

        (_model, Metric, Kind) = (model, metric, plan.Kind);
        Folds = Array.ConvertAll(plan.Folds, Cut);
        int[] first = [.. plan.Folds.SelectMany(fold => fold.FirstHalf)];
        int[] second = [.. plan.Folds.SelectMany(fold => fold.SecondHalf)];
        (_halves, _whole) = ([Labels(first), Labels(second)], Labels([.. first, .. second]));
    }

    public HoldOutKind Kind { get; }

    public Fold[] Folds { get; }

    public Metric Metric { get; set; }

    public int RowCount => (int)_whole.RowCount;

    private int FirstHalfLength => (int)_halves[0].RowCount * _model.OutputCount;

    /// <summary>The metric of all the held-out rows.</summary>
    public double Score(float[] margins) => Evaluation.Score(Metric, _model, _whole, margins, threads: 1);

    /// <summary>What each judge makes of some margins. Lower is better.</summary>
    public Judges<double> Losses(float[] margins)
    {
        double first = Loss(_halves[0], margins[..FirstHalfLength]);
        double second = Loss(_halves[1], margins[FirstHalfLength..]);
        return new(first, second, (first + second) / 2);
    }

    /// <summary>Each half's margins, as the other half chose them.</summary>
    public float[] Cross(Judges<float[]> chosen) =>
        [.. chosen.SecondHalf.AsSpan(..FirstHalfLength), .. chosen.FirstHalf.AsSpan(FirstHalfLength..)];

    public void Dispose()
    {
        foreach (DMatrix data in Folds.SelectMany(fold => fold.Halves.Select(half => half.Data).Append(fold.Training)))
        {
            data.Dispose();
        }

        Array.ForEach([.. _halves, _whole], data => data.Dispose());
    }

    // Unweighted, every round that follows scale_pos_weight would look like a step back.
    private static Targets AsWeighed(Targets targets, Model model)
    {
        float scale = (float)model.Objective.Get(BoosterParameters.ScalePositiveWeight);
        return scale == 1 || targets.LabelWidth != 1 || targets.GroupSizes.Length > 0
            ? targets
            : targets.Reweigh(row => targets.Labels[row] == 1 ? scale : 1);
    }

    private double Loss(DMatrix half, float[] margins) =>
        Evaluation.Score(Metric, _model, half, margins, threads: 1) * (Metric.HigherIsBetter ? -1 : 1);
}
