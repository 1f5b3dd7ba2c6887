namespace Kindling.Testing;

/// <summary>The kinds of prediction, by XGBoost's numbers.</summary>
public enum XGBoostPrediction
{
    Value = 0,
    Margin = 1,
    Contributions = 2,
    Interactions = 4,
    Leaf = 6,
}
