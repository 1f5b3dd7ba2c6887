namespace Kindling.Formats.LightGbm;

/// <summary>Finds the features that each list of pandas categories may belong to.</summary>
/// <remarks>
/// There is a list for each column of the category type, in the columns' order, so this aligns two sequences. A state
/// is the number of lists placed and of features passed over; the next feature is their sum. A list may be at a feature
/// if some cheapest way from the first state to the last puts it there.
/// </remarks>
/// <param name="sizes">The number of categories in each list.</param>
/// <param name="features">Every feature of the model.</param>
internal sealed class ListPlacement(int[] sizes, FeatureInfo[] features)
{
    private const long MostStates = 1 << 23;
    private const double Never = double.PositiveInfinity;

    private readonly int[] _columns =
        [.. Enumerable.Range(0, features.Length).Where(feature => features[feature].MayHoldCodes)];

    /// <summary>Whether the lists and features are few enough to align.</summary>
    public bool IsTractable => (sizes.Length + 1L) * (_columns.Length - sizes.Length + 1) <= MostStates;

    /// <summary>Whether a list of this size has a name for every code of the feature.</summary>
    public static bool Fits(int size, FeatureInfo feature) => !(feature.Most >= size);

    /// <summary>The places of each list, if as many categorical features have a list as can.</summary>
    public int[][] Possible() => Align((_, _) => 0, passingCost: 1);

    /// <summary>Of the <see cref="Possible"/> places, those where most lists have just their feature's codes.</summary>
    public int[][] Likeliest() =>
        Align((size, feature) => FitsExactly(size, feature) ? 0 : 1, passingCost: sizes.Length + 1);

    /// <summary>
    /// The places of each list if any categorical feature may lack one, as a column of integers does, while a numerical
    /// feature takes only a list that has just its codes.
    /// </summary>
    public int[][] Rivals() => Align(
        (size, feature) => !feature.MayBeOrdered || FitsExactly(size, feature) ? 0 : Never, passingCost: 0);

    private static bool FitsExactly(int size, FeatureInfo feature) =>
        feature.Most == size - 1 && (feature.IsCategorical || feature.Least == 0);

    /// <param name="placingCost">Of giving a list of some size to a feature that it fits.</param>
    /// <param name="passingCost">Of leaving a categorical feature without a list.</param>
    private int[][] Align(Func<int, FeatureInfo, double> placingCost, double passingCost)
    {
        int lists = sizes.Length, spare = _columns.Length - lists;
        if (spare < 0)
        {
            return [.. sizes.Select(_ => Array.Empty<int>())];
        }

        FeatureInfo Next(int placed, int passed) => features[_columns[placed + passed]];
        double Pass(int placed, int passed) => Next(placed, passed).IsCategorical ? passingCost : 0;
        double Place(int placed, int passed) =>
            Fits(sizes[placed], Next(placed, passed)) ? placingCost(sizes[placed], Next(placed, passed)) : Never;

        // The least costs from the first state to each, and from each to the last.
        double[,] before = new double[lists + 1, spare + 1], after = new double[lists + 1, spare + 1];
        for (int placed = 0; placed <= lists; placed++)
        {
            for (int passed = placed == 0 ? 1 : 0; passed <= spare; passed++)
            {
                before[placed, passed] = Math.Min(
                    placed > 0 ? before[placed - 1, passed] + Place(placed - 1, passed) : Never,
                    passed > 0 ? before[placed, passed - 1] + Pass(placed, passed - 1) : Never);
            }
        }

        for (int placed = lists; placed >= 0; placed--)
        {
            for (int passed = placed == lists ? spare - 1 : spare; passed >= 0; passed--)
            {
                after[placed, passed] = Math.Min(
                    placed < lists ? after[placed + 1, passed] + Place(placed, passed) : Never,
                    passed < spare ? after[placed, passed + 1] + Pass(placed, passed) : Never);
            }
        }

        double least = after[0, 0];
        bool IsCheapest(int list, int passed) =>
            least < Never && before[list, passed] + Place(list, passed) + after[list + 1, passed] == least;
        int[] PlacesOf(int list) =>
        [
            .. Enumerable.Range(0, spare + 1).Where(passed => IsCheapest(list, passed))
                .Select(passed => _columns[list + passed]),
        ];

        return [.. Enumerable.Range(0, lists).Select(PlacesOf)];
    }
}
