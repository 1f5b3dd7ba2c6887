using System.Buffers.Text;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace Kindling.Formats;

/// <summary>
/// Writes JSON for XGBoost. <c>Utf8JsonWriter</c> cannot: it escapes characters that XGBoost does not decode, and
/// writes a whole float as an integer, which XGBoost refuses.
/// </summary>
internal sealed class JsonWriter(Stream stream) : DocumentWriter
{
    private const int LongestNumber = 32;

    // Whole floats below this are spelled as integers are.
    private const int PlainWholeFloats = 1_000_000;

    private readonly byte[] _numbers = new byte[4096];
    private bool _first = true;

    public override void Text(string? name, string value)
    {
        Begin(name);
        Write(JsonText.Quote(value));
    }

    public override void Integer(string? name, long value)
    {
        Begin(name);
        WriteNumbers([value]);
    }

    public override void Float(string? name, float value)
    {
        Begin(name);
        WriteNumbers([value]);
    }

    public override void Packed(string name, ReadOnlySpan<float> values) => WriteList(name, values);

    public override void PackedIntegers<T>(string name, ReadOnlySpan<T> values) => WriteList(name, values);

    protected override DocumentWriter NewWriter(Stream target) => new JsonWriter(target);

    protected override void AppendElements(MemoryStream elements)
    {
        Begin(null);
        elements.WriteTo(stream);
    }

    protected override void Begin(string? name)
    {
        if (!_first)
        {
            stream.WriteByte((byte)',');
        }

        _first = false;
        if (name is not null)
        {
            Write(JsonText.Quote(name) + ':');
        }
    }

    protected override void OpenObject() => Bracket('{', opens: true);

    protected override void CloseObject() => Bracket('}', opens: false);

    protected override void OpenList(int count) => Bracket('[', opens: true);

    protected override void CloseList() => Bracket(']', opens: false);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FormatInteger(long value, Span<byte> text)
    {
        Utf8Formatter.TryFormat(value, text, out int length);
        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FormatFloat(float value, Span<byte> text)
    {
        if (!float.IsFinite(value))
        {
            return Encoding.UTF8.GetBytes(JsonText.Number(value), text);
        }

        // A tree has many zeros and counts, which need no search for their fewest digits.
        int length;
        if (float.IsPositive(value) && value < PlainWholeFloats && float.IsInteger(value))
        {
            length = FormatInteger((long)value, text);
        }
        else
        {
            value.TryFormat(text, out length, default, CultureInfo.InvariantCulture);
            if (text[..length].ContainsAny(".E"u8))
            {
                return length;
            }
        }

        // Not ".0": past nine digits, XGBoost falls back on a parser that depends on the locale.
        "E0"u8.CopyTo(text[length..]);
        return length + 2;
    }

    private void WriteList<T>(string name, ReadOnlySpan<T> values)
        where T : unmanaged, INumber<T>
    {
        Begin(name);
        OpenList(values.Length);
        WriteNumbers(values);
        CloseList();
    }

    // Many go to the stream at once, since a call to it costs more than a small number does.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteNumbers<T>(ReadOnlySpan<T> values)
        where T : unmanaged, INumber<T>
    {
        int length = 0;
        for (int index = 0; index < values.Length; index++)
        {
            if (length + LongestNumber > _numbers.Length)
            {
                stream.Write(_numbers, 0, length);
                length = 0;
            }

            if (index > 0)
            {
                _numbers[length++] = (byte)',';
            }

            length += values[index] is float number
                ? FormatFloat(number, _numbers.AsSpan(length))
                : FormatInteger(long.CreateTruncating(values[index]), _numbers.AsSpan(length));
        }

        stream.Write(_numbers, 0, length);
    }

    private void Bracket(char bracket, bool opens)
    {
        stream.WriteByte((byte)bracket);
        _first = opens;
    }

    private void Write(string text) => stream.Write(Encoding.UTF8.GetBytes(text));
}
