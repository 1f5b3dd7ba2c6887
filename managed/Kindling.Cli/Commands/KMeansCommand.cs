using System.CommandLine;
using System.Text.Json.Nodes;
using Kindling.Cli.Output;

namespace Kindling.Cli.Commands;

internal sealed class KMeansCommand : NumericCommand<KMeansClusterer>
{
    private readonly Option<int?> _k = Flags.Number("--k", "The number of clusters. By default, 2.", least: 1);

    public KMeansCommand()
        : base("kmeans", "Group the rows into clusters.", "maxIter, tol, seed, initMode, initSteps, distanceMeasure") =>
        AddFlags(_k);

    public override string Example => "iris.csv --k 3 --drop Species -p seed=7 --out clusters.json";

    protected override Fit Plan(ParseResult parsed, KeyValuePair<string, string>[] parameters, Terminal terminal)
    {
        var options = KMeansOptions.Parse(parameters, terminal);
        options = options with { K = parsed.GetValue(_k) ?? options.K };
        return (data, fit, token) => KMeansClusterer.Fit(data, options, fit, token);
    }

    protected override IEnumerable<(string Name, JsonNode? Value)> Describe(KMeansClusterer model) =>
    [
        ("centers", Table(model.Centers)),
        ("clusterSizes", Json.Numbers(model.ClusterSizes.Select(size => (double)size))),
        ("cost", model.Cost),
        ("iterations", model.Iterations),
    ];

    protected override void Print(KMeansClusterer model, IReadOnlyList<string> features, Terminal terminal)
    {
        terminal.Output.WriteLine(
            $"Cost {Wording.Score(model.Cost)}, after {Phrases.Count(model.Iterations, "iteration")}.");
        terminal.Table(
        [
            ["cluster", .. model.Centers.Select((_, cluster) => $"{cluster}")],
            ["rows", .. model.ClusterSizes.Select(size => $"{size:N0}")],
            .. features.Select((name, feature) => Row(name, model.Centers.Select(center => center[feature]))),
        ]);
    }
}
