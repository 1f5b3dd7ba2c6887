using Kindling.Data;
using Kindling.Data.Table;
using Kindling.Distributed;

namespace Kindling.Cli.Commands;

/// <summary>A training file that has been read, with all that it decides: types, classes and the objective.</summary>
/// <param name="Rows">The rows, or a worker's share of them.</param>
/// <param name="Matrix">The same, to train on.</param>
/// <param name="Schema">By which a validation file is read.</param>
/// <param name="Options">The parameters.</param>
internal sealed record TrainingData(FileRows Rows, DMatrix Matrix, ModelSchema Schema, BoosterOptions Options)
    : IDisposable
{
    /// <summary>The rows of the whole file.</summary>
    public long RowCount => Rows.Table.WholeRowCount;

    /// <summary>Reads held-out rows, or a worker's share of them, as the training rows were read.</summary>
    public FileRows ReadValidation(DataFile file, Worker? worker, CancellationToken cancellationToken)
    {
        ArrowColumns parts = new() { Features = Rows.Parts.Features };
        string[] unused = Rows.Parts.Group is null && file.OwnGroup is { } queries ? [queries] : [];
        FileRows heldOut = new MatrixRequest(file, parts) { Worker = worker, Dropped = unused }
            .ReadFor(Schema, ReadingPurpose.Scoring, cancellationToken);
        UnseenValues.Check(heldOut);
        return heldOut;
    }

    public void Dispose() => Matrix.Dispose();
}
