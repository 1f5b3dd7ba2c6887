using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Kindling;
using Kindling.Data;
using Kindling.Testing;

namespace Manual.Tests;

public sealed class SampleTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("kindling-samples");
    private readonly CancellationTokenSource _deadline = new(TimeSpan.FromMinutes(5));
    private readonly List<Process> _processes = [];

    [Fact]
    public async Task ThePipelineIsTrainedByOneProcessAndLoadedByAnother()
    {
        Assert.Matches(@"Held-out accuracy: 9\d", await Finish(Start("MLNetPipeline", "train", "iris.zip")));
        Assert.Contains("is virginica", await Finish(Start("MLNetPipeline", "predict", "iris.zip")));
    }

    [Fact]
    public async Task TheServiceAnswersAsTheBoosterDoesAndNamesBadFeatures()
    {
        using DMatrix diamonds = DMatrix.FromArrow(
            DataFile.Open(Path.Combine(Locations.Repository, "samples", "data", "diamonds.csv.gz")).Read().Batches,
            new ArrowColumns { Labels = ["price"], Features = ["carat", "clarity"] });
        using Booster booster = Booster.Train(diamonds, new BoosterOptions(), rounds: 10);
        booster.Save(Path.Combine(_folder.FullName, "model.json"));
        float code = booster.GetCategories(1)!.ToList().IndexOf("VS1");

        Process service = Start("ScoringService", "--model", "model.json", "--urls", "http://127.0.0.1:0");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.BaseAddress = await Address(service);
        async Task<JsonNode> Post(object features, HttpStatusCode status)
        {
            using HttpResponseMessage response = await client.PostAsJsonAsync("predict", features, _deadline.Token);
            Assert.Equal(status, response.StatusCode);
            return (await response.Content.ReadFromJsonAsync<JsonNode>())!;
        }

        async Task<float> Price(object features) => (float)(await Post(features, HttpStatusCode.OK))["values"]![0]!;
        async Task<string> Fault(object features) => $"{(await Post(features, HttpStatusCode.BadRequest))["detail"]}";

        Assert.Equal(booster.Predict([1.5f, code])[0], await Price(new { clarity = "VS1", carat = 1.5 }));
        Assert.Equal(booster.Predict([1.5f, float.NaN])[0], await Price(new { clarity = "new", carat = 1.5 }));
        Assert.Equal(booster.Predict([float.NaN, code])[0], await Price(new { clarity = "VS1", carat = (int?)null }));
        Assert.StartsWith("Column 'clarity': It is absent", await Fault(new { carat = 1 }));
        Assert.StartsWith("Column 'carat': It must be a number", await Fault(new { clarity = "VS1", carat = "big" }));
        Assert.Contains("'carat': The value is infinite", await Fault(new { clarity = "VS1", carat = 1e60 }));
    }

    public void Dispose()
    {
        foreach (Process process in _processes)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        _deadline.Dispose();
        _folder.Delete(recursive: true);
    }

    // Each project builds into artifacts/bin/PROJECT/CONFIGURATION.
    private Process Start(string sample, params string[] arguments)
    {
        var tests = new DirectoryInfo(AppContext.BaseDirectory);
        string program = Path.Combine(tests.Parent!.Parent!.FullName, sample, tests.Name, $"{sample}.dll");
        _processes.Add(Process.Start(new ProcessStartInfo("dotnet", [program, .. arguments])
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!);
        return _processes[^1];
    }

    private async Task<string> Finish(Process process)
    {
        string[] output = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(_deadline.Token),
            process.StandardError.ReadToEndAsync(_deadline.Token));
        await process.WaitForExitAsync(_deadline.Token);
        Assert.True(process.ExitCode == 0, output[1]);
        return output[0];
    }

    private async Task<Uri> Address(Process service)
    {
        while (await service.StandardOutput.ReadLineAsync(_deadline.Token) is { } line)
        {
            if (Regex.Match(line, @"listening on: (http://127\.0\.0\.1:\d+)") is { Success: true } match)
            {
                return new Uri(match.Groups[1].Value);
            }
        }

        throw new InvalidOperationException($"The service ended: {await service.StandardError.ReadToEndAsync()}");
    }
}
