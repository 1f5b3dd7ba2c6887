using System.Text.RegularExpressions;
using Kindling.Cli.Commands;
using Kindling.Data.Sources;
using Kindling.Models;

namespace Kindling.Cli.Output;

/// <summary>Looks after the files that commands write, so that neither the work nor another file is lost.</summary>
internal static partial class OutputFile
{
    public static Content Page { get; } = Content.Starting("a web page", PageStart());

    /// <summary>
    /// Any model's values, or this model's other outputs, by their header. Any other table may be somebody's only copy
    /// of their data, even with names such as class, margin or bias.
    /// </summary>
    public static Content Predictions(AnyModel model) => new("a table of predictions from this model", file =>
    {
        string header = new StreamReader(file).ReadLine() ?? "";
        return ValuesHeader().IsMatch(header) || (model.Booster is { } booster
            ? LeavesHeader().IsMatch(header) || PredictionCsv.HasHeaderOf(booster, file)
            : model.Numeric is PrincipalComponents && ComponentsHeader().IsMatch(header));
    });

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

    [GeneratedRegex("""^((prediction(_[^,]*)?|"prediction_([^"]|"")*")(,|$))+$""", RegexOptions.NonBacktracking)]
    private static partial Regex ValuesHeader();

    // The number of trees or components may differ from run to run.
    [GeneratedRegex(@"^tree_\d+(,tree_\d+)*$")]
    private static partial Regex LeavesHeader();

    [GeneratedRegex(@"^pc1(,pc\d+)*$")]
    private static partial Regex ComponentsHeader();
}
