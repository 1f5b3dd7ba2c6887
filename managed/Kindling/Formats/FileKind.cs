namespace Kindling.Formats;

/// <summary>The kinds of model file that can be read.</summary>
internal enum FileKind
{
    Json,
    Ubjson,
    LightGbm,
}
