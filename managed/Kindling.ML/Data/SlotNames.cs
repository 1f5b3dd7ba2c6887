using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>Names the slots of a vector, as features.</summary>
internal static class SlotNames
{
    /// <summary>A distinct name for each slot, or null if no slot has a name or two have the same.</summary>
    /// <remarks>
    /// <c>Concatenate</c> leaves the slots of a nameless vector blank. Those are numbered among themselves, so that
    /// their names stay the same wherever the named slots stand.
    /// </remarks>
    /// <param name="vector">The column.</param>
    /// <param name="name">What the user calls it.</param>
    public static string[]? Of(DataViewSchema.Column vector, string name)
    {
        if (!vector.HasSlotNames())
        {
            return null;
        }

        VBuffer<ReadOnlyMemory<char>> slots = default;
        vector.GetSlotNames(ref slots);
        int blanks = 0;
        string[] names = [.. slots.DenseValues().Select(slot => slot.IsEmpty ? Numbered(name, blanks++) : $"{slot}")];
        return blanks < names.Length && names.Distinct().Count() == names.Length ? names : null;
    }

    /// <summary>Whether the slots differ from training's only in that the blank ones now have names.</summary>
    /// <remarks>A classifier's scores gain names when it is loaded, and may be another model's features.</remarks>
    public static bool AgreeButForBlanks(string[] trained, string[] given, string column)
    {
        int blanks = 0;
        for (int slot = 0; slot < Math.Min(trained.Length, given.Length); slot++)
        {
            if (trained[slot] == Numbered(column, blanks))
            {
                blanks++;
            }
            else if (trained[slot] != given[slot])
            {
                return false;
            }
        }

        // Numbers may also be the slots' own names, so those that can be found by name must be.
        return trained.Length == given.Length && trained.Except(given).Count() == blanks;
    }

    public static string Numbered(string column, int number) => FormattableString.Invariant($"{column}.{number}");
}
