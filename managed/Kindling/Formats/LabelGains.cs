using System.Globalization;

namespace Kindling.Formats;

/// <summary>
/// NDCG's gain for each label, as a list with commas. It is LightGBM's <c>label_gain</c>, for which XGBoost's objective
/// has no place, so a saved model holds it in an attribute.
/// </summary>
internal static class LabelGains
{
    public const string Attribute = "kindling_label_gain";

    public const string Fault = "is not a list of finite numbers";

    /// <summary>Null if the text is not such a list.</summary>
    public static double[]? Parse(string text)
    {
        double[] gains = Array.ConvertAll(
            text.Split(','), word => Syntax.TryParseNumber(word, out double gain) ? gain : double.NaN);
        return gains.All(double.IsFinite) ? gains : null;
    }

    public static double[]? Read(Field? attributes) =>
        attributes?.Find(Attribute) is { } field ? Parse(field.Text) ?? throw field.Error(Fault) : null;

    public static void Write(DocumentWriter writer, double[]? gains)
    {
        if (gains is not null)
        {
            writer.Text(Attribute, string.Join(',', gains.Select(gain => gain.ToString(CultureInfo.InvariantCulture))));
        }
    }
}
