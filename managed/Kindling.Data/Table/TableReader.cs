using Kindling.Data.Csv;
using Kindling.Data.Inference;
using Kindling.Distributed;

namespace Kindling.Data.Table;

/// <summary>
/// Reads columns as the whole table says that they are. The first lines give a guess, by which the rest is parsed.
/// Only if the guess proves wrong, or a row of totals is to be left out, is it parsed again.
/// </summary>
/// <param name="table">The files.</param>
/// <param name="share">This worker's rows.</param>
/// <param name="worker">Null in a single process.</param>
/// <param name="cancellationToken">Stops the reading.</param>
internal sealed class TableReader(DataFile table, RowRange share, Worker? worker, CancellationToken cancellationToken)
{
    private const int MostSampledLines = 500;
    private const int MostSampledValues = 1 << 20;

    /// <param name="requests">The columns.</param>
    /// <param name="keepsTotals">Whether every row is wanted, as each is owed a prediction.</param>
    public FileTable Read(ColumnRequest[] requests, bool keepsTotals)
    {
        ColumnPlan[] asked = [.. requests.Select(request => new ColumnPlan(request, table.Options))];
        (table.First as CsvFile)?.ConfirmHeader(requests);
        Array.ForEach(requests, request => table.First.Find(request.Name));
        Reading reading = Parse(asked, leftOut: []);
        TotalsRow[] totals = keepsTotals || table.IsSparse ? [] : FindTotals(reading);
        if (Array.FindAll(totals, row => row.Kind != TotalsKind.NotLast) is [_, ..] lastRows)
        {
            reading.Pass.Store.Dispose();
            reading = Parse(asked, lastRows);
        }

        (Pass pass, ColumnPlan[] columns, Findings findings, _) = reading;
        try
        {
            Problem.ThrowIfAny(table, [.. findings.Problems, .. ProblemsOf(totals), .. CheckColumns(reading)]);
        }
        catch
        {
            pass.Store.Dispose();
            throw;
        }

        WarnOfRows(findings, totals);
        TableColumn Finished(ColumnPlan plan, int column) => TableColumn.Create(
            plan, column, findings.Tallies[column], pass.Findings.Categories[column], findings.Categories[column]);

        return new FileTable(table, pass.Store, findings, [.. columns.Select(Finished)]);
    }

    private static IEnumerable<Problem> ProblemsOf(TotalsRow[] totals) =>
        totals.Where(row => row.Kind != TotalsKind.Last).Take(1).Select(row => new Problem(
            row.Place,
            null,
            row.Kind == TotalsKind.BelowSubtotals
                ? "this row holds totals, and some above it seem to hold subtotals; remove them all."
                : "this row holds the sums of other rows; remove it, and any other row that is a summary."));

    private Reading Parse(ColumnPlan[] asked, TotalsRow[] leftOut)
    {
        var pass = new Pass(table, Guess(asked, leftOut), share, cancellationToken, leftOut);
        Findings findings = pass.Findings.Gather(worker);
        CodeSpellings.FindCollisions(pass, findings.Tallies, worker);
        ColumnPlan[] columns = TypeRules.Choose(pass.Columns, findings.Tallies);
        if (columns.Where((plan, column) => !plan.ParsesAs(pass.Columns[column], findings.Tallies[column])).Any())
        {
            pass.Store.Dispose();
            pass = new Pass(table, columns, share, cancellationToken, leftOut);
            return new Reading(pass, columns, pass.Findings.Gather(worker), findings.Tallies);
        }

        return new Reading(pass, columns, findings, findings.Tallies);
    }

    private ColumnPlan[] Guess(ColumnPlan[] asked, TotalsRow[] leftOut)
    {
        int lines = Math.Min(MostSampledLines, MostSampledValues / Math.Max(1, asked.Length));

        // A wide table's sample is costly, and a model already gives each type and the likeliest notation.
        if (lines < MostSampledLines
            && asked.All(column => column is { Request.Trained: not null, Type: ColumnType.Number or ColumnType.Text }))
        {
            return asked;
        }

        var start = new RowRange(new(table.FirstFile, 0), new(table.FirstFile, lines));
        var pass = new Pass(table, asked, start, cancellationToken, leftOut);
        pass.Store.Dispose();
        return TypeRules.Choose(asked, pass.Findings.Tallies);
    }

    private TotalsRow[] FindTotals(Reading reading)
    {
        int[] numbers = [.. Enumerable.Range(0, reading.Columns.Length)
            .Where(column => reading.Columns[column].Type == ColumnType.Number)];
        return TotalsRow.Find(table, reading.Pass, numbers, share, worker, cancellationToken);
    }

    private IEnumerable<Problem> CheckColumns(Reading reading)
    {
        ShapeCounts all = TypeRules.Combine(reading.Columns, reading.Evidence);
        return reading.Columns.SelectMany((plan, column) =>
        {
            var before = new Ambiguities(table, plan, reading.Evidence[column]);
            return plan.IsText
                ? before.OfSpellings().Concat(new Ambiguities(table, plan, reading.Findings.Tallies[column])
                    .OfText(reading.Findings.Categories[column]))
                : before.OfValues(all);
        });
    }

    private void WarnOfRows(Findings findings, TotalsRow[] totals)
    {
        if (findings.SkippedCount > 0)
        {
            table.Options.Warn(
                table.Path, null, $"skipped {Phrases.Count(findings.SkippedCount, "row")} with no label.");
        }

        if (totals is [var first, .. var others])
        {
            string also = others is [] ? "" : $", as is the last row of {Phrases.Count(others.Length, "other file")}";
            table.Options.Warn(
                table.Describe(first.Place), null, $"it holds the sums of the rows above, so it is left out{also}.");
        }
    }

    /// <param name="Pass">This worker's rows.</param>
    /// <param name="Columns">Their types and notation.</param>
    /// <param name="Findings">Those of all workers' rows.</param>
    /// <param name="Evidence">What decided the columns. A column that was parsed again as text lost some.</param>
    private sealed record Reading(Pass Pass, ColumnPlan[] Columns, Findings Findings, ShapeCounts[] Evidence);
}
