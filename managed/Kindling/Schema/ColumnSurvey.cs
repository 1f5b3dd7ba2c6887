using Kindling.Data;
using Kindling.Models;

namespace Kindling;

/// <summary>What only a pass over the features can tell. Rows of weight zero do not count.</summary>
/// <param name="Categories">What each categorical column holds.</param>
/// <param name="Candidates">The distinct values of each column that may be an identifier.</param>
/// <param name="Empty">The columns with no value, or null if nobody has looked.</param>
/// <param name="RoundedColumns">The names of the columns with numbers that float32 may round.</param>
internal sealed record ColumnSurvey(
    Dictionary<int, CategoryCensus> Categories,
    Dictionary<int, DistinctCount> Candidates,
    int[]? Empty,
    string[] RoundedColumns)
{
    /// <summary>Reads the columns as they are declared.</summary>
    public static ColumnSurvey Of(FeatureSource data, Targets targets, CancellationToken cancellation) =>
        data.Table is null
            ? OfArrays(data, targets, [.. data.Declared.CategoricalFeatures], cancellation)
            : OfTable(
                data,
                targets,
                Enumerable.Range(0, data.Declared.Count).Select(index => (index, data.Declared.IsCategorical(index))),
                data.Table.Candidates,
                cancellation);

    /// <summary>Reads some categorical columns of dense or sparse data.</summary>
    public static ColumnSurvey OfArrays(
        FeatureSource data, Targets targets, int[] columns, CancellationToken cancellation)
    {
        Dictionary<int, CategoryCensus> categories = [];
        foreach ((int column, int[] codes) in columns.Zip(CodeTally.Find(data, targets, columns, cancellation)))
        {
            categories.Add(column, CategoryCensus.OfCodes(codes, data.Declared.CategoriesOf(column)?.AsText()));
        }

        return new ColumnSurvey(categories, [], null, []);
    }

    /// <summary>Reads some columns of a table.</summary>
    /// <param name="data">The table.</param>
    /// <param name="targets">The weights of its rows.</param>
    /// <param name="columns">Each column to read, and whether to take its numbers as categories.</param>
    /// <param name="candidates">Those of them that may be identifiers.</param>
    /// <param name="cancellation">Stops it between blocks.</param>
    public static ColumnSurvey OfTable(
        FeatureSource data,
        Targets targets,
        IEnumerable<(int Column, bool IsCategorical)> columns,
        IReadOnlySet<int> candidates,
        CancellationToken cancellation)
    {
        Tally[] tallies =
            [.. columns.Select(each => new Tally(each.Column, each.IsCategorical, candidates.Contains(each.Column)))];
        long firstRow = 0;
        foreach (ColumnBlock block in data.Blocks.Cast<ColumnBlock>())
        {
            cancellation.ThrowIfCancellationRequested();
            int[] rows = [.. Enumerable.Range(0, block.RowCount).Where(row => targets.HasWeight(firstRow + row))];
            Array.ForEach(tallies, tally => tally.Add(block, rows, data.Missing));
            firstRow += block.RowCount;
        }

        return new ColumnSurvey(
            tallies.Where(tally => tally.Names is not null).ToDictionary(
                tally => tally.Column,
                tally => new CategoryCensus([.. tally.Names!], tally.SourceOf(data.Declared.DetailsOf(tally.Column)))),
            tallies.Where(tally => candidates.Contains(tally.Column))
                .ToDictionary(tally => tally.Column, tally => tally.CountDistinct()),
            [.. tallies.Where(tally => tally.IsEmpty).Select(tally => tally.Column)],
            [.. tallies.Where(tally => tally.IsRounded).Select(tally => data.Declared.NameOf(tally.Column))]);
    }

    /// <summary>What one process would have found in the rows of several workers.</summary>
    public static ColumnSurvey Merge(ColumnSurvey[] parts) => parts is [var only] ? only : new(
        parts.SelectMany(part => part.Categories).GroupBy(pair => pair.Key, pair => pair.Value)
            .ToDictionary(group => group.Key, group => CategoryCensus.Merge([.. group])),
        parts.SelectMany(part => part.Candidates).GroupBy(pair => pair.Key, pair => pair.Value)
            .ToDictionary(group => group.Key, DistinctCount.Merge),
        parts.Any(part => part.Empty is null)
            ? null
            : [.. parts.Select(part => part.Empty!.AsEnumerable()).Aggregate(Enumerable.Intersect)],
        []);

    private sealed class Tally(int column, bool isCategorical, bool isCandidate)
    {
        private readonly DistinctCount.Builder? _distinct = isCandidate ? new() : null;
        private bool _isSpelled;

        public int Column => column;

        public HashSet<string>? Names { get; private set; }

        public bool IsEmpty => Present == 0;

        public bool IsRounded { get; private set; }

        // For plain numbers, only whether there are any.
        private long Present { get; set; }

        public CategorySource SourceOf(ColumnSchema declared) => _isSpelled ? CategorySource.Spelled
            : declared.Type == ColumnType.Text ? CategorySource.Text
            : CategorySource.Untyped;

        public DistinctCount CountDistinct() => _distinct!.Finish(Present, Names ?? []);

        public void Add(ColumnBlock block, int[] rows, float missing)
        {
            Column values = block[column];
            IEnumerable<int> present = rows.Where(row =>
                !values.IsMissing(row) && (values.Names is not null || (float)values[row] != missing));
            if (values.Names is not null || isCategorical)
            {
                long before = Present;
                AddNames(block.AsNames(column), present);

                // A batch of nulls has no type, and says nothing of the others'.
                _isSpelled |= values.Names is null && Present > before;
                return;
            }

            IsRounded = IsRounded || values.IsRounded();
            foreach (int row in isCandidate ? present : present.Take(1))
            {
                Present++;
                _distinct?.Add(values[row], values.Kind);
            }
        }

        private void AddNames(Column named, IEnumerable<int> rows)
        {
            HashSet<int> used = [];
            foreach (int row in rows)
            {
                Present++;
                used.Add((int)named[row]);
            }

            (Names ??= new(StringComparer.Ordinal)).UnionWith(used.Select(index => named.Names![index]!));
        }
    }
}
