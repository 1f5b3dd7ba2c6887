namespace Kindling;

/// <summary>What a <see cref="DMatrix"/> knows beyond its features and labels. Tables are row-major.</summary>
public sealed record DMatrixOptions
{
    /// <summary>A distinct name for each column of dense or CSR data, by which a model finds its features.</summary>
    public IReadOnlyList<string>? FeatureNames { get; init => field = ByValue.Copy(value); }

    /// <summary>The columns of dense or CSR data that hold category codes: whole numbers from zero.</summary>
    public IReadOnlyList<int> CategoricalFeatures { get; init => field = ByValue.Copy(value); } = [];

    /// <summary>For a column of dense or CSR data, the name of each code. This makes the column categorical.</summary>
    public IReadOnlyDictionary<int, IReadOnlyList<string>>? CategoryNames
    {
        get;
        init => field = ByValue.CopyLists(value);
    }

    /// <summary>A value that stands for a missing one, as NaN always does. The model remembers it.</summary>
    public float Missing { get; init; } = float.NaN;

    /// <summary>The names of the label columns, which the model remembers.</summary>
    public IReadOnlyList<string>? LabelNames { get; init => field = ByValue.Copy(value); }

    /// <summary>The names of the classes, which the model remembers. Label i stands for element i.</summary>
    public IReadOnlyList<string>? ClassNames { get; init => field = ByValue.Copy(value); }

    /// <summary>A weight for each row.</summary>
    public ReadOnlyMemory<float> Weights { get; init; }

    /// <summary>A weight for each query group, in place of <see cref="Weights"/>.</summary>
    public ReadOnlyMemory<float> GroupWeights { get; init; }

    /// <summary>A starting margin for each row and output, in place of the model's base score.</summary>
    public ReadOnlyMemory<float> BaseMargins { get; init; }

    /// <summary>The rows of each query group, in order.</summary>
    public ReadOnlyMemory<long> GroupSizes { get; init; }

    /// <summary>The query of each row, in place of <see cref="GroupSizes"/>. A query's rows must be adjacent.</summary>
    public ReadOnlyMemory<long> GroupIds { get; init; }

    /// <summary>
    /// Adds what a front end knows of a column beyond its values, such as a file's notation. It is asked about every
    /// column of a table, and once, with no name, about the features of arrays.
    /// </summary>
    internal Func<ColumnSchema, ColumnSchema> Describe { get; init; } = column => column;

    /// <summary>A feature with nothing of its own.</summary>
    internal ColumnSchema UsualFeature =>
        Describe(ColumnSchema.Numbers with { MissingValues = float.IsNaN(Missing) ? [] : [Missing + 0f] });
}
