using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace Manual.Tests;

/// <summary>A user's new project, which references every library of today's.</summary>
internal static class NewProject
{
    /// <summary>The implicit using directives of a console project.</summary>
    public static readonly string[] Imports =
    [
        "using System;", "using System.Collections.Generic;", "using System.IO;", "using System.Linq;",
        "using System.Net.Http;", "using System.Threading;", "using System.Threading.Tasks;",
    ];

    /// <summary>Those that a web project adds.</summary>
    public static readonly string[] WebImports =
    [
        "using System.Net.Http.Json;", "using Microsoft.AspNetCore.Builder;", "using Microsoft.AspNetCore.Hosting;",
        "using Microsoft.AspNetCore.Http;", "using Microsoft.AspNetCore.Routing;",
        "using Microsoft.Extensions.Configuration;", "using Microsoft.Extensions.DependencyInjection;",
        "using Microsoft.Extensions.Hosting;", "using Microsoft.Extensions.Logging;",
    ];

    public static readonly CSharpCompilation Empty = CSharpCompilation.Create(
        "Example",
        references: ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
        options: new(OutputKind.ConsoleApplication, allowUnsafe: true));

    /// <summary>The assembly's bytes, with its symbols. An error fails the test.</summary>
    public static byte[] Build(this CSharpCompilation compilation)
    {
        using var assembly = new MemoryStream();
        EmitResult result = compilation.Emit(
            assembly, options: new(debugInformationFormat: DebugInformationFormat.Embedded));
        Assert.True(
            result.Success,
            string.Join('\n', result.Diagnostics.Where(diagnostic => diagnostic.Severity is DiagnosticSeverity.Error)));
        return assembly.ToArray();
    }
}
