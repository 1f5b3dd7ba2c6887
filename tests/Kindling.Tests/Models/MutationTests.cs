using System.Text;
using System.Text.RegularExpressions;
using Kindling.Models;
using Kindling.Tests.Conformance;

namespace Kindling.Tests.Models;

/// <summary>Whatever is done to a file, it gives a format error or a model that works in every way.</summary>
public partial class MutationTests
{
    private static readonly string[] Numbers =
    [
        "0", "1", "2", "3", "7", "-1", "-2", "255", "16777216", "2147483647", "-2147483648", "4294967295", "0.5",
        "1E38", "-1E38", "NaN", "Infinity", "null", "[]", "{}", "",
    ];

    [Theory]
    [InlineData("1.7.4/dart")]
    [InlineData("1.7.4/forest")]
    [InlineData("2.1.4/vector_leaves")]
    [InlineData("3.4.1/aft_normal")]
    [InlineData("3.4.1/category_codes")]
    [InlineData("3.4.1/category_text")]
    [InlineData("3.4.1/linear")]
    [InlineData("3.4.1/pruned")]
    [InlineData("3.4.1/quantile")]
    [InlineData("3.4.1/rank_ndcg")]
    [InlineData("3.4.1/vector_leaves")]
    public void AMutatedFileGivesAnErrorOrAValidModel(string name)
    {
        const int Trials = 300;
        byte[] json = ModelSamples.Bytes(name), ubjson = ModelSamples.Bytes(name, ModelFormat.Ubjson);
        string text = Encoding.UTF8.GetString(json);
        MatchCollection numbers = Number().Matches(text);
        int loaded = 0;
        Assert.All(Enumerable.Range(0, Trials), seed =>
        {
            var random = new Random(seed);
            byte[] file = (seed % 3) switch
            {
                0 => ChangeBytes(json, random),
                1 => ChangeBytes(ubjson, random),
                _ => ChangeNumber(text, numbers[random.Next(numbers.Count)], Numbers[random.Next(Numbers.Length)]),
            };
            using Booster? booster = TryLoad(file);
            if (booster is not null)
            {
                Exercise(booster, ModelFile.Read(file));
                loaded++;
            }
        });

        // Both outcomes must be common, or the mutations show little.
        Assert.InRange(loaded, Trials / 30, Trials - (Trials / 30));
    }

    private static byte[] ChangeNumber(string json, Match number, string replacement) =>
        Encoding.UTF8.GetBytes(json.Remove(number.Index, number.Length).Insert(number.Index, replacement));

    private static byte[] ChangeBytes(byte[] original, Random random)
    {
        byte[] file = [.. original];
        int place = random.Next(file.Length - 16);
        switch (random.Next(5))
        {
            case 0:
                return [.. file[..place], .. file[(place + random.Next(1, 16))..]];
            case 1:
                Array.Copy(original, random.Next(file.Length - 16), file, place, random.Next(1, 16));
                return file;
            case 2:
                file[place] = (byte)random.Next(256);
                return file;
            default:
                file[place] ^= (byte)(1 << random.Next(8));
                return file;
        }
    }

    private static Booster? TryLoad(byte[] file)
    {
        try
        {
            return Booster.Load(new MemoryStream(file));
        }
        catch (ModelFormatException)
        {
            return null;
        }
    }

    private static void Exercise(Booster booster, Model model)
    {
        float[] rows = Recording.Test.Matrix(Enumerable.Repeat("f0", booster.FeatureCount));
        float[] Predict(Booster from, PredictionKind kind) =>
            from.Predict(rows, Recording.Test.RowCount, new PredictionOptions { Kind = kind, Threads = 1 });

        using var reloaded = Booster.Load(new MemoryStream(booster.Save(ModelFormat.Ubjson)));
        Assert.Equal(Predict(booster, PredictionKind.Value), Predict(reloaded, PredictionKind.Value));
        Assert.Equal(model.LinearWeights is null ? booster.TreeCount : 1, booster.Dump(DumpFormat.Json, true).Length);
        Assert.NotEmpty(booster.GetImportance(ImportanceKind.Weight));

        // A model may predict and yet have covers that cannot weigh a contribution.
        Exception? refusal = Record.Exception(() => Predict(booster, PredictionKind.Contributions));
        Assert.True(refusal is null or NotSupportedException or ModelFormatException, refusal?.ToString());
    }

    [GeneratedRegex(@"-?\d+(\.\d+)?(E-?\d+)?")]
    private static partial Regex Number();
}
