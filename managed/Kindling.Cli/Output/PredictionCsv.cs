using System.Globalization;
using Kindling.Data;

namespace Kindling.Cli.Output;

/// <summary>Writes predictions as CSV: a header, and a line for each row.</summary>
/// <param name="model">The model that predicts.</param>
/// <param name="options">What it predicts.</param>
/// <param name="asClasses">Whether margins are written as the classes that they choose.</param>
internal sealed class PredictionCsv(Booster model, PredictionOptions options, bool asClasses)
{
    // Finding a repeated name keeps them all in memory.
    private const int MostComparedNames = 1 << 20;

    private readonly string[]? _classes = model.ClassNames?.Select(Csv.Field).ToArray();

    /// <summary>
    /// Whether each value is the number of a class that is itself a number, and so would be taken for it.
    /// </summary>
    private readonly bool _valuesAreClasses = options.Kind == PredictionKind.Value
        && model.Objective.Facts().PredictsClass
        && model.ClassNames?.All(name => ValueText.Parse(name, ColumnType.Number) is not null) == true;

    /// <summary>Names the class whose probability a lone value is, unless that goes without saying.</summary>
    private string ValueName =>
        model is { ClassNames: [_, string positive] classes, OutputCount: 1 } && model.Objective.IsBinary()
        && !_valuesAreClasses && !(BooleanWords.AreOpposites(classes) && BooleanWords.ParseWordOrBit(positive) == true)
            ? $"prediction_{positive}"
            : "prediction";

    /// <summary>What each output stands for: a class, a target, or else its number.</summary>
    private IEnumerable<string> Outputs =>
        (model.Objective.IsMulticlass() ? model.ClassNames : model.LabelNames) is { } names
        && names.Count == model.OutputCount
            ? names
            : Enumerable.Range(0, model.OutputCount).Select(output => $"{output}");

    /// <summary>Whether a file starts with a model's header for margins, classes or SHAP values.</summary>
    public static bool HasHeaderOf(Booster model, Stream file)
    {
        bool Has(PredictionKind kind, bool asClasses = false)
        {
            file.Position = 0;
            var text = new StreamReader(file);

            // Only values and leaves need the width. The names stop at the first difference, as they may be billions.
            IEnumerable<string> names = new PredictionCsv(model, new() { Kind = kind }, asClasses).Header(width: 0);
            return Distinguish(names).SelectMany((name, column) => (column == 0 ? "" : ",") + Csv.Field(name))
                .All(letter => text.Read() == letter) && text.Read() is '\n' or '\r';
        }

        return Has(PredictionKind.Margin) || Has(PredictionKind.Contributions) || Has(PredictionKind.Interactions)
            || (model.Objective.IsClassifier() && Has(PredictionKind.Margin, asClasses: true));
    }

    public void Write(DMatrix data, TextWriter output, CancellationToken cancellationToken)
    {
        int width = checked((int)model.GetPredictionWidth(options));
        using IEnumerator<float[]> batches = model.PredictBatches(data, options).GetEnumerator();

        // Most bad data fails here, before anything is written.
        bool more = batches.MoveNext();
        WriteHeader(width, output, cancellationToken);
        for (; more; more = batches.MoveNext())
        {
            for (int start = 0; start < batches.Current.Length; start += width)
            {
                cancellationToken.ThrowIfCancellationRequested();
                WriteRow(batches.Current.AsSpan(start, width), output);
            }

            // The reader may have seen enough, and only a write shows that.
            output.Flush();
        }

        output.Flush();
    }

    /// <summary>Adds underscores to each name that has come before.</summary>
    private static IEnumerable<string> Distinguish(IEnumerable<string> names)
    {
        HashSet<string> taken = [];
        foreach (string name in names)
        {
            string distinct = name;
            while (!taken.Add(distinct))
            {
                distinct += "_";
            }

            yield return distinct;
        }
    }

    private void WriteHeader(int width, TextWriter output, CancellationToken cancellationToken)
    {
        // Joining can repeat a name too: a*b with c, and a with b*c.
        IEnumerable<string> names = width <= MostComparedNames ? Distinguish(Header(width)) : Header(width);
        foreach ((int column, string name) in names.Index())
        {
            cancellationToken.ThrowIfCancellationRequested();
            output.Write(column == 0 ? "" : ",");
            output.Write(Csv.Field(name));
        }

        output.WriteLine();
    }

    private IEnumerable<string> Header(int width)
    {
        string bias = Distinguish([.. model.FeatureNames ?? [], "bias"]).Last();
        IEnumerable<string> terms = model.NamesOfFeatures().Append(bias);
        return options.Kind switch
        {
            _ when asClasses => model.Objective.IsMulticlass() ? ["class"] : ForEachOutput("class"),
            PredictionKind.Value => width == 1 ? [ValueName] : ForEachOutput("prediction"),
            PredictionKind.Margin => ForEachOutput("margin"),
            PredictionKind.Leaf => Enumerable.Range(FirstTree(), width).Select(tree => $"tree_{tree}"),
            PredictionKind.Contributions => ForEachOutput(terms),
            _ => ForEachOutput(terms.SelectMany(first => terms.Select(second => $"{first}*{second}"))),
        };
    }

    private IEnumerable<string> ForEachOutput(params IEnumerable<string> names) =>
        model.OutputCount == 1 ? names : Outputs.SelectMany(output => names.Select(name => $"{name}_{output}"));

    private int FirstTree() => options.Rounds is { Start.Value: > 0 and int first }
        ? (int)model.GetPredictionWidth(options with { Rounds = ..first })
        : 0;

    private void WriteRow(ReadOnlySpan<float> values, TextWriter output)
    {
        if (asClasses && model.Objective.IsMulticlass())
        {
            int best = 0;
            for (int index = 1; index < values.Length; index++)
            {
                best = values[index] > values[best] ? index : best;
            }

            output.WriteLine(ClassName(best));
            return;
        }

        Span<char> digits = stackalloc char[32];
        for (int index = 0; index < values.Length; index++)
        {
            output.Write(index == 0 ? "" : ",");
            if (asClasses)
            {
                output.Write(ClassName(values[index] > 0 ? 1 : 0));
            }
            else if (_valuesAreClasses)
            {
                output.Write(ClassName((int)values[index]));
            }
            else
            {
                values[index].TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
                output.Write(digits[..length]);
            }
        }

        output.WriteLine();
    }

    private string ClassName(int index) => _classes?.ElementAtOrDefault(index) ?? $"{index}";
}
