namespace Kindling.Tests.Automatic;

/// <summary>Short ways to fit automatically.</summary>
internal static class Auto
{
    public static AutomaticOptions Quick { get; } = new() { Effort = Effort.Quick };

    /// <summary>Fits, and disposes of the data.</summary>
    public static Booster Fitted(this DMatrix data, BoosterOptions? options = null, AutomaticOptions? fit = null)
    {
        using (data)
        {
            return Booster.Train(data, options, fit ?? Quick);
        }
    }

    public static FitReport Report(this Booster model)
    {
        using (model)
        {
            return model.FitReport!;
        }
    }

    /// <summary>Reports on the calling thread, which <see cref="Progress{T}"/> does not.</summary>
    public sealed class Listener(Action<FitProgress> hear) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => hear(value);
    }
}
