namespace Kindling.Data.Csv;

/// <summary>Weighs whether the numbers in a first record name their columns, as years and wavelengths do.</summary>
/// <param name="first">The record.</param>
/// <param name="below">The records after it.</param>
internal sealed class NumericNames(SampledRow first, List<SampledRow> below)
{
    // Fewer rows do not show what is usual in a column.
    private const int FewestRows = 10;

    // A row of data seldom counts up by chance over more columns.
    private const int MostCounts = 3;

    private readonly int[] _columns = [.. Enumerable.Range(0, first.Cells.Length).Where(first.IsQuantity)];

    public int Count => _columns.Length;

    /// <summary>Whether they are in order, and unlike the rows below.</summary>
    public bool StandOut => IsInOrder(first)
        && ((below.Count > 1 && IsAlone(AreYears)) || (below.Count >= FewestRows && (IsAlone(StepEvenly) || LieApart)));

    /// <summary>Less than <see cref="StandOut"/> asks, which is enough beside a name in words.</summary>
    public bool AreLikeNames =>
        AreYears(first) || (Count > 2 && IsInOrder(first)) || (below.Count >= FewestRows && LieApart);

    /// <summary>Whether 0, 1, 2 could be a row: the columns are few, and hold whole numbers.</summary>
    public bool CouldBeCounts => Count <= MostCounts
        && below.SelectMany(ValuesOf).All(value => double.IsNaN(value) || double.IsInteger(value));

    /// <summary>Whether each is further from the values of its column than any two of those are.</summary>
    private bool LieApart => Count > 1 && _columns.All(column =>
    {
        double[] values = [.. below.Select(row => row.ValueOf(column)).Where(double.IsFinite)];
        (double least, double most) = values is [] ? default : (values.Min(), values.Max());
        return least < most && Math.Max(least - first.ValueOf(column), first.ValueOf(column) - most) > most - least;
    });

    private bool IsAlone(Predicate<SampledRow> test) => test(first) && !below.Exists(test);

    private bool IsInOrder(SampledRow row) => StepsOf(row).All(step => step > 0) || StepsOf(row).All(step => step < 0);

    private bool AreYears(SampledRow row) =>
        ValuesOf(row).All(value => value is >= 1900 and <= 2100 && double.IsInteger(value));

    private bool StepEvenly(SampledRow row) =>
        Count > 2 && StepsOf(row).Select(step => (float)step).Distinct().ToArray() is [not (0 or float.NaN)];

    private IEnumerable<double> ValuesOf(SampledRow row) => _columns.Select(row.ValueOf);

    private IEnumerable<double> StepsOf(SampledRow row) =>
        ValuesOf(row).Zip(ValuesOf(row).Skip(1), (left, right) => right - left);
}
