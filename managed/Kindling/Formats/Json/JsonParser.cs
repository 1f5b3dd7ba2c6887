using System.Text.Json;

namespace Kindling.Formats;

/// <summary>Parses JSON, with the bare NaN and Infinity that XGBoost and Python add to it.</summary>
internal ref struct JsonParser
{
    private readonly ReadOnlyMemory<byte> _json;
    private Utf8JsonReader _reader;

    private JsonParser(ReadOnlyMemory<byte> json)
    {
        _json = json;

        // Told that more may follow, the reader reports the end of its input apart from bad syntax.
        _reader = new Utf8JsonReader(json.Span, isFinalBlock: false, default);
    }

    /// <summary>Parses an object. It changes the bytes, and the result borrows them.</summary>
    /// <param name="json">The document.</param>
    /// <param name="subject">How an error's sentence starts, if the document is not a model file.</param>
    public static Field Parse(Memory<byte> json, string? subject = null)
    {
        ReplaceBareWords(json.Span);
        var parser = new JsonParser(json);
        var root = new Field(subject);
        parser.Advance(root);
        parser.ReadValue(root);
        return json.Span[(int)parser._reader.BytesConsumed..].ContainsAnyExcept(" \t\r\n\0"u8)
            ? throw root.Error("goes on after the end of its JSON")
            : root;
    }

    // Puts standard JSON of the same length in place of each word, so that positions stay true.
    private static void ReplaceBareWords(Span<byte> json)
    {
        bool inString = false;
        for (int next; (next = inString ? json.IndexOfAny("\"\\"u8) : json.IndexOfAny("\"NI"u8)) >= 0;)
        {
            json = json[next..];
            int length = 1;
            if (json[0] == '"')
            {
                inString = !inString;
            }
            else if (inString)
            {
                length = Math.Min(2, json.Length);
            }
            else if (json.StartsWith("NaN"u8))
            {
                JsonNumbers.NotANumber.CopyTo(json);
                length = JsonNumbers.NotANumber.Length;
            }
            else if (json.StartsWith("Infinity"u8))
            {
                "1.0E+999"u8.CopyTo(json);
            }

            json = json[length..];
        }
    }

    private JsonTokenType Advance(Field place)
    {
        try
        {
            return _reader.Read() ? _reader.TokenType : throw place.CutShort();
        }
        catch (JsonException failure)
        {
            throw place.Error(
                $"is not valid JSON at line {failure.LineNumber + 1}, column {failure.BytePositionInLine + 1}");
        }
    }

    private void ReadValue(Field field)
    {
        int start = (int)_reader.TokenStartIndex;
        switch (_reader.TokenType)
        {
            case JsonTokenType.StartObject:
                field.BeginObject();
                while (Advance(field) != JsonTokenType.EndObject)
                {
                    Field member = field.AddMember(ReadString(field));
                    Advance(member);
                    ReadValue(member);
                }

                break;
            case JsonTokenType.StartArray:
                ReadList(field);
                break;
            case JsonTokenType.String when !IsNumber():
                field.Set(ReadString(field));
                break;
            default:
                field.Set(new JsonNumbers(_json[start..(int)_reader.BytesConsumed], 1));
                break;
        }

        field.SetJson(_json[start..(int)_reader.BytesConsumed]);
    }

    // A list of numbers alone stays in the bytes. Any other is read again from its start, into a field for each item.
    private void ReadList(Field field)
    {
        field.BeginList();
        Utf8JsonReader atStart = _reader;
        int numbers = 0;
        while (Advance(field) != JsonTokenType.EndArray && IsNumber())
        {
            numbers++;
        }

        if (_reader.TokenType == JsonTokenType.EndArray)
        {
            field.Set(new JsonNumbers(_json[(int)atStart.BytesConsumed..(int)_reader.TokenStartIndex], numbers));
            return;
        }

        _reader = atStart;
        while (Advance(field) != JsonTokenType.EndArray)
        {
            ReadValue(field.AddItem());
        }
    }

    private readonly bool IsNumber() => _reader.TokenType switch
    {
        JsonTokenType.StartObject or JsonTokenType.StartArray => false,
        JsonTokenType.String => _reader.ValueSpan.SequenceEqual(JsonNumbers.NotANumber[1..^1]),
        _ => true,
    };

    private string ReadString(Field place)
    {
        try
        {
            return _reader.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw place.Error("holds text that is not valid UTF-8");
        }
    }
}
