using Microsoft.ML;

namespace Kindling.ML;

/// <summary>Finds Kindling's trees in an ML.NET model.</summary>
public static class TransformerExtensions
{
    /// <summary>The trees of a model's last Kindling step, whether the model was fitted or loaded.</summary>
    /// <returns>A copy, which the caller may dispose of.</returns>
    /// <exception cref="ArgumentException">No step was trained by Kindling.</exception>
    public static Booster GetBooster(this ITransformer model)
    {
        ArgumentNullException.ThrowIfNull(model);
        ITransformer[] steps = [.. Steps(model)];
        for (int place = steps.Length - 1; place >= 0; place--)
        {
            if (steps[place] is KindlingTransformer fitted)
            {
                return new Booster(fitted.Model.Model);
            }

            if (SavedStages.Read(steps.AsSpan(place)) is { } loaded)
            {
                return loaded;
            }
        }

        throw new ArgumentException("No step of the model was trained by Kindling.", nameof(model));
    }

    private static IEnumerable<ITransformer> Steps(ITransformer model) =>
        model is IEnumerable<ITransformer> chain ? chain.SelectMany(Steps) : [model];
}
