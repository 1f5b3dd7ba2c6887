using System.Text.Json;
using Apache.Arrow;
using Kindling;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args);
if (builder.Configuration["model"] is not { } path)
{
    Console.Error.WriteLine("Name a model that Kindling or XGBoost saved: --model diamonds.json");
    return 2;
}

// One booster serves every request, with no lock or pool.
using Booster booster = Booster.Load(path);

builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);
WebApplication app = builder.Build();
app.MapPost("/predict", (Dictionary<string, JsonElement> features) =>
{
    try
    {
        // The model's schema finds each feature by name, and converts categories, dates and missing values.
        using RecordBatch batch = ToBatch(features);
        using var row = DMatrix.FromArrow(batch);
        return Results.Ok(new { values = booster.Predict(row), classes = booster.ClassNames });
    }
    catch (DataValidationException error)
    {
        return Results.Problem(error.Message, statusCode: StatusCodes.Status400BadRequest);
    }
});
app.Run();
return 0;

static RecordBatch ToBatch(Dictionary<string, JsonElement> features)
{
    IArrowArray[] columns = [.. features.Values.Select(ToColumn)];
    IEnumerable<Field> fields =
        features.Keys.Zip(columns, (name, column) => new Field(name, column.Data.DataType, true));
    return new RecordBatch(new Schema(fields, metadata: null), columns, length: 1);
}

static IArrowArray ToColumn(JsonElement value) => value.ValueKind switch
{
    JsonValueKind.Null => new DoubleArray.Builder().AppendNull().Build(),
    JsonValueKind.Number => new DoubleArray.Builder().Append(value.GetDouble()).Build(),
    JsonValueKind.True or JsonValueKind.False => new BooleanArray.Builder().Append(value.GetBoolean()).Build(),
    _ => new StringArray.Builder().Append(value.ToString()).Build(),
};
