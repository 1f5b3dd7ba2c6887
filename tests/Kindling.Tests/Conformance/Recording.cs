using System.Text.Json;
using Kindling.Testing;

namespace Kindling.Tests.Conformance;

/// <summary>A model that a release of XGBoost trained, with how it did so and what it predicted.</summary>
internal sealed class Recording
{
    private static readonly string Root = Locations.TestData("conformance");

    private readonly string _folder;
    private readonly JsonElement _expected;

    /// <param name="name">The release and the case, as in <c>3.4.1/logistic</c>.</param>
    public Recording(string name)
    {
        _folder = Path.Combine(Root, "xgboost-" + name);
        _expected = JsonSerializer.Deserialize<JsonElement>(File.ReadAllBytes(Path.Combine(_folder, "expected.json")));
    }

    public static CsvTable Training { get; } = CsvTable.Read(Path.Combine(Root, "train.csv"));

    public static CsvTable Test { get; } = CsvTable.Read(Path.Combine(Root, "test.csv"));

    public static IEnumerable<string> Names => Directory.GetDirectories(Root, "xgboost-*")
        .SelectMany(Directory.GetDirectories)
        .Select(folder => Path.GetRelativePath(Root, folder)["xgboost-".Length..].Replace('\\', '/'))
        .Order(StringComparer.Ordinal);

    public static TheoryData<string> All => new(Names);

    public bool SameTrees => _expected.GetProperty("same_trees").GetBoolean();

    public int Rounds => _expected.GetProperty("rounds").GetInt32();

    public string[] Features => Strings("features");

    public string[] Labels => Strings("label");

    public bool[] Categorical => Array.ConvertAll(Features, Strings("categorical").Contains);

    /// <summary>Each parameter as text. A list of metrics gives one pair for each.</summary>
    public IEnumerable<KeyValuePair<string, string>> Parameters =>
        from parameter in _expected.GetProperty("params").EnumerateObject()
        from value in parameter is { Name: "eval_metric", Value.ValueKind: JsonValueKind.Array }
            ? [.. parameter.Value.EnumerateArray()]
            : new[] { parameter.Value }
        select KeyValuePair.Create(
            parameter.Name,
            value.ValueKind == JsonValueKind.String ? value.GetString()! : JsonSerializer.Serialize(value));

    /// <summary>Each metric on the test table after each round.</summary>
    public Dictionary<string, double[]> Metrics =>
        _expected.GetProperty("metrics").Deserialize<Dictionary<string, double[]>>()!;

    /// <summary>The kinds of prediction that were recorded.</summary>
    public IEnumerable<XGBoostPrediction> Kinds =>
        Enum.GetValues<XGBoostPrediction>().Where(kind => _expected.TryGetProperty(Key(kind), out _));

    public string ModelPath(ModelFormat format = ModelFormat.Json) =>
        Path.Combine(_folder, format == ModelFormat.Json ? "model.json" : "model.ubj");

    /// <summary>The predictions for the first rows of the test table.</summary>
    public float[][] Expected(XGBoostPrediction kind) => _expected.GetProperty(Key(kind)).Deserialize<float[][]>()!;

    /// <summary>The column that has a role, such as <c>weight</c>, or null where the case has none.</summary>
    public float[]? Column(CsvTable table, string role) =>
        _expected.TryGetProperty(role, out JsonElement name) ? table.Numbers(name.GetString()!) : null;

    /// <summary>The features, row by row. A town's code is its place among the training table's towns.</summary>
    public float[] Values(CsvTable table) => CsvTable.RowMajor(Array.ConvertAll(
        Features, name => name == "town" ? table.Codes(name, Training.Categories(name)) : table.Numbers(name)));

    public XGBoostMatrix PeerTestMatrix()
    {
        XGBoostMatrix matrix = XGBoostMatrix.FromDense(Values(Test), Test.RowCount, Features.Length)
            .SetCategorical(Categorical);
        return Column(Test, "base_margin") is float[] margins ? matrix.SetBaseMargins(margins) : matrix;
    }

    /// <summary>Checks predictions for the whole test table against the rows that were recorded.</summary>
    public void AssertPredictions(XGBoostPrediction kind, float[] actual)
    {
        float[][] rows = Expected(kind);
        Assert.Equal(Test.RowCount * rows[0].Length, actual.Length);
        Close.Equal([.. rows.SelectMany(row => row)], actual[..(rows.Length * rows[0].Length)], 2e-4, kind.ToString());
    }

    private static string Key(XGBoostPrediction kind) => kind.ToString().ToLowerInvariant();

    private string[] Strings(string key) =>
        _expected.TryGetProperty(key, out JsonElement list) ? list.Deserialize<string[]>()! : [];
}
