using System.Runtime.InteropServices;
using Kindling.Cli.Output;
using Kindling.Data;
using Kindling.Distributed;

namespace Kindling.Cli.Inputs;

/// <summary>
/// The columns of a file that a layout names, or a worker's share of their rows, and the way from them to a
/// <see cref="DMatrix"/>.
/// </summary>
internal sealed class Input
{
    // Far more than any objective takes as classes.
    private const int MostDistinct = 1 << 17;

    private readonly FileTable _table;
    private readonly Worker? _worker;

    public Input(DataFile file, Layout layout, CancellationToken cancellationToken, Worker? worker = null)
    {
        ColumnRequest[] requests = Roles.WithSentinels([.. layout.Features, .. layout.Others], layout.Sentinels);
        if (requests.GroupBy(request => request.Name).FirstOrDefault(uses => uses.Count() > 1) is { } uses
            && file.ColumnNames.Count(name => name == uses.Key) == 1)
        {
            throw new UsageException($"the column '{uses.Key}' is named twice; it can play only one part.");
        }

        (Path, _worker) = (file.Path, worker);
        _table = file.Read(requests, worker, layout.Group, cancellationToken);
        FeatureCount = file.IsSparse ? _table.SparseWidth : layout.Features.Count;
        if (layout.Labels.Count > 0 && WholeRowCount == 0)
        {
            throw new UsageException(
                $"{Path}: there are no rows{(file.Options.SkipUnlabelled ? " with a label" : "")}.");
        }
    }

    public string Path { get; }

    public int FeatureCount { get; }

    public long RowCount => _table.RowCount;

    /// <summary>The rows of all workers.</summary>
    public long WholeRowCount => _table.WholeRowCount;

    public ColumnValues this[string column] => new(_table, column);

    /// <summary>Reads a file for a model, and warns of categories that the model never saw.</summary>
    public static DMatrix Load(
        DataFile file, Layout layout, Terminal terminal, CancellationToken cancellationToken, out Input input)
    {
        input = new Input(file, layout, cancellationToken);
        input.WarnOfUnseen(layout, terminal);
        return input.ToMatrix(layout);
    }

    /// <summary>
    /// The distinct numbers of some columns, in the rows of all workers, ascending. Of very many, it keeps the least,
    /// the greatest and a fraction if there is one, and leaves out others.
    /// </summary>
    public double[] Distinct(IEnumerable<ColumnValues> columns)
    {
        HashSet<double> found = [];
        (double least, double greatest, double fraction) = (double.NaN, double.NaN, double.NaN);
        foreach (double number in columns.SelectMany(column => column.Numbers))
        {
            (least, greatest) = (double.MinNumber(least, number), double.MaxNumber(greatest, number));
            fraction = double.IsInteger(number) ? fraction : number;
            if (found.Count < MostDistinct)
            {
                found.Add(number);
            }
        }

        double[] own = [.. found, least, greatest, fraction];
        IEnumerable<double> all = _worker?.Allgather(MemoryMarshal.AsBytes(own.AsSpan()))
            .SelectMany(bytes => MemoryMarshal.Cast<byte, double>(bytes.AsSpan()).ToArray()) ?? own;
        return [.. all.Where(number => !double.IsNaN(number)).Distinct().Order()];
    }

    /// <summary>Makes the matrix, turning labels into classes and text into codes where the layout says so.</summary>
    public DMatrix ToMatrix(Layout layout)
    {
        Dictionary<string, Func<double, double>> conversions = [];
        foreach (string name in layout.Codes)
        {
            if (this[name].Categories?.Select(ColumnValues.Parse).ToArray() is { } codes)
            {
                conversions[name] = place => codes[(int)place];
            }
        }

        if (layout.Classes is not null)
        {
            conversions[layout.Labels[0]] = ClassOf(this[layout.Labels[0]], layout.Classes);
        }

        return Blame(() => _table.Recode(conversions).ToMatrix(layout.Parts, layout.Classes, layout.FeatureCount));
    }

    /// <summary>Does something with this data, and gives any fault in it by its line in the file.</summary>
    public TResult Blame<TResult>(Func<TResult> work)
    {
        try
        {
            return work();
        }
        catch (DataValidationException error)
        {
            throw Error(error);
        }
    }

    public UsageException Error(DataValidationException error) => Error(error.Row, error.Column, error.Reason);

    public UsageException Error(long? row, string? column, string cause) => new($"{Place(row, column)}: {cause}");

    /// <summary>Warns of categories that are not among those that training saw.</summary>
    public void WarnOfUnseen(Layout layout, Terminal terminal)
    {
        foreach (ColumnRequest feature in layout.Features.Where(feature => feature.Known is not null))
        {
            ColumnValues column = this[feature.Name];
            Dictionary<string, int> known = feature.KnownCodes();
            double[] unseen =
                [.. column.Categories!.Index().Where(name => !known.ContainsKey(name.Item)).Select(name => name.Index)];
            if (unseen.Length > 0)
            {
                (long? row, string text) = column.First(unseen);
                string others = unseen.Length > 1 ? $" or {Wording.Count(unseen.Length - 1, "other value")} here" : "";
                terminal.Warn(
                    $"{Place(row, column.Name)}: training never saw '{text}'{others}; such values count as missing.");
            }
        }
    }

    /// <summary>
    /// A label is the class that is spelled as it is, or else in another letter case, or is its number.
    /// </summary>
    private Func<double, double> ClassOf(ColumnValues labels, IReadOnlyList<string> classes)
    {
        ILookup<string, int> bySpelling =
            classes.Index().ToLookup(entry => entry.Item, entry => entry.Index, StringComparer.OrdinalIgnoreCase);
        ILookup<double, int> byNumber =
            classes.Index().ToLookup(entry => ColumnValues.Parse(entry.Item), entry => entry.Index);
        Dictionary<double, int> found = labels.Numbers.Distinct().ToDictionary(label => label, label =>
        {
            string text = labels.Spell(label);
            double number = ColumnValues.Parse(text);
            return bySpelling[text].OrderBy(place => classes[place] != text)
                .Concat(double.IsNaN(number) ? [] : byNumber[number])
                .FirstOrDefault(-1);
        });
        if (found.ContainsValue(-1))
        {
            (long? row, string text) = labels.First([.. found.Keys.Where(label => found[label] < 0)]);
            throw Error(row, labels.Name, $"'{text}' is not one of the classes, which are {Wording.List(classes)}.");
        }

        return label => found[label];
    }

    private string Place(long? row, string? column) =>
        Phrases.InColumn(row is null ? Path : _table.PlaceOf(row.Value), column);
}
