using Kindling.Models;

namespace Kindling.Formats.XGBoost;

/// <summary>The top of a model file. Each section reads and writes one part, in either encoding.</summary>
internal static class LearnerSection
{
    public static Model Read(Field root)
    {
        // A memory snapshot holds the model beside the parameters that trained it.
        root = root.Find("Model") ?? root;
        if (root.Find("learner") is null && root.Find("tree_info") is not null)
        {
            throw new ModelFormatException(FileSignature.LightGbmDump);
        }

        if (root.Find("learner") is null && root.Find("features_info") is not null)
        {
            throw new ModelFormatException(FileSignature.CatBoostModel);
        }

        if (root.Find(NumericFile.KindMember) is { } kind)
        {
            throw new ModelFormatException($"The file is {NumericFile.Describe(kind.Text)}, not a boosted model.");
        }

        Field learner = root["learner"];
        Field parameters = learner["learner_model_param"];
        Field booster = learner["gradient_booster"];
        ObjectiveSettings objective = ObjectiveSection.Read(learner["objective"], parameters);
        Field? attributes = learner.Find("attributes");
        int featureCount = parameters["num_feature"].ParseCount(0, ModelLimits.Features);
        var model = new Model
        {
            Features = FeatureSection.Read(
                learner, featureCount, BoosterSection.Contents(booster).Find("cats"), ReadVersion(root)),
            Objective = objective with { LabelGains = LabelGains.Read(attributes) },
            BaseScores = ReadBaseScores(parameters["base_score"], objective.OutputCount),
            Attributes = Model.NoAttributes
                .AddRange(attributes?.Members.Select(pair => KeyValuePair.Create(pair.Key, pair.Value.Text)) ?? [])
                .Remove(LabelGains.Attribute),
        };
        return SchemaSection.Read(BoosterSection.Read(booster, model)).WithParametersOfMetrics();
    }

    public static void Write(DocumentWriter writer, Model model) => writer.Object(null, () =>
    {
        writer.Object("learner", () =>
        {
            writer.Object("attributes", () =>
            {
                foreach ((string name, string value) in SchemaSection.Write(model).Attributes)
                {
                    writer.Text(name, value);
                }

                LabelGains.Write(writer, model.Objective.LabelGains);
            });
            FeatureSection.Write(writer, model.Features);
            writer.Object("gradient_booster", () => BoosterSection.Write(writer, model));
            writer.Object("learner_model_param", () => WriteParameters(writer, model));
            writer.Object("objective", () => ObjectiveSection.Write(writer, model.Objective));
        });
        Version version = OldestReader(model);
        writer.List("version", [version.Major, version.Minor, 0]);
    });

    private static Version ReadVersion(Field root)
    {
        ushort[] parts = root["version"].Integers<ushort>(3);
        return new Version(parts[0], parts[1]);
    }

    // Every release from 1.3.1 applies the objective's link to the stored value, and softmax has none. So the class
    // frequencies that 3.1 stores are margins just as the centred logarithms of 3.2 are.
    private static float[] ReadBaseScores(Field field, int outputs)
    {
        float[] scores = field.ParseFloats();
        if (scores is [float shared])
        {
            return [.. Enumerable.Repeat(shared, outputs)];
        }

        field.CheckCount(scores.Length, outputs);
        return scores;
    }

    private static void WriteParameters(DocumentWriter writer, Model model)
    {
        if (model.HasSeveralIntercepts)
        {
            writer.Parameter("base_score", model.BaseScores);
        }
        else
        {
            writer.Parameter("base_score", model.BaseScores[0]);
        }

        writer.Parameter("boost_from_average", false);
        writer.Parameter("num_class", model.Objective.ClassCount);
        writer.Parameter("num_feature", model.Features.Count);
        writer.Parameter("num_target", model.Objective.TargetCount);
    }

    // The first release that understands all of the file.
    private static Version OldestReader(Model model)
    {
        Version ofContents =
            CategorySection.HasNamesBeyondAscii(model.Features) ? CategorySection.FirstSoundVersion
            : model.Trees.Any(tree => tree.LeafSize > 1) ? new Version(3, 2)
            : model.HasSeveralIntercepts || model.Features.HasCategoryNames ? new Version(3, 1)
            : new Version(1, 7);
        Version ofObjective = model.Objective.Kind.Facts().OldestXGBoost;
        return ofContents > ofObjective ? ofContents : ofObjective;
    }
}
