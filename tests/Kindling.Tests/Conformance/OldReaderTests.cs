using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Kindling.Models;
using Kindling.Testing;

namespace Kindling.Tests.Conformance;

/// <summary>An older XGBoost either predicts as Kindling does from the file that it saved, or refuses it.</summary>
public sealed class OldReaderTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("kindling-").FullName;
    private readonly List<Saved> _saved = [];

    [SkippableFact]
    public void Release2Point1AgreesOrRefuses()
    {
        string? library = Environment.GetEnvironmentVariable("KINDLING_OLD_XGBOOST");
        Skip.If(string.IsNullOrEmpty(library), "KINDLING_OLD_XGBOOST does not name XGBoost 2.1.");
        AssertAgreesOrRefuses(library);
    }

    [SkippableFact]
    public void DebiansReleaseAgreesOrRefuses()
    {
        string? library = Directory.Exists("/usr/lib")
            ? Directory.GetDirectories("/usr/lib", "*-linux-gnu")
                .Select(folder => Path.Combine(folder, "libxgboost.so.0")).FirstOrDefault(File.Exists)
            : null;
        Skip.If(library is null, "XGBoost is not installed.");
        AssertAgreesOrRefuses(library);
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    private void AssertAgreesOrRefuses(string library)
    {
        SaveEveryKindOfModel();
        string[] answers = Predict(library);
        Assert.Equal(_saved.Count, answers.Length);
        Assert.All(_saved.Zip(answers), pair =>
        {
            (Saved saved, JsonElement answer) = (pair.First, JsonSerializer.Deserialize<JsonElement>(pair.Second));
            if (answer.ValueKind == JsonValueKind.Array)
            {
                Close.Equal(saved.Values, answer.Deserialize<float[]>()!, 2e-5, saved.Path);
                return;
            }

            Assert.True(saved.MayBeRefused, $"{saved.Path}: {answer}");
            if (saved.NeedsOnlyIntercepts)
            {
                Assert.Contains("needs XGBoost 3.1", answer.GetString(), StringComparison.Ordinal);
            }
        });
    }

    private void SaveEveryKindOfModel()
    {
        foreach (string name in Recording.Names.Where(name => name.StartsWith("3.4.1/", StringComparison.Ordinal)))
        {
            var recording = new Recording(name);
            using var loaded = Booster.Load(recording.ModelPath());
            Save(name[6..], recording, loaded);
            if (loaded.OutputCount > 1 && loaded.TreeCount > 0)
            {
                using Booster trained = recording.Train(), shared = recording.Train("base_score=0.25");
                Save($"{name[6..]}-trained", recording, trained);
                Save($"{name[6..]}-one-intercept", recording, shared);
            }
        }
    }

    private void Save(string name, Recording recording, Booster booster)
    {
        float[] rows = recording.Values(Recording.Test);
        IEnumerable<string> lists = rows.Chunk(booster.FeatureCount)
            .Select(row => $"[{string.Join(',', row.Select(cell => cell.ToString(CultureInfo.InvariantCulture)))}]");
        Model model = booster.Model;
        bool hasNewObjective = booster.Objective is Objective.QuantileError or Objective.ExpectileError;
        bool isNew = hasNewObjective || model.Trees.Any(tree => tree.LeafSize > 1);
        foreach (string path in new[] { "json", "ubj" }.Select(suffix => Path.Combine(_folder, $"{name}.{suffix}")))
        {
            booster.Save(path);
            File.WriteAllText(path + ".rows", $"[{string.Join(',', lists)}]");
            _saved.Add(new Saved(
                path,
                booster.Predict(rows, Recording.Test.RowCount),
                MayBeRefused: isNew || model.HasSeveralIntercepts,
                NeedsOnlyIntercepts: !isNew));
        }
    }

    private string[] Predict(string library)
    {
        string script = Path.Combine(Locations.Repository, "tests", "Kindling.Tests", "Conformance", "old_reader.py");
        using Process child = Process.Start(
            new ProcessStartInfo("python3", [script, library, .. _saved.Select(saved => saved.Path)])
            {
                RedirectStandardOutput = true,
            })!;
        string output = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        Assert.Equal(0, child.ExitCode);
        return output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    private sealed record Saved(string Path, float[] Values, bool MayBeRefused, bool NeedsOnlyIntercepts);
}
