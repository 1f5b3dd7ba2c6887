namespace Kindling.Formats.LightGbm;

/// <summary>What a LightGBM file shows of one feature's values in training.</summary>
/// <param name="Name">As LightGBM wrote it.</param>
/// <param name="IsCategorical">Whether LightGBM took its values as categories.</param>
/// <param name="Least">The least number, or NaN where the file gives no range.</param>
/// <param name="Most">The greatest number or code, or NaN likewise.</param>
/// <param name="Thresholds">Those of its numerical splits: distinct, and ascending.</param>
internal sealed record FeatureInfo(string Name, bool IsCategorical, double Least, double Most, double[] Thresholds)
{
    // LightGBM writes this threshold for a split that parts the missing values from all numbers.
    private const double Unbounded = 1e300;

    /// <summary>Whether training had no use for it, as for a constant column.</summary>
    public bool IsUnused => double.IsNaN(Most) && Thresholds is [];

    /// <summary>
    /// Whether it is numerical, and its values may have been category codes. LightGBM takes the codes of an ordered
    /// pandas column as numbers, and so too those of a column that <c>categorical_feature</c> leaves out.
    /// </summary>
    public bool MayBeOrdered { get; } =
        !IsCategorical && Least >= 0 && double.IsInteger(Least) && double.IsInteger(Most)
        && Midpoints(Thresholds).All(
            midpoint => midpoint > Least && midpoint < Most && Math.Abs(Math.IEEERemainder(midpoint, 0.5)) < 1e-6);

    /// <summary>Whether it may have been a pandas column of the category type.</summary>
    public bool MayHoldCodes => IsCategorical || IsUnused || MayBeOrdered;

    /// <summary>The thresholds that lie halfway between two values that training saw.</summary>
    public IEnumerable<double> InnerThresholds =>
        Midpoints(Thresholds).Where(midpoint => midpoint > Least && midpoint < Most);

    public string QuotedName => $"'{Field.Excerpt(Name)}'";

    public static FeatureInfo[] ReadAll(LightGbmFile file)
    {
        int count = file.FeatureCount;
        string[] names = file.Header.Words("feature_names", count);
        if (names.Distinct().Count() < count)
        {
            throw file.Header.Error("feature_names", "holds a name twice");
        }

        // Each is "[least:most]" for a number, "code:code:..." for a category, or "none" if training had no use for it.
        string[] infos = file.Header.Words("feature_infos", count);
        HashSet<int> declared = [.. DeclaredCategorical(file.Parameters)];
        ILookup<int, (LightGbmTree Tree, int Split)> splits = file.Trees
            .SelectMany(tree => Enumerable.Range(0, tree.Features.Length), (tree, split) => (tree, split))
            .ToLookup(node => node.tree.Features[node.split]);
        return [.. Enumerable.Range(0, count).Select(Read)];

        FeatureInfo Read(int feature)
        {
            string info = infos[feature];
            bool categorical = (info is "none" ? declared.Contains(feature) : info is not ['[', ..])
                || splits[feature].Any(node => node.Tree.IsCategorical(node.Split));
            double[] values = Array.ConvertAll(info.Trim('[', ']').Split(':'), ParseOrNaN);
            IEnumerable<double> thresholds = splits[feature]
                .Where(node => !node.Tree.IsCategorical(node.Split))
                .Select(node => node.Tree.Thresholds[node.Split]);
            return new(names[feature], categorical, values.Min(), values.Max(), [.. thresholds.Distinct().Order()]);
        }
    }

    // The other thresholds set zero or the missing values apart.
    private static IEnumerable<double> Midpoints(double[] thresholds) =>
        thresholds.Where(threshold => Math.Abs(threshold) is > LightGbmTree.ZeroThreshold and < Unbounded);

    private static IEnumerable<int> DeclaredCategorical(Section parameters) =>
        (parameters.Has("categorical_feature") ? parameters.Text("categorical_feature") : "").Split(',')
            .Select(word => Syntax.TryParseNumber(word, out int feature) ? feature : -1);

    private static double ParseOrNaN(string word) =>
        Syntax.TryParseNumber(word, out double value) ? value : double.NaN;
}
