using System.Text.Json;
using Kindling;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args);
if (builder.Configuration["model"] is not { } path)
{
    Console.Error.WriteLine("Name a model that Kindling or XGBoost saved: --model diamonds.json");
    return 2;
}

// One booster serves every request, with no lock or pool.
using Booster booster = Booster.Load(path);
var encoder = new RowEncoder(booster);

builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);
WebApplication app = builder.Build();
app.MapPost("/predict", (Dictionary<string, JsonElement> features) =>
{
    try
    {
        return Results.Ok(new { values = booster.Predict(encoder.Encode(features)), classes = booster.ClassNames });
    }
    catch (DataValidationException error)
    {
        return Results.Problem(error.Message, statusCode: StatusCodes.Status400BadRequest);
    }
});
app.Run();
return 0;
