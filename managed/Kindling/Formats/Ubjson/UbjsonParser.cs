using System.Text;
using System.Text.Unicode;

namespace Kindling.Formats;

/// <summary>Parses Universal Binary JSON. No declared length is believed beyond the bytes that remain.</summary>
internal sealed class UbjsonParser
{
    private readonly ReadOnlyMemory<byte> _bytes;
    private int _position;

    private UbjsonParser(ReadOnlyMemory<byte> bytes) => _bytes = bytes;

    private int Remaining => _bytes.Length - _position;

    /// <summary>Parses an object. The result borrows the bytes.</summary>
    public static Field Parse(ReadOnlyMemory<byte> bytes)
    {
        var parser = new UbjsonParser(bytes);
        var root = new Field();
        parser.ReadValue(root, parser.ReadMarker(root));
        return parser.Remaining == 0 ? root : throw root.Error("goes on after the end of the model");
    }

    private void ReadValue(Field field, char marker)
    {
        switch (marker)
        {
            case '{':
                ReadObject(field);
                break;
            case '[':
                ReadList(field);
                break;
            case 'S':
                field.Set(ReadString(field));
                break;
            default:
                field.Set(new UbjsonNumbers(TakeNumber(field, marker), 1, marker));
                break;
        }
    }

    private void ReadObject(Field field)
    {
        field.BeginObject();
        (char? type, int? count) = ReadHeader(field);
        for (int index = 0; count is null ? !Accept('}') : index < count; index++)
        {
            Field member = field.AddMember(ReadString(field));
            ReadValue(member, type ?? ReadMarker(member));
        }
    }

    private void ReadList(Field field)
    {
        field.BeginList();
        (char? type, int? count) = ReadHeader(field);
        if (type is char shared && count is int length && UbjsonNumbers.SizeOf(shared) is int size and >= 0)
        {
            // Elements that take no bytes would let every list of a small file be as long as the file.
            field.Set(size == 0
                ? throw field.Error($"is a packed list of the type '{shared}', which no model file has")
                : new UbjsonNumbers(Take(field, (long)length * size), length, shared));
            return;
        }

        int start = _position;
        int numbers = 0;
        for (int index = 0; count is null ? !Accept(']') : index < count; index++)
        {
            char marker = type ?? ReadMarker(field);
            if (marker is '{' or '[' or 'S')
            {
                ReadValue(field.AddItem(), marker);
            }
            else
            {
                TakeNumber(field, marker);
                numbers++;
            }
        }

        if (field.Items.Count == 0)
        {
            field.Set(new UbjsonNumbers(_bytes[start.._position], numbers, null));
        }
        else if (numbers > 0)
        {
            throw field.Error("mixes numbers with other values");
        }
    }

    // A container may give a count in place of its closing mark, and with a count, one type for all its values.
    private (char? Type, int? Count) ReadHeader(Field field)
    {
        char? type = Accept('$') ? ReadMarker(field) : null;
        return Accept('#') ? (type, ReadLength(field))
            : type is null ? (null, null)
            : throw (Remaining == 0 ? field.CutShort() : field.Error("gives a type without a count"));
    }

    private string ReadString(Field place)
    {
        ReadOnlySpan<byte> text = Take(place, ReadLength(place)).Span;
        return Utf8.IsValid(text)
            ? Encoding.UTF8.GetString(text)
            : throw place.Error("holds text that is not valid UTF-8");
    }

    private int ReadLength(Field place)
    {
        char type = ReadMarker(place);
        return UbjsonNumbers.ReadInteger(type, TakeNumber(place, type).Span) switch
        {
            null or < 0 => throw place.Error("has a length that is negative or not a whole number"),
            long length when length > Remaining => throw place.Error(
                $"declares a length of {length} where {Remaining} bytes remain: the file is cut short or damaged"),
            long length => (int)length,
        };
    }

    private ReadOnlyMemory<byte> TakeNumber(Field place, char type) => UbjsonNumbers.SizeOf(type) is int size and >= 0
        ? Take(place, size)
        : throw place.Error($"is not valid UBJSON: 0x{(int)type:X2}, at byte {_position - 1}, marks no supported type");

    private char ReadMarker(Field place) => (char)Take(place, 1).Span[0];

    private bool Accept(char marker)
    {
        bool found = Remaining > 0 && _bytes.Span[_position] == marker;
        _position += found ? 1 : 0;
        return found;
    }

    private ReadOnlyMemory<byte> Take(Field place, long length)
    {
        ReadOnlyMemory<byte> taken =
            length <= Remaining ? _bytes.Slice(_position, (int)length) : throw place.CutShort();
        _position += taken.Length;
        return taken;
    }
}
