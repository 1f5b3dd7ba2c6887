using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Kindling;
using Kindling.Data;
using Kindling.Testing;

namespace Manual.Tests;

public sealed class SampleTests : ProgramTest
{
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
        booster.Save(Path.Combine(Folder, "model.json"));
        float code = booster.GetCategories(1)!.ToList().IndexOf("VS1");

        Process service = Start("ScoringService", "--model", "model.json", "--urls", "http://127.0.0.1:0");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.BaseAddress = await Address(service);
        async Task<JsonNode> Post(object features, HttpStatusCode status)
        {
            using HttpResponseMessage response = await client.PostAsJsonAsync("predict", features, Deadline);
            Assert.Equal(status, response.StatusCode);
            return (await response.Content.ReadFromJsonAsync<JsonNode>())!;
        }

        async Task<float> Price(object features) => (float)(await Post(features, HttpStatusCode.OK))["values"]![0]!;
        async Task<string> Fault(object features) => $"{(await Post(features, HttpStatusCode.BadRequest))["detail"]}";

        Assert.Equal(booster.Predict([1.5f, code])[0], await Price(new { clarity = "VS1", carat = 1.5 }));
        Assert.Equal(booster.Predict([1.5f, float.NaN])[0], await Price(new { clarity = "new", carat = 1.5 }));
        Assert.Equal(booster.Predict([float.NaN, code])[0], await Price(new { clarity = "VS1", carat = (int?)null }));
        Assert.StartsWith("Column 'clarity': The model needs this feature", await Fault(new { carat = 1 }));
        Assert.Contains("column 'carat': It holds the text 'big'", await Fault(new { clarity = "VS1", carat = "big" }));
        Assert.Contains("'carat': The value is infinite", await Fault(new { clarity = "VS1", carat = 1e60 }));
    }
}
