using Kindling.Data;
using Kindling.Models;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>A view's label. A key stands for its value, since its number says only when that first came.</summary>
internal sealed class LabelColumn
{
    private readonly DataViewSchema.Column _column;

    // For ranking on a key with values, the grade of each key.
    private readonly float[]? _grades;

    public LabelColumn(DataViewSchema.Column column, ModelTask task)
    {
        _column = column;
        KeyValues? values = KeyValues.Of(column);
        if (task is ModelTask.MulticlassClassification)
        {
            (ClassCount, Classes) = (checked((int)((KeyDataViewType)column.Type).Count), values);
            ClassNames = values is { AreDistinct: true } ? values.Names : null;
        }
        else if (task is ModelTask.BinaryClassification)
        {
            ClassNames = ["false", "true"];
        }
        else if (values is not null)
        {
            _grades = Array.ConvertAll(values.Names, GradeOf);
        }
    }

    /// <summary>For multiclass, the size of the key. Some classes may have no rows.</summary>
    public int ClassCount { get; }

    /// <summary>For multiclass, the key's values.</summary>
    public KeyValues? Classes { get; }

    /// <summary>What each label stands for, if it is a class with a name.</summary>
    public string[]? ClassNames { get; }

    /// <summary>Gives the label of the current row, or NaN if it is missing.</summary>
    public Func<float> Reader(DataViewRow row)
    {
        switch (_column.Type)
        {
            case KeyDataViewType:
                Func<long?> readKey = row.KeyReader(_column);
                return () => readKey() is long key ? _grades?[key] ?? key : float.NaN;
            case BooleanDataViewType:
                Func<bool> readFlag = row.Reader<bool>(_column);
                return () => readFlag() ? 1 : 0;
            default:
                return row.Reader<float>(_column);
        }
    }

    /// <summary>Says what labels from <see cref="Reader"/> are, so that they find a model's classes by name.</summary>
    public Targets Describe(Targets targets)
    {
        bool isBoolean = _column.Type is BooleanDataViewType;
        ColumnSchema label = TargetSchema.Column(ColumnRole.Label, _column.Name) with
        {
            Type = isBoolean ? ColumnType.Boolean : Classes is { AreText: true } ? ColumnType.Text : ColumnType.Number,
        };
        return targets with
        {
            Schema = targets.Schema with { Labels = [label], Classes = ClassNames },
            IsFromTable = ClassNames is not null,
            HasTextLabels = ClassNames is not null && !isBoolean,
        };
    }

    /// <summary>A multiclass model's output for each key, or null if they are in the same order.</summary>
    /// <exception cref="DataValidationException">The keys are not the model's classes.</exception>
    public int[]? FindOutputs(Model model)
    {
        if (Classes is null || ClassNames is null)
        {
            return null;
        }

        int[] inOrder = [.. Enumerable.Range(0, model.OutputCount)];
        int[] outputs = EncodeKeys(model);
        if (!outputs.Order().SequenceEqual(inOrder))
        {
            string[] known = model.Schema.Targets.Classes ?? [.. inOrder.Select(output => ValueText.Spell(output))];
            throw new DataValidationException(
                $"Its classes are {Phrases.List(ClassNames)}, but the model's are {Phrases.List(known)}. "
                + "Prepare the rows with the transforms that were fitted for that model.",
                column: _column.Name);
        }

        return outputs.SequenceEqual(inOrder) ? null : outputs;
    }

    /// <summary>The model's class for each key, or none at all if some key has no class.</summary>
    private int[] EncodeKeys(Model model)
    {
        float[] keys = [.. Enumerable.Range(0, ClassCount)];
        try
        {
            Targets rowForEachKey = Describe(new Targets(ClassCount, keys, [], [], []));
            Targets encoded = LabelEncoder.Encode(rowForEachKey, model.Schema.Targets.Classes, model.Objective);
            return Array.ConvertAll(encoded.Labels, label => (int)label);
        }
        catch (DataValidationException)
        {
            return []; // The error names a row, but these are none of the user's.
        }
    }

    private float GradeOf(string value) =>
        (float?)(ValueText.Parse(value, ColumnType.Number) ?? ValueText.Parse(value, ColumnType.Boolean))
        ?? throw new DataValidationException(
            $"Its key has the value '{value}', but ranking needs grades that are numbers. "
            + "The transform MapValue gives each word its grade.",
            column: _column.Name);
}
