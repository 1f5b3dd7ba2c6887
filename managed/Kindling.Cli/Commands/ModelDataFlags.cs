using System.CommandLine;
using Kindling.Data;
using Kindling.Data.Table;

namespace Kindling.Cli.Commands;

/// <summary>The flags that name a file's columns for a model, where those are not the ones that it remembers.</summary>
/// <param name="labels">The help of <c>--label</c>, or null for a command that scores nothing.</param>
internal sealed class ModelDataFlags(string? labels)
{
    private readonly Option<string[]> _features =
        Flags.Columns("--features", "For a model whose features have no names, their columns in its order.");
    private readonly Option<string[]> _label = Flags.Columns("--label", labels ?? "");
    private readonly Option<string> _weight = Flags.Weight();
    private readonly Option<string> _group = Flags.Group();

    public Option<string[]> BaseMargin { get; } = Flags.BaseMargin();

    public Option[] All => labels is null ? [_features, BaseMargin] : [_label, _features, _weight, _group, BaseMargin];

    /// <summary>Whether the flags, the format or the model say which columns are the labels.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="file">The rows.</param>
    /// <param name="model">Its labels count only if the file has them.</param>
    public bool FindsLabels(ParseResult parsed, DataFile file, ModelSchema model) =>
        parsed.LabelsOf(_label, file) is not null
        || (model.Targets.LabelNames is { } names
            && new ColumnFinder(file.ColumnNames, model).FindAll(names) is not null);

    public FileRows Read(
        ParseResult parsed, DataFile file, ModelSchema model, ReadingPurpose purpose, CancellationToken cancellation)
    {
        string[] features = parsed.ColumnsOf(_features, file);
        if (features is not [] && model.FeatureSet.Names is not null)
        {
            throw new UsageException("the model finds its features by name, so leave out --features.");
        }

        var columns = new ArrowColumns
        {
            Features = features is [] ? null : features,
            BaseMargins = parsed.ColumnsOf(BaseMargin, file),
        };
        if (labels is not null)
        {
            columns = columns with
            {
                Labels = parsed.ColumnsOf(_label, file),
                Weight = parsed.ColumnOf(_weight, file),
                Group = parsed.ColumnOf(_group, file),
            };
        }

        FileRows rows = new MatrixRequest(file, columns).ReadFor(model, purpose, cancellation);
        UnseenValues.Check(rows);
        return rows;
    }
}
