// Trains with every objective and way of growing trees, and prints hashes of the model files and their predictions.
// Every build of Kindling, on every platform, must print the same lines.
using System.Runtime.InteropServices;
using Kindling;

// From 16,384 rows, gradients can take the narrow scale.
const int Rows = 17_000;
const int Columns = 10;
const int ExplainedRows = 20;

// Only exact arithmetic makes the data, since Math.Sin and its like differ between platforms.
var random = new Random(1);
float[] values = [.. Enumerable.Range(0, Rows * Columns).Select(cell => (cell % 5) switch
{
    0 => random.NextSingle(),
    1 => random.Next(5) == 0 ? float.NaN : random.NextSingle(),
    2 => random.Next(7),
    3 => random.Next(3),
    _ => random.Next(40),
})];
float[] grades = [.. values.Chunk(Columns).Select(row => (float)((int)((3 * row[0]) + row[2] + (row[4] / 8)) % 3))];
var layout = new DMatrixOptions { CategoricalFeatures = [3, 4, 8, 9] };

Console.Error.WriteLine($"{RuntimeInformation.RuntimeIdentifier}, with the {NativeRuntime.InstructionSet} kernels");
foreach (Objective objective in Enum.GetValues<Objective>())
{
    string needed = objective switch
    {
        Objective.QuantileError => " quantile_alpha=0.7",
        Objective.ExpectileError => " expectile_alpha=0.7",
        Objective.Softmax or Objective.Softprob => " num_class=3",
        _ => "",
    };
    Print($"{objective}", objective, $"max_depth=5{needed}");
}

string[] ways =
[
    "grow_policy=lossguide max_depth=0 max_leaves=300",
    "subsample=0.7 colsample_bynode=0.5 num_parallel_tree=12",
    "sampling_method=gradient_based subsample=0.3",
    "booster=dart rate_drop=0.5",
    "monotone_constraints=(1,-1) alpha=1",
    "max_bin=4096",
];
foreach (string way in ways)
{
    Print(way, Objective.SquaredError, way);
}

Print("vector leaves", Objective.Softprob, "num_class=3 multi_strategy=multi_output_tree");

void Print(string name, Objective objective, string parameters)
{
    bool ranks = objective.Task() == ModelTask.Ranking;
    float[] labels = objective switch
    {
        Objective.LogisticRegression or Objective.BinaryLogistic or Objective.BinaryLogitRaw or Objective.BinaryHinge
            or Objective.RankMap => [.. grades.Select(grade => grade % 2)],
        Objective.Gamma or Objective.SurvivalCox => [.. grades.Select(grade => grade + 1)],
        Objective.SurvivalAft => [.. grades.SelectMany(grade => new[] { grade + 1, grade + 2 })],
        _ => grades,
    };
    long[] groups = ranks ? [.. Enumerable.Repeat(10L, Rows / 10)] : [];
    using DMatrix data = DMatrix.FromDense(values, Rows, Columns, labels, layout with { GroupSizes = groups });
    BoosterOptions options = BoosterOptions.Parse(parameters.Split(' ')) with { Objective = objective };
    using Booster trained = Booster.Train(data, options, rounds: 3);
    using var file = new MemoryStream();
    trained.Save(file);
    file.Position = 0;
    using Booster booster = Booster.Load(file);
    float[] predictions =
    [
        .. booster.Predict(data),
        .. booster.Predict(values.AsSpan(0, Columns)),
        .. booster.Predict(
            values.AsSpan(0, ExplainedRows * Columns), ExplainedRows, new() { Kind = PredictionKind.Contributions }),
    ];
    Console.Write($"{Hash(file.ToArray())} {Hash(MemoryMarshal.AsBytes(predictions.AsSpan()))} {name}\n");
}

// FNV-1a. SHA-256 would need OpenSSL for each emulated platform.
static string Hash(ReadOnlySpan<byte> bytes)
{
    ulong hash = 0xCBF29CE484222325;
    foreach (byte next in bytes)
    {
        hash = (hash ^ next) * 0x100000001B3;
    }

    return $"{hash:x16}";
}
