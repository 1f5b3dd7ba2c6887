using Kindling.Models;

namespace Kindling.Formats.XGBoost;

/// <summary>
/// The <c>objective</c> of a model file: its name, and the group of parameters that the <see cref="ObjectiveTable"/>
/// gives it. Each parameter is a string, whose form depends only on its type.
/// </summary>
internal static class ObjectiveSection
{
    // XGBoost's mark for a count that was left to its default.
    private const long UnsetCount = uint.MaxValue;

    public static ObjectiveSettings Read(Field objective, Field learnerParameters)
    {
        Field name = objective["name"];
        ObjectiveFacts facts = (ObjectiveTable.Find(name.Text) ?? throw Unknown(name)).Facts();
        ObjectiveSettings settings = ReadOutputs(facts.Kind, learnerParameters);
        if (facts.Parameters is not { } expected)
        {
            return settings;
        }

        // Only quantiles and expectiles have no defaults to stand in for the group.
        Field? group = facts.Alphas is null ? objective.Find(expected.Name) : objective[expected.Name];
        if (group is null)
        {
            return settings;
        }

        foreach (Parameter member in expected.Members)
        {
            settings = ReadParameter(group, member, settings);
        }

        return settings;
    }

    public static void Write(DocumentWriter writer, ObjectiveSettings settings)
    {
        ObjectiveFacts facts = settings.Kind.Facts();
        if (facts.Task == ModelTask.Ranking)
        {
            // XGBoost 1.7 demands this group, and later releases pass over it.
            writer.Object("lambda_rank_param", () =>
            {
                writer.Parameter("fix_list_weight", 0);
                writer.Parameter("num_pairsample", 1);
            });
        }

        writer.Text("name", facts.Name);
        if (facts.Parameters is { } group)
        {
            writer.Object(group.Name, () =>
                Array.ForEach(group.Members, member => writer.Text(member.Name, TextOf(member, settings))));
        }
    }

    /// <summary>A parameter as the file holds it, with the precision of a float.</summary>
    public static string TextOf(Parameter parameter, ObjectiveSettings settings)
    {
        static string Number(double value) => JsonText.Number((float)value);

        ParameterValues values = settings.Resolved;
        return parameter switch
        {
            Parameter<double> number => Number(values.Get(number)),
            Parameter<double?> number => Number(values.Get(number)!.Value),
            Parameter<IReadOnlyList<double>> list => $"[{string.Join(',', values.Get(list).Select(Number))}]",
            Parameter<bool> flag => values.Get(flag) ? "1" : "0",
            _ => parameter.Format(values),
        };
    }

    private static ObjectiveSettings ReadOutputs(Objective kind, Field learnerParameters)
    {
        Field classField = learnerParameters["num_class"];
        int targets = learnerParameters.Find("num_target")?.ParseCount(1, ModelLimits.Outputs) ?? 1;
        int classes = classField.ParseCount(kind.IsMulticlass() ? 1 : 0, ModelLimits.Outputs);
        if (classes > 1 && targets > 1)
        {
            throw classField.Error("and num_target are both above one");
        }

        // A model trained with a custom loss has classes but keeps the default objective, which sees them as targets.
        return kind.IsMulticlass()
            ? new ObjectiveSettings { Kind = kind, ClassCount = classes, TargetCount = targets }
            : new ObjectiveSettings { Kind = kind, TargetCount = Math.Max(classes, targets) };
    }

    private static ObjectiveSettings ReadParameter(Field group, Parameter parameter, ObjectiveSettings settings)
    {
        // The learner's own count of classes is the one that XGBoost predicts by, and older releases lack some flags.
        if (parameter == BoosterParameters.ClassCount
            || (parameter is Parameter<bool> && group.Find(parameter.Name) is null))
        {
            return settings;
        }

        Field field = group[parameter.Name];
        return parameter switch
        {
            Parameter<double> number => settings.With(number, Syntax.Widen(field.ParseFloat())),
            Parameter<double?> number => settings.With(number, Syntax.Widen(field.ParseFloat())),
            Parameter<IReadOnlyList<double>> list => settings.With(list, ReadForEachOutput(field, settings)),
            Parameter<bool> flag => settings.With(flag, field.ParseFlag()),
            Parameter<int?> count => settings.With(count, ReadOptionalCount(field)),
            _ => settings with
            {
                Parameters = parameter.TryParse(settings.Parameters, field.Text) ?? throw Unknown(field),
            },
        };
    }

    private static double[] ReadForEachOutput(Field list, ObjectiveSettings settings)
    {
        float[] values = list.ParseFloats();
        list.CheckCount(values.Length, settings.OutputCount);
        return Array.ConvertAll(values, Syntax.Widen);
    }

    private static int? ReadOptionalCount(Field field)
    {
        long count = field.ParseInteger(1, UnsetCount);
        return count == UnsetCount ? null : int.CreateSaturating(count);
    }

    private static ModelFormatException Unknown(Field name) =>
        name.Error($"is '{Field.Excerpt(name.Text)}', which Kindling does not know");
}
