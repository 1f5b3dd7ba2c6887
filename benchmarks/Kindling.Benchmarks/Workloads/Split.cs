namespace Kindling.Benchmarks.Workloads;

/// <summary>Fills in the values of one row, and gives its label.</summary>
internal delegate float RowWriter(int row, Span<float> values);

/// <summary>A table with every fifth row held out.</summary>
internal sealed record Split(Rows Training, Rows HeldOut)
{
    private const int Period = 5;

    /// <summary>The rows that a table needs to leave so many for training.</summary>
    public static int RowsFor(int trainingRows) =>
        (int)Math.Min(int.MaxValue, (long)trainingRows * Period / (Period - 1));

    /// <summary>Writes the rows in order, each straight to its place.</summary>
    public static Split Build(int rows, int columns, RowWriter write)
    {
        Rows training = Allocate(rows - (rows / Period), columns);
        Rows heldOut = Allocate(rows / Period, columns);
        for (int row = 0; row < rows; row++)
        {
            (Rows part, int index) = row % Period == Period - 1
                ? (heldOut, row / Period)
                : (training, row - (row / Period));
            part.Labels[index] = write(row, part.Values.AsSpan(index * columns, columns));
        }

        return new Split(training, heldOut);
    }

    public Split Select(Func<Rows, Rows> change) => new(change(Training), change(HeldOut));

    private static Rows Allocate(int rows, int columns) =>
        new(new float[checked(rows * columns)], new float[rows], columns);
}
