using System.Runtime.CompilerServices;
using Kindling.Models;

namespace Kindling;

/// <summary>Copies rows as a model's features, less their <see cref="Origins"/>, and NaN where missing.</summary>
internal sealed class CentredRows
{
    private readonly FeatureSchema _model;
    private readonly double[] _origins;
    private readonly SchemaMatcher _matcher;

    private CentredRows(FeatureSchema model, double[] origins, FeatureSource data) =>
        (_model, _origins, _matcher) = (model, origins, new SchemaMatcher(new ModelSchema(model), data));

    /// <summary>Dense features, which are copied a strip at a time whenever they are read.</summary>
    public static FeatureSource Of(DMatrix data, FeatureSchema model, double[] origins)
    {
        var rows = new CentredRows(model, origins, data.Features);
        IEnumerable<Block> strips = data.Read().SelectMany(part => part.Block is ColumnBlock table
            ? rows.CopyTable(table, part.FirstRow)
            : rows.CopyArrays(part.Block, part.FirstRow));
        return new FeatureSource(strips, new FeatureSchema { Count = model.Count, Names = model.Names })
        {
            Missing = float.NaN,
            IsStreamed = data.Features.IsStreamed,
        };
    }

    private IEnumerable<Block> CopyTable(ColumnBlock block, long firstRow)
    {
        int width = _model.Count;
        var matched = new ColumnBlock(block.RowCount, width, feature => Match(feature, block, firstRow));
        bool[] all = [.. Enumerable.Repeat(true, width)];
        return matched.Strips().Select(strip =>
        {
            float[] table = new float[strip.Rows * width];

            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            void Write(long row, int feature, double value) =>
                table[((row - strip.First) * width) + feature] =
                    (float)value == _matcher.Missing ? float.NaN : (float)(value - _origins[feature]);

            matched.ReadCells(strip.First, strip.Rows, all, Write);
            return new DenseBlock(table, strip.Rows, width);
        });
    }

    // The matcher's lookup holds floats, so numbers that came as text are parsed again.
    private Column Match(int feature, ColumnBlock block, long firstRow)
    {
        Column column = _matcher.Match(feature, block, firstRow);
        return column.Lookup is not { } lookup ? column : Column.Compute(column.Length, row =>
            column.IsMissing(row) || float.IsNaN(lookup[(int)column[row]])
                ? double.NaN
                : ValueText.Parse(column.NameAt(row)!, _model.TypeOf(feature)) ?? double.NaN);
    }

    private IEnumerable<Block> CopyArrays(Block block, long firstRow)
    {
        int width = _model.Count;
        bool[] wanted = [.. Enumerable.Range(0, block.ColumnCount).Select(column => _matcher.FeatureOf(column) >= 0)];
        float[] omitted = Array.ConvertAll(_origins, origin => (float)(0 - origin));
        return block.Strips(width).Select(strip =>
        {
            float[] table = new float[strip.Rows * width];
            for (int row = 0; row < strip.Rows; row++)
            {
                omitted.CopyTo(table, row * width);
            }

            block.ReadCells(strip.First, strip.Rows, wanted, (row, column, value) =>
            {
                int feature = _matcher.FeatureOf(column);
                float matched = _matcher.Match(feature, (float)value, firstRow + row);
                double unrounded = matched == (float)value ? value : matched;
                table[((row - strip.First) * width) + feature] = (float)(unrounded - _origins[feature]);
            });
            return new DenseBlock(table, strip.Rows, width);
        });
    }
}
