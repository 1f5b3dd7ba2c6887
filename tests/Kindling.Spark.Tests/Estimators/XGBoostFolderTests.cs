using System.Text.Json.Nodes;
using Kindling.Testing;

namespace Kindling.Spark.Tests;

public sealed class XGBoostFolderTests : EstimatorTest
{
    private static readonly CsvTable TestRows = CsvTable.Read(Locations.TestData("conformance/test.csv"));

    [Theory]
    [InlineData("binary")]
    [InlineData("classifier")]
    [InlineData("regressor")]
    public void XGBoostsFoldersGiveItsPredictions(string name)
    {
        JsonNode expected = JsonNode.Parse(File.ReadAllText(Recorded($"{name}/expected.json")))!;
        JsonArray rows = expected["firstTestRows"]!.AsArray();
        double[][] features = Rows(TestRows, [.. expected["features"]!.AsArray().GetValues<string>()])[..rows.Count];
        string path = Recorded($"{name}/saved");
        Transformer model = name == "regressor" ? RegressorModel.Load(Spark, path) : ClassifierModel.Load(Spark, path);

        LocalFrame scored = model.Transform(Spark.CreateFrame(Columns.Table(("features", Columns.Vectors(features)))));

        Assert.Equal(["features", .. rows[0]!.AsObject().Select(column => column.Key)], scored.Names);
        foreach ((string column, JsonNode? first) in rows[0]!.AsObject())
        {
            AssertClose(
                rows.Select(row => row![column]!)
                    .SelectMany(cell => cell is JsonArray vector ? vector.GetValues<double>() : [(double)cell]),
                first is JsonArray ? scored.Vectors(column).SelectMany(row => row) : scored.Numbers(column));
        }
    }

    [Fact]
    public void AModelThatIsSplitOverLinesIsJoined()
    {
        string path = Edited(model: text => string.Join('\n', text.Chunk(100).Select(line => new string(line))));
        Assert.Equal(
            RegressorModel.Load(Spark, Recorded("regressor/saved")).Booster.ToBytes(),
            RegressorModel.Load(Spark, path).Booster.ToBytes());
    }

    [Theory]
    [InlineData("", "", 3)]
    [InlineData("\"best_iteration\":\"1\"", "", 2)]
    [InlineData("\"best_iteration\":\"1\"", "\"iteration_range\":[0,1],", 1)]
    [InlineData("\"best_iteration\":\"1\"", "\"iteration_range\":[0,3],", 3)]
    public void AModelKeepsTheRoundsWithWhichXGBoostPredicts(string attribute, string parameter, int rounds)
    {
        string path = Edited(
            text => text.Replace("\"paramMap\":{", "\"paramMap\":{" + parameter, StringComparison.Ordinal),
            text => text.Replace("\"attributes\":{", "\"attributes\":{" + attribute, StringComparison.Ordinal));
        Booster booster = RegressorModel.Load(Spark, path).Booster;
        Assert.Equal((rounds, rounds), (booster.Rounds, booster.DefaultRounds));
    }

    [Fact]
    public void AnEstimatorsFolderGivesItsParameters()
    {
        string path = Edited(text => text.Replace("RegressorModel", "Regressor", StringComparison.Ordinal).Replace(
            "\"paramMap\":{\"arbitrary_params_dict\":{}",
            """
            "paramMap":{"arbitrary_params_dict":{"huber_slope":2},"features_cols":["NaN","b"],"verbose":false
            """,
            StringComparison.Ordinal));
        Regressor regressor = Regressor.Load(Spark, path);

        Assert.Equal(["NaN", "b"], regressor.Get(Params.FeaturesCols));
        Assert.Equal(
            ["2", "y_real", "2", "0.0", "3"],
            new[] { "huber_slope", "labelCol", "max_depth", "missing", "numRound" }.Select(regressor.Get));
    }

    [SkippableFact]
    public void XGBoostOpensTheModelInOurFolder()
    {
        Skip.IfNot(XGBoostLibrary.IsAvailable, "XGBoost is not installed.");
        RegressorModel model = NewRegressor().SetNumWorkers(2).Fit(Frame);
        model.Save(Spark, "saved");

        using var peer = XGBoostBooster.Load(File.ReadAllBytes(Path.Combine(Spark.Folder, "saved/model/part-00000")));
        using XGBoostMatrix rows = XGBoostMatrix.FromDense(Source.Matrix(Features), Source.RowCount, Features.Length)
            .SetFeatureNames(Features);
        AssertClose(model.Transform(Frame).Numbers("prediction"), peer.Predict(rows).Select(value => (double)value));
    }

    private static string Recorded(string path) => Locations.TestData("spark/xgboost-folders/" + path);

    /// <summary>A copy of the recorded regressor's folder, with changes.</summary>
    private string Edited(Func<string, string>? metadata = null, Func<string, string>? model = null)
    {
        foreach ((string part, Func<string, string>? edit) in new[] { ("metadata", metadata), ("model", model) })
        {
            string text = Spark.ReadText(Recorded("regressor/saved/" + part), default).Single();
            Spark.WriteText("edited/" + part, edit?.Invoke(text) ?? text, overwrite: false, default);
        }

        return "edited";
    }
}
