using System.Xml.Linq;
using Kindling.Cli.Reports.Drawing;
using static Kindling.Cli.Reports.Drawing.Html;

namespace Kindling.Cli.Reports.Errors;

/// <summary>The weight of the rows of each class that were taken for each class.</summary>
internal sealed class Confusion
{
    private const int MostClasses = 16;
    private const int MostInHalfWidth = 7;

    private readonly Dictionary<(int Actual, int Predicted), double> _cells = [];
    private readonly Dictionary<int, double> _actual = [];
    private readonly Dictionary<int, double> _predicted = [];
    private readonly Func<int, string> _nameOf;
    private readonly int[] _classes;
    private readonly int[] _shown;

    public Confusion(IEnumerable<(int Actual, int Predicted, double Weight)> rows, Func<int, string> nameOf)
    {
        foreach ((int actual, int predicted, double weight) in rows)
        {
            _cells[(actual, predicted)] = Cell(actual, predicted) + weight;
            _actual[actual] = _actual.GetValueOrDefault(actual) + weight;
            _predicted[predicted] = _predicted.GetValueOrDefault(predicted) + weight;
        }

        _nameOf = nameOf;
        _classes = [.. _actual.Keys.Union(_predicted.Keys).Order().OrderByDescending(_actual.GetValueOrDefault)];
        _shown = Commonest(MostClasses);
    }

    private string Cut =>
        _classes.Length > _shown.Length ? $" The {_shown.Length} commonest of {_classes.Length:N0} classes." : "";

    public int[] Commonest(int count) => [.. _classes.Take(count).Order()];

    public XElement Matrix(string title, string caption)
    {
        XElement Heading(int index, string scope) =>
            Tag("th", Set("scope", scope), Set("title", _nameOf(index)), Shorten(_nameOf(index), 20));

        XElement table = Tag(
            "table",
            Set("class", "matrix"),
            Tag("tr", Tag("td"), Tag("th", Set("scope", "col"), Set("colspan", _shown.Length), "predicted")),
            Tag("tr", Tag("th", "actual"), _shown.Select(index => Heading(index, "col"))),
            _shown.Select(actual => Tag(
                "tr", Heading(actual, "row"), _shown.Select(predicted => Shaded(actual, predicted)))));
        return Fit(Figure(title, table, $"{caption} Percentages are of the actual class.{Cut}"));
    }

    public XElement Table() => Fit(Figure(
        "Each class",
        Html.Table(["Class", "Rows", "Precision", "Recall", "F1"], _shown.Select(index =>
        {
            double right = Cell(index, index);
            (double actual, double predicted) = (_actual.GetValueOrDefault(index), _predicted.GetValueOrDefault(index));
            return new[]
            {
                Shorten(_nameOf(index), 40),
                Number(actual),
                Percent(right / predicted),
                Percent(right / actual),
                Percent(2 * right / (actual + predicted)),
            };
        })),
        $"Precision is the share of predictions that are right, and recall the share of rows that are found.{Cut}"));

    private XElement Fit(XElement figure) => _shown.Length > MostInHalfWidth ? figure.Wide() : figure;

    private double Cell(int actual, int predicted) => _cells.GetValueOrDefault((actual, predicted));

    private XElement Shaded(int actual, int predicted)
    {
        double weight = Cell(actual, predicted);
        double share = weight / _actual.GetValueOrDefault(actual);

        // The root lets rare mistakes show, and the factor keeps the text readable.
        string fill = (actual == predicted ? Colors.Blue : Colors.Orange).Tint(0.6 * Math.Sqrt(share));
        return Tag(
            "td", Set("style", $"background:{fill}"), Number(weight), weight > 0 ? Tag("small", Percent(share)) : null);
    }
}
