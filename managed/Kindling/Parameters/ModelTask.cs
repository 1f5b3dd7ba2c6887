namespace Kindling;

/// <summary>The kind of question that a model answers. Each <see cref="Objective"/> serves one.</summary>
public enum ModelTask
{
    /// <summary>Predicts a number, or several.</summary>
    Regression = 0,

    /// <summary>Tells two classes apart.</summary>
    BinaryClassification = 1,

    /// <summary>Chooses one of several classes.</summary>
    MulticlassClassification = 2,

    /// <summary>Orders the rows of each group.</summary>
    Ranking = 3,

    /// <summary>Predicts the time to an event, or its hazard, from times that may be censored.</summary>
    Survival = 4,
}
