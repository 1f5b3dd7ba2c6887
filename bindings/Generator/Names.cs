using CppAst;

namespace Kindling.Generator;

/// <summary>Spells C names and types as C#.</summary>
internal static class Names
{
    private static readonly Dictionary<string, string> Integers = new()
    {
        ["int8_t"] = "sbyte",
        ["int16_t"] = "short",
        ["int32_t"] = "int",
        ["int64_t"] = "long",
        ["uint8_t"] = "byte",
        ["uint16_t"] = "ushort",
        ["uint32_t"] = "uint",
        ["uint64_t"] = "ulong",
    };

    public static string Pascal(string name) => string.Concat(
        name.Split('_').Select(word => char.ToUpperInvariant(word[0]) + word[1..].ToLowerInvariant()));

    public static string Camel(string name) => char.ToLowerInvariant(name[0]) + Pascal(name)[1..];

    /// <summary><c>kindling_model_create</c> becomes <c>ModelCreate</c>.</summary>
    public static string Function(CppFunction function) => Pascal(function.Name)["Kindling".Length..];

    /// <summary><c>KINDLING_STATUS_OK</c> of <c>KindlingStatus</c> becomes <c>Ok</c>.</summary>
    public static string Enumerator(CppEnum type, CppEnumItem item) => Pascal(item.Name)[type.Name.Length..];

    /// <summary><c>KindlingModel</c> is held by a <c>ModelHandle</c>.</summary>
    public static string Handle(CppClass opaque) => opaque.Name["Kindling".Length..] + "Handle";

    public static string Type(CppType type) => type switch
    {
        CppTypedef alias => Integers.GetValueOrDefault(alias.Name) ?? Type(alias.ElementType),
        CppQualifiedType qualified => Type(qualified.ElementType),
        CppPointerType { ElementType: CppFunctionType function } => FunctionPointer(function),
        CppPointerType pointer => Type(pointer.ElementType) + "*",
        CppClass structure => structure.Name,
        CppEnum enumeration => enumeration.Name,
        CppPrimitiveType { Kind: CppPrimitiveKind.Void } => "void",
        CppPrimitiveType { Kind: CppPrimitiveKind.Char } => "byte",
        CppPrimitiveType { Kind: CppPrimitiveKind.Float } => "float",
        CppPrimitiveType { Kind: CppPrimitiveKind.Double } => "double",
        _ => throw new NotSupportedException($"The C type '{type}' has no fixed size, or no rule here."),
    };

    /// <summary>The type that a pointer points to, without its aliases and qualifiers, or null.</summary>
    public static CppType? Pointee(CppType? type) =>
        Bare(type) is CppPointerType pointer ? Bare(pointer.ElementType) : null;

    private static CppType? Bare(CppType? type) => type switch
    {
        CppTypedef alias => Bare(alias.ElementType),
        CppQualifiedType qualified => Bare(qualified.ElementType),
        _ => type,
    };

    private static string FunctionPointer(CppFunctionType function)
    {
        IEnumerable<CppType> types = function.Parameters.Select(parameter => parameter.Type).Append(
            function.ReturnType);
        return $"delegate* unmanaged<{string.Join(", ", types.Select(Type))}>";
    }
}
