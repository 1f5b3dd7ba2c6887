using Kindling.Models;

namespace Kindling.Formats.XGBoost;

/// <summary>The <c>objective</c> of a model file: its name, and a group of parameters that depends on it.</summary>
internal static class ObjectiveSection
{
    // XGBoost's mark for a number of pairs that was left to its default.
    private const long UnsetPairs = uint.MaxValue;

    public static ObjectiveSettings Read(Field objective, Field learnerParameters)
    {
        Field name = objective["name"];
        Field classes = learnerParameters["num_class"];
        var settings = new ObjectiveSettings
        {
            Kind = ObjectiveTable.Find(name.Text) ?? throw Unknown(name),
            TargetCount = learnerParameters.Find("num_target")?.ParseCount(1, ModelLimits.Outputs) ?? 1,
        };
        int classCount = classes.ParseCount(settings.IsMulticlass ? 1 : 0, ModelLimits.Outputs);
        if (classCount > 1 && settings.TargetCount > 1)
        {
            throw classes.Error("and num_target are both above one");
        }

        // A model trained with a custom loss has classes but keeps the default objective, which sees them as targets.
        settings = settings.IsMulticlass
            ? settings with { ClassCount = classCount }
            : settings with { TargetCount = Math.Max(classCount, settings.TargetCount) };
        Field? group = GroupName(settings.Kind) is not string groupName ? null
            : settings.Kind is Objective.QuantileError or Objective.ExpectileError ? objective[groupName]
            : objective.Find(groupName);
        return group is null ? settings : ReadGroup(group, settings);
    }

    public static void Write(DocumentWriter writer, ObjectiveSettings settings)
    {
        if (settings.Kind.IsRanking())
        {
            // XGBoost 1.7 demands this group, and later releases pass over it.
            writer.Object("lambda_rank_param", () =>
            {
                writer.Parameter("fix_list_weight", 0);
                writer.Parameter("num_pairsample", 1);
            });
        }

        writer.Text("name", settings.Kind.ToXGBoostName());
        if (GroupName(settings.Kind) is string group)
        {
            writer.Object(group, () => WriteGroup(writer, settings));
        }
    }

    private static string? GroupName(Objective kind) => kind.Facts().Parameters?.Name;

    private static string AlphaName(Objective kind) => kind.Facts().Alphas!.Name;

    private static ObjectiveSettings ReadGroup(Field group, ObjectiveSettings settings)
    {
        switch (settings.Kind)
        {
            case Objective.PseudoHuberError:
                return settings with { HuberSlope = group["huber_slope"].ParseFloat() };
            case Objective.QuantileError or Objective.ExpectileError:
                Field list = group[AlphaName(settings.Kind)];
                float[] alphas = list.ParseFloats();
                list.CheckCount(alphas.Length, settings.OutputCount);
                return settings with { Alphas = alphas };
            case Objective.Tweedie:
                return settings with { TweedieVariancePower = group["tweedie_variance_power"].ParseFloat() };
            case Objective.Poisson:
                return settings with { PoissonMaxDeltaStep = group["max_delta_step"].ParseFloat() };
            case Objective.Softmax or Objective.Softprob:
                return settings;
            case Objective.SurvivalAft:
                Field distribution = group["aft_loss_distribution"];
                return settings with
                {
                    AftDistribution = ReadChoice(distribution, BoosterParameters.AftDistribution),
                    AftScale = group["aft_loss_distribution_scale"].ParseFloat(),
                };
            case var kind when kind.IsRanking():
                return ReadRanking(group, settings);
            default:
                return settings with { ScalePositiveWeight = group["scale_pos_weight"].ParseFloat() };
        }
    }

    private static ObjectiveSettings ReadRanking(Field group, ObjectiveSettings settings)
    {
        Field name = group["lambdarank_pair_method"];
        PairMethod method = ReadChoice(name, BoosterParameters.PairMethod);
        long pairs = group["lambdarank_num_pair_per_sample"].ParseInteger(1, UnsetPairs);
        return settings with
        {
            PairMethod = method,
            PairsPerSample =
                pairs == UnsetPairs ? ObjectiveSettings.DefaultPairsPerSample(method) : int.CreateSaturating(pairs),
            NormalizeLambdas = group.Find("lambdarank_normalization")?.ParseFlag() ?? true,
            NormalizeScores = group.Find("lambdarank_score_normalization")?.ParseFlag() ?? true,
            ExponentialGain = group.Find("ndcg_exp_gain")?.ParseFlag() ?? true,
        };
    }

    private static void WriteGroup(DocumentWriter writer, ObjectiveSettings settings)
    {
        switch (settings.Kind)
        {
            case Objective.PseudoHuberError:
                writer.Parameter("huber_slope", settings.HuberSlope);
                break;
            case Objective.QuantileError or Objective.ExpectileError:
                writer.Parameter(AlphaName(settings.Kind), settings.Alphas!);
                break;
            case Objective.Tweedie:
                writer.Parameter("tweedie_variance_power", settings.TweedieVariancePower);
                break;
            case Objective.Poisson:
                writer.Parameter("max_delta_step", settings.PoissonMaxDeltaStep);
                break;
            case Objective.Softmax or Objective.Softprob:
                writer.Parameter("num_class", settings.ClassCount);
                break;
            case Objective.SurvivalAft:
                WriteChoice(writer, BoosterParameters.AftDistribution, settings.AftDistribution);
                writer.Parameter("aft_loss_distribution_scale", settings.AftScale);
                break;
            case var kind when kind.IsRanking():
                writer.Parameter("lambdarank_normalization", settings.NormalizeLambdas);
                writer.Parameter("lambdarank_num_pair_per_sample", settings.PairsPerSample);
                WriteChoice(writer, BoosterParameters.PairMethod, settings.PairMethod);
                writer.Parameter("lambdarank_score_normalization", settings.NormalizeScores);
                writer.Parameter("ndcg_exp_gain", settings.ExponentialGain);
                break;
            default:
                writer.Parameter("scale_pos_weight", settings.ScalePositiveWeight);
                break;
        }
    }

    private static T ReadChoice<T>(Field name, Parameter<T> parameter) =>
        parameter.Syntax.TryParse(name.Text, out T value) ? value : throw Unknown(name);

    private static void WriteChoice<T>(DocumentWriter writer, Parameter<T> parameter, T value) =>
        writer.Text(parameter.Name, parameter.Syntax.Format(value));

    private static ModelFormatException Unknown(Field name) =>
        name.Error($"is '{Field.Excerpt(name.Text)}', which Kindling does not know");
}
