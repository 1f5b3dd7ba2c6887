using Kindling.Models;

namespace Kindling.Formats.LightGbm;

/// <summary>The parts of the text that LightGBM's <c>save_model</c> writes.</summary>
internal sealed class LightGbmFile
{
    private ReadOnlyMemory<byte> _rest;

    public LightGbmFile(ReadOnlyMemory<byte> text)
    {
        _rest = text;
        ReadSection(Header, "its header");
        CheckVersion();
        int featureCount = FeatureCount;
        while (NextLine().Span.StartsWith("Tree="u8))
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

        ReadTrailer();
    }

    public Section Header { get; } = new("the header");

    public List<LightGbmTree> Trees { get; } = [];

    /// <summary>The parameters of training, of which an old file has none.</summary>
    public Section Parameters { get; } = new("the parameters");

    /// <summary>The JSON that the Python package adds, or null.</summary>
    public ReadOnlyMemory<byte>? PandasCategorical { get; private set; }

    public int FeatureCount => Header.Integer("max_feature_idx", 0, ModelLimits.Features - 1) + 1;

    private static ReadOnlySpan<byte> PandasPrefix => "pandas_categorical:"u8;

    private static ModelFormatException CutShort(string place) => new($"The LightGBM model is cut short in {place}.");

    // Before "end of trees" was added, the importances followed the last tree.
    private static bool EndsSection(ReadOnlySpan<byte> line) =>
        line.StartsWith("Tree="u8) || line.SequenceEqual("end of trees"u8)
        || line.SequenceEqual("feature importances:"u8);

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

    private void ReadTrailer()
    {
        bool inParameters = false;
        while (NextLine() is { IsEmpty: false } line)
        {
            if (inParameters && line.Span is [(byte)'[', .., (byte)']'])
            {
                Parameters.Add(line[1..^1], ':');
            }
            else if (line.Span.SequenceEqual(inParameters ? "end of parameters"u8 : "parameters:"u8))
            {
                inParameters = !inParameters;
            }
            else if (PandasPrefix.StartsWith(line.Span))
            {
                throw CutShort("its last line");
            }
            else if (line.Span.StartsWith(PandasPrefix))
            {
                PandasCategorical = line[PandasPrefix.Length..];
            }
        }

        // The names of the categories would have followed.
        if (inParameters)
        {
            throw CutShort("its parameters");
        }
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
