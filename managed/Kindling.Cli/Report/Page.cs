using System.Text;
using System.Xml;
using System.Xml.Linq;
using Kindling.Cli.Reports.Drawing;
using static Kindling.Cli.Reports.Drawing.Html;

namespace Kindling.Cli.Reports;

/// <summary>A report as it is put together: its sections, and what it had to leave out.</summary>
internal sealed class Page(string title)
{
    // The page has no script, and a browser is told to fetch nothing for it.
    private const string Policy = "default-src 'none'; style-src 'unsafe-inline'";

    private readonly List<(string Heading, object?[] Content)> _sections = [];
    private readonly List<string> _omissions = [];

    public IReadOnlyList<string> Omissions => _omissions;

    public void Add(string heading, params object?[] content) => _sections.Add((heading, content));

    public void AddFigures(string heading, string introduction, IEnumerable<XElement> figures) =>
        Add(heading, Tag("p", introduction), Tag("div", Set("class", "figures"), figures));

    public void LeaveOut(string part, string reason) => _omissions.Add($"{part}: {reason}");

    public void Write(Stream stream)
    {
        List<(string Heading, object?[] Content)> sections = [.. _sections];
        if (_omissions.Count > 0)
        {
            sections.Add(("Left out", [Tag("ul", _omissions.Select(omission => Tag("li", omission)))]));
        }

        XElement body = Tag(
            "main",
            Tag("h1", title),
            Tag("nav", sections.Select(part => Tag("a", Set("href", $"#{Anchor(part.Heading)}"), part.Heading))),
            sections.Select(part =>
                Tag("section", Set("id", Anchor(part.Heading)), Tag("h2", part.Heading), part.Content)),
            Tag("footer", $"Made by Kindling {typeof(Page).Assembly.GetName().Version!.ToString(3)}."));
        Svg.SeparateIds(body);

        stream.Write("<!DOCTYPE html>\n"u8);
        var format = new XmlWriterSettings
        {
            OmitXmlDeclaration = true,
            Encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            NewLineChars = "\n",
        };
        using var writer = XmlWriter.Create(stream, format);
        Tag("html", Set("lang", "en"), Head(), Tag("body", body)).WriteTo(writer);
    }

    private static string Anchor(string heading) => heading.ToLowerInvariant().Replace(' ', '-');

    private XElement Head()
    {
        using var style = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("report.css")!);
        return Tag(
            "head",
            new XElement("meta", Set("charset", "utf-8")),
            new XElement("meta", Set("http-equiv", "Content-Security-Policy"), Set("content", Policy)),
            new XElement("meta", Set("name", "viewport"), Set("content", "width=device-width, initial-scale=1")),
            Tag("title", title),
            new XElement("style", style.ReadToEnd()));
    }
}
