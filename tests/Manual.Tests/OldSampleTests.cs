using System.Diagnostics;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Kindling;
using Kindling.Data;
using Kindling.Testing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Manual.Tests;

/// <summary>The samples of 0.1.0, built with today's libraries.</summary>
public sealed class OldSampleTests : ProgramTest
{
    [Fact]
    public async Task TheQuickStartPricesDiamonds()
    {
        string printed = await Finish(StartBuilt(Build("QuickStart")));

        Assert.Matches(@"53\D?940 diamonds: \$5\d\d\s", printed);
        Assert.Contains("carat", printed, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ThePipelineIsTrainedByOneProcessAndLoadedByAnother()
    {
        string program = Build("MLNetPipeline");

        Assert.Matches(@"Held-out accuracy: 9\d", await Finish(StartBuilt(program, "train", "iris.zip")));
        Assert.Contains("is virginica", await Finish(StartBuilt(program, "predict", "iris.zip")));
    }

    [Fact]
    public async Task TheServiceEncodesARowAsTheBoosterExpectsIt()
    {
        using DMatrix diamonds = DMatrix.FromArrow(
            DataFile.Open(Path.Combine(AppContext.BaseDirectory, "diamonds.csv.gz")).Read().Batches,
            new ArrowColumns { Labels = ["price"], Features = ["carat", "clarity"] });
        using Booster booster = Booster.Train(diamonds, new BoosterOptions(), rounds: 10);
        booster.Save(Path.Combine(Folder, "model.json"));

        string program = Build("ScoringService", NewProject.WebImports);
        Process service = StartBuilt(program, "--model", "model.json", "--urls", "http://127.0.0.1:0");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.BaseAddress = await Address(service);
        using HttpResponseMessage response =
            await client.PostAsJsonAsync("predict", new { clarity = "SI2", carat = 0.23 }, Deadline);

        // Those are the first diamond's.
        JsonNode? answer = await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>();
        Assert.Equal(booster.Predict(diamonds)[0], (float)answer!["values"]![0]!);
    }

    [Fact]
    public void TheSparkJobsCompile() => Assert.NotEmpty(Compile("SparkJobs", []).Build());

    private static CSharpCompilation Compile(string sample, string[] moreImports)
    {
        string imports = string.Concat(NewProject.Imports.Concat(moreImports).Select(import => $"global {import}"));
        IEnumerable<SyntaxTree> files = Directory.EnumerateFiles(Locations.TestData($"manual-0.1/samples/{sample}"))
            .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: path, encoding: Encoding.UTF8));
        return NewProject.Empty.WithAssemblyName($"Old{sample}")
            .AddSyntaxTrees(files.Append(CSharpSyntaxTree.ParseText(imports)));
    }

    // A program finds its libraries and its data beside itself, so it goes in the tests' own folder.
    private static string Build(string sample, params string[] moreImports)
    {
        string program = Path.Combine(AppContext.BaseDirectory, $"Old{sample}.dll");
        File.WriteAllBytes(program, Compile(sample, moreImports).Build());
        return program;
    }

    private Process StartBuilt(string program, params string[] arguments)
    {
        string tests = Path.Combine(AppContext.BaseDirectory, "Manual.Tests");
        string[] host = ["exec", "--runtimeconfig", $"{tests}.runtimeconfig.json", "--depsfile", $"{tests}.deps.json"];
        return StartDotnet([.. host, program, .. arguments]);
    }
}
