using System.Text.RegularExpressions;
using Kindling.Data.Sources;
using Kindling.Models;

namespace Kindling.Cli.Output;

/// <summary>Looks after the files that commands write, so that neither the work nor another file is lost.</summary>
internal static partial class OutputFile
{
    public static Content Page { get; } = Content.Starting("a web page", PageStart());

    /// <summary>The tool's own, by their header. Any other table may be somebody's only copy of their data.</summary>
    public static Content Predictions { get; } = new("a table of predictions", file =>
        PredictionHeader().IsMatch(new StreamReader(file).ReadLine() ?? ""));

    /// <summary>Checks a destination before the work starts.</summary>
    public static void Check(string path, Content content, params string?[] inputs)
    {
        CheckIsNoInput(path, inputs);
        Destination.Check(path, content);
        CheckDevice(path);
    }

    public static void CheckIsNoInput(string path, params string?[] inputs)
    {
        // A folder or a glob can hold only a file that exists, and may take long to list.
        IEnumerable<string> named = inputs.OfType<string>();
        IEnumerable<string> files = File.Exists(path) ? named.SelectMany(FileSet.List) : named;
        if (files.FirstOrDefault(input => Destination.AreSame(path, input)) is { } overwritten)
        {
            throw new UsageException($"writing {path} would overwrite the input {overwritten}; choose another name.");
        }
    }

    /// <summary>Saves a model. If its disk has filled since the check, the error says where it went instead.</summary>
    public static void SaveModel(string path, Action<string> save)
    {
        using IDisposable saving = Interruption.Defer();
        try
        {
            save(path);
        }
        catch (Exception error) when (AtomicFile.IsWriteFailure(error))
        {
            string? rescued = Rescue(Path.GetFileName(path), save);
            throw new UsageException(
                rescued is null ? error.Message : $"{error.Message} The model was saved to {rescued} instead.");
        }
    }

    private static string? Rescue(string name, Action<string> save)
    {
        try
        {
            // Only its owner can enter this folder.
            string path = Path.Combine(Directory.CreateTempSubdirectory("kindling-").FullName, name);
            save(path);
            return path;
        }
        catch (Exception error) when (AtomicFile.IsWriteFailure(error))
        {
            return null;
        }
    }

    /// <summary>Only a write shows whether a device takes any. A terminal would print it, and cannot seek.</summary>
    private static void CheckDevice(string path)
    {
        if (Path.GetDirectoryName(RealPath.Of(path)) == "/dev" && File.Exists(path))
        {
            using var device = File.Open(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            if (device is { CanSeek: true, Length: 0 })
            {
                RandomAccess.Write(device.SafeFileHandle, [0], fileOffset: 0);
            }
        }
    }

    [GeneratedRegex(@"^\s*<(!doctype )?html", RegexOptions.IgnoreCase)]
    private static partial Regex PageStart();

    // Every name is a prediction's, perhaps with a class. Or a bias ends the SHAP values of one output, or of several.
    [GeneratedRegex(
        """
        ^( (prediction|margin|class|tree|pc) (\d*|_[^,]*) (,|$) | "(prediction|margin|class)_([^"]|"")*" (,|$) )+$
        | [,*]bias_*$
        | [,*"]bias_.*[,*"]bias_
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.NonBacktracking)]
    private static partial Regex PredictionHeader();
}
