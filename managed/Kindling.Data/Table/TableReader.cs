using Kindling.Data.Inference;
using Kindling.Distributed;

namespace Kindling.Data.Table;

/// <summary>
/// Reads columns as the whole table says that they are. The first lines give a guess, by which the rest is parsed.
/// Only if the guess proves wrong is it parsed again.
/// </summary>
internal static class TableReader
{
    private const int SampledLines = 500;

    public static FileTable Read(
        DataFile table, ColumnRequest[] requests, RowRange range, Worker? worker, CancellationToken cancellationToken)
    {
        ColumnPlan[] columns = [.. requests.Select(request => new ColumnPlan(request, table.Options))];
        Array.ForEach(requests, request => table.First.Find(request.Name));
        var start = new RowRange(new(table.FirstFile, 0), new(table.FirstFile, SampledLines));
        var pass = new Pass(table, columns, start, cancellationToken);
        Findings findings = pass.Findings;
        columns = TypeRules.Choose(columns, findings.Tallies);
        void Parse()
        {
            pass.Store.Dispose();
            pass = new Pass(table, columns, range, cancellationToken);
            findings = pass.Findings.Gather(worker);
        }

        Parse();
        CodeSpellings.FindCollisions(pass, findings.Tallies, worker);
        columns = TypeRules.Choose(columns, findings.Tallies);
        ShapeCounts all = TypeRules.Combine(columns, findings.Tallies);
        Ambiguities AmbiguitiesOf(int column) => new(table, columns[column], findings.Tallies[column]);
        ILookup<bool, int> byText = Enumerable.Range(0, columns.Length).ToLookup(column => columns[column].IsText);
        foreach (int column in byText[false])
        {
            AmbiguitiesOf(column).CheckValues(all, findings.Totals);
        }

        // Before they are parsed again, as text.
        foreach (int column in byText[true])
        {
            AmbiguitiesOf(column).RefuseStraySpellings();
        }

        if (columns.Where((plan, column) => !plan.ParsesAs(pass.Columns[column], findings.Tallies[column])).Any())
        {
            Parse();
        }

        foreach (int column in byText[true])
        {
            AmbiguitiesOf(column).CheckText(findings.Categories[column]);
        }

        WarnOfRows(table, findings);
        TableColumn Finished(ColumnPlan plan, int column) => TableColumn.Create(
            plan, column, findings.Tallies[column], pass.Findings.Categories[column], findings.Categories[column]);

        return new FileTable(table, pass.Store, findings, [.. columns.Select(Finished)]);
    }

    private static void WarnOfRows(DataFile table, Findings findings)
    {
        if (findings.SkippedCount > 0)
        {
            table.Options.Warn(
                table.Path, null, $"skipped {Phrases.Count(findings.SkippedCount, "row")} with no label.");
        }

        if (findings.Totals is { } totals)
        {
            table.Options.Warn(
                table.Describe(totals.Place),
                null,
                $"the last row starts with {Phrases.Quote(totals.Text)}; if it holds totals, remove it.");
        }
    }
}
