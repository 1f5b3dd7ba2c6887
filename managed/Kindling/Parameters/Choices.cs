namespace Kindling;

/// <summary>Which leaf a tree splits next.</summary>
public enum GrowPolicy
{
    /// <summary>The one nearest the root (<c>depthwise</c>).</summary>
    Depthwise = 0,

    /// <summary>The one with the highest gain (<c>lossguide</c>).</summary>
    Lossguide = 1,
}

/// <summary>How rows are sampled for a tree.</summary>
public enum SamplingMethod
{
    /// <summary>Every row is as likely as another (<c>uniform</c>).</summary>
    Uniform = 0,

    /// <summary>Rows with large gradients are likelier (<c>gradient_based</c>).</summary>
    GradientBased = 1,
}

/// <summary>How a model has several outputs.</summary>
public enum MultiStrategy
{
    /// <summary>Each round has a tree for each output (<c>one_output_per_tree</c>).</summary>
    OneOutputPerTree = 0,

    /// <summary>Each round has one tree, with a vector in each leaf (<c>multi_output_tree</c>).</summary>
    MultiOutputTree = 1,
}

/// <summary>How dropout chooses the trees to drop.</summary>
public enum DropoutSampling
{
    /// <summary>Every tree is as likely as another (<c>uniform</c>).</summary>
    Uniform = 0,

    /// <summary>In proportion to their weights (<c>weighted</c>).</summary>
    Weighted = 1,
}

/// <summary>What a new tree weighs after dropout.</summary>
public enum DropoutNormalization
{
    /// <summary>As much as each dropped tree (<c>tree</c>).</summary>
    Tree = 0,

    /// <summary>As much as all the dropped trees (<c>forest</c>).</summary>
    Forest = 1,
}
