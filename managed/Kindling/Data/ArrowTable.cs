using Apache.Arrow;
using Kindling.Data;
using Kindling.Models;

namespace Kindling;

/// <summary>Reads record batches by the parts that their columns play. The first batch decides the features.</summary>
internal sealed class ArrowTable
{
    private readonly ArrowColumns _parts;
    private readonly ArrowLayout _layout;
    private readonly (bool HoldsNames, ColumnType Type)[] _kinds;
    private readonly NameIndex _classes = new();
    private readonly NameIndex _queries = new();

    public ArrowTable(RecordBatch first, ArrowColumns parts, DMatrixOptions options)
    {
        _parts = parts;
        IEnumerable<string> all = first.Schema.FieldsList.Select(field => field.Name);
        string[] chosen = [.. parts.Features ?? all.Where(name => !parts.PlaysOtherPart(name))];
        _layout = new ArrowLayout(first, parts);
        ArrowLayout.Columns columns = _layout.ColumnsOf(first);
        string[] names = [.. chosen.SelectMany(_layout.NamesIn)];
        if (parts.Categorical.Except(names).FirstOrDefault() is { } stray)
        {
            throw new DataValidationException("It is marked as categorical, but is not a feature.", column: stray);
        }

        if (parts.Labels.Intersect(names).FirstOrDefault() is { } leak)
        {
            throw new DataValidationException("It cannot be both a label and a feature.", column: leak);
        }

        _kinds = [.. NameIndex.Distinct(names, "feature").Select(columns.KindOf)];
        HashSet<string> categorical = [.. parts.Categorical];
        ColumnSchema usual = options.UsualFeature;
        ColumnSchema[] features = [.. names.Zip(_kinds, (name, kind) => options.Describe(usual with
        {
            Name = name,
            Type = kind.Type,
            IsCategorical = kind.HoldsNames || categorical.Contains(name),
            MissingValues = kind.HoldsNames ? [] : usual.MissingValues,
        }))];
        Features = FeatureSchema.Of(features, usual);

        // A feature that the caller named is wanted, whatever it holds.
        HashSet<string> indexes = [.. parts.Indexes, .. Identifiers.DeclaredIn(first.Schema)];
        Candidates = [.. Enumerable.Range(0, parts.Features is null ? names.Length : 0).Where(feature =>
            !categorical.Contains(names[feature])
            && Identifiers.IsCandidate(features[feature], indexes.Contains(names[feature])))];

        Targets = TargetSchema.Of(parts).Select(column => options.Describe(
            column.Role == ColumnRole.Label
                ? column with { Type = columns.KindOf(column.Name!).Type }
                : column));
        HasTextLabels = parts.Labels is [string label] && columns.KindOf(label).Type == ColumnType.Text;
        SpareColumns = [.. all.Where(name => !parts.PlaysOtherPart(name))];
    }

    public FeatureSchema Features { get; }

    public TargetSchema Targets { get; }

    /// <summary>The features that may be identifiers.</summary>
    public HashSet<int> Candidates { get; }

    /// <summary>The columns that are no target, and so may be one that a model remembers.</summary>
    public string[] SpareColumns { get; }

    public bool HasTextLabels { get; }

    /// <summary>What the labels read so far stand for, if they are text, in order of appearance.</summary>
    public string[] Classes => [.. _classes.Names];

    public ColumnBlock ReadFeatures(RecordBatch batch)
    {
        ArrowLayout.Columns columns = _layout.ColumnsOf(batch);
        return new ColumnBlock(batch.Length, Features.Count, feature =>
        {
            string name = Features.NameOf(feature);
            (bool HoldsNames, ColumnType Type) kind = columns.KindOf(name);
            if (kind != _kinds[feature] && !columns.HasNoType(name))
            {
                throw !kind.HoldsNames && !_kinds[feature].HoldsNames
                    ? new DataValidationException("Its type is not the same in every batch.", column: name)
                    : Mixed(name);
            }

            // A file's reader gives dates and times as plain numbers, and says what they are.
            return columns.View(name) with { Kind = Features.DetailsOf(feature).Type };
        });
    }

    /// <summary>Reads the features, and everything else that the rows have.</summary>
    public DataBatch Read(RecordBatch batch, long firstRow)
    {
        ArrowLayout.Columns columns = _layout.ColumnsOf(batch);
        T[] Read<T>(IReadOnlyList<string?> names, string part, Func<Column, int, string, T> valueOf)
        {
            string[] present = [.. names.OfType<string>()];
            var table = new T[checked(batch.Length * present.Length)];
            for (int index = 0; index < present.Length; index++)
            {
                Column column = columns.View(present[index]);
                for (int row = 0; row < batch.Length; row++)
                {
                    table[(row * present.Length) + index] = column.IsMissing(row)
                        ? throw new DataValidationException($"The {part} is missing.", firstRow + row, present[index])
                        : valueOf(column, row, present[index]);
                }
            }

            return table;
        }

        double[] labels = Read<double>(_parts.Labels, "label", HasTextLabels ? Class : Number);
        return new DataBatch(ReadFeatures(batch), Round(labels))
        {
            UnroundedLabels = labels,
            Weights = Round(Read([_parts.Weight], "weight", Number)),
            BaseMargins = Round(Read(_parts.BaseMargins, "base margin", Number)),
            GroupIds = Read([_parts.Group], "query", Query),
        };
    }

    private static DataValidationException Mixed(string name) =>
        new("It holds text in some batches and numbers in others.", column: name);

    private static float[] Round(double[] values) => System.Array.ConvertAll(values, value => (float)value);

    // A dictionary of integers holds its numbers as names.
    private static double Number(Column column, int row, string name) =>
        column.Names is null ? column[row]
        : Syntax.TryParseNumber(column.NameAt(row)!, out long number) ? number
        : throw new DataValidationException(
            $"It must hold numbers, but holds the text '{column.NameAt(row)}'.", column: name);

    private double Class(Column column, int row, string name) =>
        column.Names is null ? throw Mixed(name) : _classes.Add(column.NameAt(row)!);

    private long Query(Column column, int row, string name) =>
        column.Names is null ? column.Key(row) : _queries.Add(column.NameAt(row)!);
}
