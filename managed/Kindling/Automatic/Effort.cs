namespace Kindling;

/// <summary>How much time an automatic fit spends to lower the loss.</summary>
public enum Effort
{
    /// <summary>A blend of a few kinds of trees, judged on several folds where rows are few.</summary>
    Normal = 0,

    /// <summary>Two kinds of trees at a high learning rate, in a fraction of the time.</summary>
    Quick = 1,

    /// <summary>More kinds, more folds and a lower learning rate, in several times as long.</summary>
    Best = 2,
}
