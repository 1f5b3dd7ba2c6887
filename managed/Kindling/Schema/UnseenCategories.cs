using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>Refuses category names that a model was not trained on, or warns of them once for each column.</summary>
internal sealed class UnseenCategories(bool refuse, ILogger? logger)
{
    private readonly HashSet<string> _warned = [];

    public void Report(string category, long row, string column)
    {
        if (refuse)
        {
            throw new DataValidationException($"The model was not trained on the category '{category}'.", row, column);
        }

        if (_warned.Add(column))
        {
            logger?.UnseenCategory(column, category);
        }
    }
}
