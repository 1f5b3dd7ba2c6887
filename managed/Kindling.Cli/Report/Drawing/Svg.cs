using System.Xml.Linq;
using OxyPlot;

namespace Kindling.Cli.Reports.Drawing;

/// <summary>Turns plots into SVG that can stand inside a page.</summary>
internal static class Svg
{
    public static XElement Canvas(double width, double height, params object[] content) =>
        Html.Tag("svg", Html.Set("viewBox", $"0 0 {width} {height}"), Html.Set("role", "img"), content);

    public static XElement Render(PlotModel plot, double width, double height)
    {
        XElement drawn = XElement.Parse(SvgExporter.ExportToString(plot, width, height, isDocument: false));
        if (plot.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException($"a plot could not be drawn: {failure.Message}", failure);
        }

        foreach (XElement element in drawn.Descendants())
        {
            element.Name = element.Name.LocalName;
        }

        foreach (XElement parent in drawn.Descendants("ellipse").Select(dot => dot.Parent!).Distinct().ToList())
        {
            parent.ReplaceNodes(GroupDots(parent.Elements()));
        }

        return Canvas(width, height, drawn.Elements());
    }

    /// <summary>Every plot numbers its clipping paths from one, but the ids of a page must differ.</summary>
    public static void SeparateIds(XElement page)
    {
        foreach ((int index, XElement plot) in page.Descendants("svg").Index())
        {
            foreach (XAttribute name in plot.Descendants().Attributes().Where(attribute =>
                attribute.Name.LocalName is "id" or "clip-path"))
            {
                name.Value = name.Value.Replace("clipPath", $"plot{index}-", StringComparison.Ordinal);
            }
        }
    }

    /// <summary>Dots are most of a page's bytes, so a run of one colour shares its style.</summary>
    private static List<XElement> GroupDots(IEnumerable<XElement> shapes)
    {
        List<XElement> result = [];
        foreach (XElement shape in shapes)
        {
            if (shape.Name != "ellipse")
            {
                result.Add(shape);
                continue;
            }

            string style = (string)shape.Attribute("style")!;
            if (result is not [.., { Name.LocalName: "g" } group] || (string?)group.Attribute("style") != style)
            {
                result.Add(group = new XElement("g", Html.Set("style", style)));
            }

            XAttribute Rounded(string name, string from) =>
                new(name, Math.Round((double)shape.Attribute(from)!, digits: 1));
            group.Add(new XElement("circle", Rounded("cx", "cx"), Rounded("cy", "cy"), Rounded("r", "rx")));
        }

        return result;
    }
}
