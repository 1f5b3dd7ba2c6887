using Kindling.Data.Inference;
using Kindling.Data.Sources;

namespace Kindling.Data.Table;

/// <summary>Where the columns of a pass are in one file.</summary>
internal sealed class FilePlan
{
    public FilePlan(PartFile part, int file, ColumnPlan[] columns)
    {
        (Source, File, Columns) = (part.Source, file, columns);
        (int Column, int Position)[] places = [.. columns.Select((column, index) => (index, part.Find(column.Name)))];
        int own = part.OwnNames.Count;
        FromFile = Array.FindAll(places, place => place.Position < own);
        FromFolders =
        [
            .. from place in places
               where place.Position >= own
               select (place.Column, part.FolderColumns[place.Position - own].Value),
        ];

        // Labels come first, so that a row that is skipped is not refused for lacking a weight too.
        Required =
        [
            .. Enumerable.Range(0, columns.Length)
                .Where(column => columns[column].Request.IsRequired)
                .OrderBy(column => !columns[column].Request.IsLabel),
        ];
    }

    public Source Source { get; }

    public int File { get; }

    public ColumnPlan[] Columns { get; }

    public (int Column, int Position)[] FromFile { get; }

    public (int Column, string Value)[] FromFolders { get; }

    public int[] Required { get; }
}
