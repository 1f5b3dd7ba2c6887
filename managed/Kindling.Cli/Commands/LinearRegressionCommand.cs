using System.CommandLine;
using System.Text.Json.Nodes;
using Kindling.Cli.Output;
using Kindling.Data;

namespace Kindling.Cli.Commands;

internal sealed class LinearRegressionCommand : NumericCommand<LinearRegressor>
{
    private readonly Option<string[]> _label =
        Flags.Columns("--label", "The column to predict. A LIBSVM file needs none.");

    public LinearRegressionCommand()
        : base(
            "linreg",
            "Fit a linear regression.",
            "regParam, elasticNetParam, fitIntercept, standardization, maxIter, tol")
    {
        _label.HelpName = "COL";
        AddFlags(_label);
    }

    public override string Example => "diamonds.csv --label price --features carat,depth -p regParam=0.1";

    protected override Fit Plan(ParseResult parsed, KeyValuePair<string, string>[] parameters, Terminal terminal)
    {
        var options = LinearRegressionOptions.Parse(parameters, terminal);
        return (data, fit, token) => LinearRegressor.Fit(data, options, fit, token);
    }

    protected override string[] Labels(ParseResult parsed, DataFile file) => parsed.LabelsOf(_label, file)
        ?? throw new UsageException($"add --label COL to say what to predict: {Phrases.List(file.ColumnNames)}.");

    protected override IEnumerable<(string Name, JsonNode? Value)> Describe(LinearRegressor model) =>
    [
        ("coefficients", Json.Numbers(model.Coefficients)),
        ("intercept", model.Intercept),
        ("rootMeanSquaredError", model.RootMeanSquaredError),
        ("r2", model.RSquared),
        ("iterations", model.Iterations),
    ];

    protected override void Print(LinearRegressor model, IReadOnlyList<string> features, Terminal terminal)
    {
        terminal.Output.WriteLine(
            $"RMSE {Wording.Score(model.RootMeanSquaredError)} and R² {Wording.Score(model.RSquared)}, on these rows.");
        terminal.Table(
        [
            Row("(intercept)", [model.Intercept]),
            .. features.Zip(model.Coefficients, (name, coefficient) => Row(name, [coefficient])),
        ]);
    }
}
