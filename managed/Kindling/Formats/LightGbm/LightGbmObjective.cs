using System.Globalization;
using Kindling.Models;

namespace Kindling.Formats.LightGbm;

/// <summary>The objective of XGBoost that turns margins into values as one of LightGBM's does.</summary>
/// <param name="Settings">Of those with the same link, the nearest in its loss.</param>
/// <param name="Scale">What LightGBM multiplies a raw score by before the link.</param>
internal sealed record LightGbmObjective(ObjectiveSettings Settings, double Scale)
{
    private const string Key = "objective";

    /// <summary>The base score whose margin is zero. LightGBM keeps its intercept in the first trees.</summary>
    public float BaseScore => Settings.Kind.Facts().Link switch
    {
        Link.Sigmoid => 0.5f,
        Link.Exp => 1,
        _ => 0,
    };

    /// <summary>Whether its loss or its metric depends on the file's parameters.</summary>
    public bool HasParameters => Settings.Kind is Objective.QuantileError or Objective.Tweedie or Objective.RankNdcg;

    public static LightGbmObjective Read(LightGbmFile file)
    {
        (Section header, Section parameters) = (file.Header, file.Parameters);
        string[] words = header.Has(Key) && header.Words(Key) is [_, ..] given ? given : ["custom"];
        Objective kind = FindKind(header, words[0]);
        if (header.Has("average_output") && header.Text("version") == "v2" && HasLinkInItsLeaves(file, kind))
        {
            kind = Objective.SquaredError;
        }

        // Huber and the objectives with a log link ignore this word.
        if (words.Contains("sqrt") && words[0] is "regression" or "regression_l1" or "mape" or "fair" or "quantile")
        {
            throw header.Error(Key, "squares its predictions (reg_sqrt), which no objective of XGBoost does");
        }

        int outputs = header.Integer(
            header.Has("num_tree_per_iteration") ? "num_tree_per_iteration" : "num_class",
            1,
            words[0] is "multiclass" or "multiclassova" or "custom" ? ModelLimits.Outputs : 1);
        var settings = new ObjectiveSettings { Kind = kind, LabelGains = ReadLabelGains(parameters) };
        settings = kind switch
        {
            Objective.Softprob => settings with { ClassCount = outputs },
            Objective.QuantileError => settings.With(BoosterParameters.Quantiles, [Parameter("alpha", 0.9f)]),
            Objective.Tweedie =>
                settings.With(BoosterParameters.TweedieVariancePower, Parameter("tweedie_variance_power", 1.5f)),
            _ => settings with { TargetCount = outputs },
        };
        return new LightGbmObjective(settings, kind == Objective.BinaryLogistic ? ReadSigmoid(header, words) : 1);

        double Parameter(string name, float usual) =>
            Syntax.Widen(parameters.Has(name) ? parameters.Numbers<float>(name, 1)[0] : usual);
    }

    private static Objective FindKind(Section header, string name) => name switch
    {
        "regression" or "custom" => Objective.SquaredError,
        "regression_l1" or "mape" => Objective.AbsoluteError,
        "huber" or "fair" => Objective.PseudoHuberError,
        "quantile" => Objective.QuantileError,
        "poisson" => Objective.Poisson,
        "gamma" => Objective.Gamma,
        "tweedie" => Objective.Tweedie,
        "binary" or "multiclassova" => Objective.BinaryLogistic,
        "cross_entropy" or "xentropy" => Objective.LogisticRegression,
        "multiclass" => Objective.Softprob,
        "lambdarank" or "rank_xendcg" => Objective.RankNdcg,
        "cross_entropy_lambda" or "xentlambda" =>
            throw header.Error(Key, $"is {name}, which predicts log(1 + exp(x)) as no objective of XGBoost does"),
        _ => throw header.Error(Key, $"is '{Field.Excerpt(name)}', which Kindling does not know"),
    };

    // Before 2.2.3 a forest's leaves were values, and their mean took no link. That release changed them to raw scores
    // but still wrote version v2, so only the leaves can tell which they are.
    private static bool HasLinkInItsLeaves(LightGbmFile file, Objective kind)
    {
        IEnumerable<double> leaves = file.Trees.SelectMany(tree => tree.LeafValues);
        return kind.Facts().Link switch
        {
            Link.Sigmoid or Link.Softmax => leaves.All(leaf => leaf is >= 0 and <= 1),
            Link.Exp when leaves.All(leaf => leaf >= 0) =>
                throw file.Header.Error(
                    "average_output", "marks a forest from before 2.3, whose leaves may be values or their logarithms"),
            _ => false,
        };
    }

    // An empty list stands for 2^label - 1, which is XGBoost's default too.
    private static double[]? ReadLabelGains(Section parameters) =>
        parameters.Has("label_gain") && parameters.Text("label_gain") is { Length: > 0 } text
            ? LabelGains.Parse(text) ?? throw parameters.Error("label_gain", LabelGains.Fault)
            : null;

    private static double ReadSigmoid(Section header, string[] words)
    {
        const string Prefix = "sigmoid:";
        string? text = Array.Find(words, word => word.StartsWith(Prefix, StringComparison.Ordinal))?[Prefix.Length..];
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double sigmoid)
            && sigmoid > 0 && double.IsFinite(sigmoid)
                ? sigmoid
                : throw header.Error(Key, "lacks a sigmoid above zero");
    }
}
