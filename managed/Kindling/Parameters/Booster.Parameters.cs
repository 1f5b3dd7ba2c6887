namespace Kindling;

public sealed partial class Booster
{
    /// <summary>
    /// The parameters that were set to train it, under XGBoost's names, as text that <see cref="BoosterOptions"/>
    /// parses. The objective, the number of classes, the threads and the device are not among them.
    /// </summary>
    public IReadOnlyDictionary<string, string> Parameters => _model.KeptParameters();
}
