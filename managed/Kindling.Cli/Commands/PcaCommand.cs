using System.CommandLine;
using System.Text.Json.Nodes;
using Kindling.Cli.Output;

namespace Kindling.Cli.Commands;

internal sealed class PcaCommand : NumericCommand<PrincipalComponents>
{
    private readonly Option<int?> _k = Flags.Number("--k", "The number of components.", least: 1);
    private readonly Option<bool> _center =
        new("--center") { Description = "Make the model subtract the mean before it projects. Spark ML's does not." };

    public PcaCommand()
        : base("pca", "Find the directions in which the rows vary most.", "k") => AddFlags(_k, _center);

    public override string Example => "iris.csv --k 2 --drop Species --center --out pca.json";

    protected override Fit Plan(ParseResult parsed, KeyValuePair<string, string>[] parameters, Terminal terminal)
    {
        var options = PcaOptions.Parse(
            parsed.GetValue(_k) is int k ? [.. parameters, new("k", $"{k}")]
            : parameters.Length > 0 ? parameters
            : throw new UsageException("give the number of components with --k N."),
            terminal);
        options = options with { Center = options.Center || parsed.GetValue(_center) };
        return (data, fit, token) => PrincipalComponents.Fit(data, options, fit, token);
    }

    protected override IEnumerable<(string Name, JsonNode? Value)> Describe(PrincipalComponents model) =>
    [
        ("components", Table(model.Components)),
        ("explainedVariance", Json.Numbers(model.ExplainedVariance)),
        ("mean", Json.Numbers(model.Mean)),
    ];

    protected override void Print(PrincipalComponents model, IReadOnlyList<string> features, Terminal terminal) =>
        terminal.Table(
        [
            ["component", .. model.Components.Select((_, component) => NumericCsv.NameOf(component))],
            Row("explained variance", model.ExplainedVariance),
            .. features.Select((name, feature) => Row(name, model.Components.Select(component => component[feature]))),
        ]);
}
