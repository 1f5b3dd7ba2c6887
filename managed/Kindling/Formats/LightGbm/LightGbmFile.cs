using System.Text;
using Kindling.Models;

namespace Kindling.Formats.LightGbm;

/// <summary>The parts of the text that LightGBM's <c>save_model</c> writes.</summary>
internal sealed class LightGbmFile
{
    private readonly HashSet<string> _namesWithImportance = [];
    private ReadOnlyMemory<byte> _rest;
    private bool _hasParameters;

    public LightGbmFile(ReadOnlyMemory<byte> text)
    {
        _rest = text;
        ReadSection(Header, "its header");
        CheckVersion();
        int featureCount = FeatureCount;
        ReadOnlyMemory<byte> heading;
        while ((heading = NextLine()).Span.StartsWith("Tree="u8))
        {
            string place = $"tree {Trees.Count}";
            var section = new Section(place);
            ReadSection(section, place);
            Trees.Add(new LightGbmTree(section, featureCount));
        }

        // The sizes themselves are of no use once an editor or Git has changed the line endings.
        if (Header.Has("tree_sizes") && Header.Words("tree_sizes").Length is int listed && listed != Trees.Count)
        {
            throw Header.Error("tree_sizes", $"lists {listed} trees, but the file has {Trees.Count}");
        }

        // Release 2.2 added "end of trees" and the parameters. An earlier model ends with its importances, also once a
        // later release has saved it again, and is then known by its lack of the leaves' weights.
        bool predatesParameters = !heading.Span.SequenceEqual(EndOfTrees)
            || (Header.Text("version") != "v2" && !Trees.Any(tree => tree.HasLeafWeights));
        ReadTrailer();
        HasEnding = _hasParameters || PandasCategorical is not null || (predatesParameters && HasAllImportances());
    }

    public Section Header { get; } = new("the header");

    public List<LightGbmTree> Trees { get; } = [];

    /// <summary>The parameters of training, of which an old file has none.</summary>
    public Section Parameters { get; } = new("the parameters");

    /// <summary>The JSON that the Python package adds, or null.</summary>
    public ReadOnlyMemory<byte>? PandasCategorical { get; private set; }

    /// <summary>Whether the file stops where a whole one can. No mark is common to all their ends.</summary>
    public bool HasEnding { get; }

    public int FeatureCount => Header.Integer("max_feature_idx", 0, ModelLimits.Features - 1) + 1;

    private static ReadOnlySpan<byte> PandasPrefix => "pandas_categorical:"u8;

    private static ReadOnlySpan<byte> ParserStart => "parser:"u8;

    private static ReadOnlySpan<byte> EndOfTrees => "end of trees"u8;

    private static ModelFormatException CutShort(string place) => new($"The LightGBM model is cut short in {place}.");

    // Before "end of trees" was added, the importances followed the last tree.
    private static bool EndsSection(ReadOnlySpan<byte> line) =>
        line.StartsWith("Tree="u8) || line.SequenceEqual(EndOfTrees) || line.SequenceEqual("feature importances:"u8);

    private void CheckVersion()
    {
        if (Header.Text("version") is not ("v2" or "v3" or "v4"))
        {
            throw Header.Error("version", $"is '{Field.Excerpt(Header.Text("version"))}', not v2, v3 or v4");
        }
    }

    /// <summary>Reads up to the line that starts the next section, which it leaves unread.</summary>
    private void ReadSection(Section section, string place)
    {
        while (true)
        {
            ReadOnlyMemory<byte> before = _rest;
            ReadOnlyMemory<byte> line = NextLine();
            if (EndsSection(line.Span))
            {
                _rest = before;
                return;
            }

            section.Add(_rest.IsEmpty ? throw CutShort(place) : line, '=');
        }
    }

    // The importances come first. The parameters, a parser's settings and pandas' categories may follow, in that order.
    private void ReadTrailer()
    {
        while (NextLine() is { IsEmpty: false } line)
        {
            if (line.Span.SequenceEqual("parameters:"u8))
            {
                ReadParameters();
                _hasParameters = true;
            }
            else if (line.Span.SequenceEqual(ParserStart))
            {
                SkipParser();
            }
            else if (PandasPrefix.StartsWith(line.Span) || ParserStart.StartsWith(line.Span))
            {
                throw CutShort("its last line");
            }
            else if (line.Span.StartsWith(PandasPrefix))
            {
                PandasCategorical = line[PandasPrefix.Length..];
            }
            else if (line.Span.LastIndexOf((byte)'=') is > 0 and int end && !_rest.IsEmpty)
            {
                _namesWithImportance.Add(Encoding.UTF8.GetString(line.Span[..end]));
            }
        }
    }

    private void ReadParameters()
    {
        while (NextLineBefore("end of parameters"u8, "its parameters") is { IsEmpty: false } line)
        {
            if (line.Span is [(byte)'[', .., (byte)']'])
            {
                Parameters.Add(line[1..^1], ':');
            }
        }
    }

    private void SkipParser()
    {
        while (!NextLineBefore("end of parser"u8, "its parser").IsEmpty)
        {
        }
    }

    // The list has every feature that a split gained by.
    private bool HasAllImportances()
    {
        string[] names = Header.Words("feature_names", FeatureCount);
        return Trees.SelectMany(tree => tree.Features.Where((_, split) => tree.Gains[split] > 0))
            .All(feature => _namesWithImportance.Contains(names[feature]));
    }

    /// <summary>The next line of a part, or an empty one once the part has ended.</summary>
    private ReadOnlyMemory<byte> NextLineBefore(ReadOnlySpan<byte> end, string place)
    {
        ReadOnlyMemory<byte> line = NextLine();
        return line.IsEmpty ? throw CutShort(place) : line.Span.SequenceEqual(end) ? default : line;
    }

    /// <summary>The next line that is not empty, or an empty one at the end of the file.</summary>
    private ReadOnlyMemory<byte> NextLine()
    {
        _rest = _rest.TrimStart("\r\n"u8);
        ReadOnlyMemory<byte> line = _rest.Span.IndexOfAny("\r\n"u8) is >= 0 and int end ? _rest[..end] : _rest;
        _rest = _rest[line.Length..];
        return line;
    }
}
