using System.Globalization;
using System.Text;

namespace Kindling.Formats;

/// <summary>
/// Writes JSON for XGBoost. <c>Utf8JsonWriter</c> cannot: it escapes characters that XGBoost does not decode, and
/// writes a whole float as an integer, which XGBoost refuses.
/// </summary>
internal sealed class JsonWriter(Stream stream) : DocumentWriter
{
    private bool _first = true;

    public override void Text(string? name, string value)
    {
        Begin(name);
        Write(JsonText.Quote(value));
    }

    public override void Integer(string? name, long value)
    {
        Begin(name);
        Span<byte> digits = stackalloc byte[20];
        value.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        stream.Write(digits[..length]);
    }

    public override void Float(string? name, float value)
    {
        Begin(name);
        if (!float.IsFinite(value))
        {
            Write(JsonText.Number(value));
            return;
        }

        Span<byte> digits = stackalloc byte[32];
        value.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        stream.Write(digits[..length]);

        // Not ".0": past nine digits, XGBoost falls back on a parser that depends on the locale.
        if (!digits[..length].ContainsAny(".E"u8))
        {
            stream.Write("E0"u8);
        }
    }

    public override void Packed(string name, ReadOnlySpan<float> values)
    {
        Begin(name);
        OpenList(values.Length);
        foreach (float value in values)
        {
            Float(null, value);
        }

        CloseList();
    }

    public override void PackedIntegers<T>(string name, ReadOnlySpan<T> values)
    {
        Begin(name);
        OpenList(values.Length);
        foreach (T value in values)
        {
            Integer(null, long.CreateTruncating(value));
        }

        CloseList();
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

    private void Bracket(char bracket, bool opens)
    {
        stream.WriteByte((byte)bracket);
        _first = opens;
    }

    private void Write(string text) => stream.Write(Encoding.UTF8.GetBytes(text));
}
