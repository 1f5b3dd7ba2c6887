using System.Text.Json.Serialization;
using Kindling.Data.Table;
using Kindling.Distributed;

namespace Kindling.Data.Inference;

/// <summary>All that a pass learns about its rows but their values. Workers add theirs up.</summary>
internal sealed class Findings
{
    public required ShapeCounts[] Tallies { get; init; }

    /// <summary>The distinct names in each column, which are none unless it is text.</summary>
    public required IReadOnlyList<string>[] Categories { get; init; }

    public long RowCount { get; set; }

    public long SkippedCount { get; set; }

    /// <summary>One more than the largest index of a LIBSVM feature.</summary>
    public int SparseWidth { get; set; }

    /// <summary>Whether any LIBSVM feature has the index 0.</summary>
    public bool HasFirstFeature { get; set; }

    /// <summary>The first malformed row, and the first that lacks each required value.</summary>
    public List<Problem> Problems { get; init; } = [];

    /// <summary>What one process would have found in the rows of all workers.</summary>
    public Findings Gather(Worker? worker)
    {
        if (worker is null)
        {
            return this;
        }

        Findings[] all = worker.Gather(this, FindingsJson.Default.Findings);
        Findings whole = all[0];
        foreach (Findings later in all[1..])
        {
            whole.Append(later.Tallies, later.RowCount, later.SkippedCount, later.SparseWidth, later.Problems);
            whole.HasFirstFeature |= later.HasFirstFeature;
        }

        for (int column = 0; column < Categories.Length; column++)
        {
            whole.Categories[column] = [.. all.SelectMany(findings => findings.Categories[column]).Distinct()];
        }

        return whole;
    }

    public void Append(ShapeCounts[] tallies, long rows, long skipped, int sparseWidth, List<Problem> problems)
    {
        for (int column = 0; column < tallies.Length; column++)
        {
            Tallies[column].Append(tallies[column]);
        }

        RowCount += rows;
        SkippedCount += skipped;
        SparseWidth = Math.Max(SparseWidth, sparseWidth);
        problems.ForEach(problem => problem.AddTo(Problems));
    }
}

/// <summary>Generated, so that files can be read under NativeAOT, which has no reflection for it.</summary>
[JsonSerializable(typeof(Findings))]
[JsonSerializable(typeof(TotalsRow[]))]
[JsonSerializable(typeof(long))]
[JsonSerializable(typeof(double[]))]
internal sealed partial class FindingsJson : JsonSerializerContext;
