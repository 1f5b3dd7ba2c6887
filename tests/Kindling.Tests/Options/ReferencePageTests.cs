using Kindling.Testing;

namespace Kindling.Tests.Options;

public class ReferencePageTests
{
    private const string UpdateVariable = "KINDLING_UPDATE_DOCS";

    [Fact]
    public void TheReferencePageMatchesTheTable()
    {
        string path = Path.Combine(Locations.Repository, "docs", "parameters.md");
        if (Environment.GetEnvironmentVariable(UpdateVariable) == "1")
        {
            File.WriteAllText(path, Page());
        }

        Assert.True(
            File.ReadAllText(path) == Page(), $"docs/parameters.md is stale. Run this test with {UpdateVariable}=1.");
    }

    private static IEnumerable<string> NotKept =>
        BoosterParameters.Table.All.Where(row => !BoosterParameters.IsKept(row)).Select(row => row.Name);

    private static string Page() => $"""
        # Parameters

        <!-- Generated from the parameter table. To update it, run ReferencePageTests with {UpdateVariable}=1. -->

        `BoosterOptions.Parse` and the tool's `-p` take these names, their aliases, and either in camelCase.
        Numbers have a decimal point in every locale, so `eta=0,1` is an error. In C#, each parameter is also a
        typed property of `BoosterOptions`, whose documentation gives its name here.

        | Names | Values | Default | Meaning |
        |---|---|---|---|
        {string.Join('\n', BoosterParameters.Table.All.Select(Row))}

        The metrics are {Code(MetricTable.Names)}.
        [Objectives and metrics](objectives.md) defines them.

        ## What was set

        Options know which parameters an initialiser, `with` or `Parse` gave, even as their defaults:
        `options.IsSet("eta")`. Two options are equal if they set the same parameters to the same values.

        The model keeps what was set, except {Code(NotKept)}.
        `booster.Parameters` shows it under the first name of each, as text that `Parse` takes. Training that
        [continues](training.md#continuing-and-resuming) from the model takes from it whatever is not set again.
        To set a parameter to its default therefore changes the model's file. It changes the trees only where
        [the default follows the data](objectives.md#defaults-that-follow-the-data).

        ## Objectives

        `objective.Task()` gives an objective's task. XGBoost's part of the model file holds the parameters listed
        here, so they carry over from any model.

        | Name | `Objective` | `ModelTask` | Parameters in the file |
        |---|---|---|---|
        {string.Join('\n', ObjectiveTable.All.Select(Row))}

        ## XGBoost's other parameters

        These have no option here. A value that asks for what Kindling does anyway is accepted, and
        `tree_method=gpu_hist` means `device=cuda`.

        | Name | Accepted | Ignored, with a warning | Refused | Reason |
        |---|---|---|---|---|
        {string.Join('\n', ForeignParameter.All.Select(Row))}

        """;

    private static string Row(Parameter parameter) => Row(
        Code(parameter.Names),
        parameter.Values,
        parameter.Default,
        parameter.Description);

    private static string Row(ObjectiveFacts objective) => Row(
        Code([objective.Name]),
        Code([$"{objective.Kind}"]),
        Code([$"{objective.Task}"]),
        Code(objective.Parameters?.Members.Select(member => member.Name) ?? []));

    private static string Row(ForeignParameter parameter)
    {
        string rest = parameter.Accepted.Length == 0 ? "any value" : "the rest";
        return Row(
            Code([parameter.Name]),
            Code(parameter.Accepted),
            parameter.Ignored is null ? rest : Code(parameter.Ignored),
            parameter.Ignored is null ? "" : rest,
            parameter.Reason);
    }

    private static string Row(params string[] cells) => $"| {string.Join(" | ", cells)} |";

    private static string Code(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"`{name}`"));
}
