using System.CommandLine;
using Kindling.Cli.Output;
using Kindling.Cli.Reports;
using Kindling.Data;
using Kindling.Data.Table;
using Kindling.Models;

namespace Kindling.Cli.Commands;

internal sealed class ReportCommand : ToolCommand
{
    private const int DefaultSample = 2000;

    private readonly Argument<string> _model = Flags.Model();
    private readonly Argument<string> _data = Flags.Data();
    private readonly ReadingFlags _reading = new();
    private readonly Option<string> _out = Flags.FileOption("--out", "The HTML file to write.", required: true);
    private readonly ModelDataFlags _columns =
        new("The labels. By default, the columns that the model was trained on, if present.");
    private readonly Option<int?> _sample =
        Flags.Number("--sample", $"The most rows to explain and to draw. By default, {DefaultSample}.", least: 1);
    private readonly Option<int?> _tree = Flags.Number("--tree", "The tree to draw, counted from 0.", least: 0);
    private readonly Option<int?> _threads = Flags.Threads();

    public ReportCommand()
        : base("report", "Write a page of plots about a model, and about its predictions if DATA is given.")
    {
        _data.Arity = ArgumentArity.ZeroOrOne;
        Arguments.Add(_model);
        Arguments.Add(_data);
        Add([_out, .. _columns.All, _sample, _tree, _threads, .. _reading.All]);
    }

    public override string Example => "model.json test.csv --out report.html";

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        (string modelPath, string destination) = (parsed.GetRequiredValue(_model), parsed.GetRequiredValue(_out));
        string? dataPath = parsed.GetResult(_data)?.Tokens is [_] ? parsed.GetValue(_data) : null;
        OutputFile.Check(destination, OutputFile.Page, modelPath, dataPath);
        Option[] forData = [.. _columns.All, _sample];
        if (dataPath is null && forData.FirstOrDefault(flag => parsed.GetResult(flag) is not null) is { } idle)
        {
            throw new UsageException($"{idle.Name} needs DATA; name a file after the model.");
        }

        using Booster model = ModelInput.Load(modelPath, terminal);
        int? tree = parsed.GetValue(_tree);
        if (tree >= model.TreeCount)
        {
            throw new UsageException(
                $"--tree counts from 0, and this model has {Phrases.Count(model.TreeCount, "tree")}.");
        }

        Page Build(ReportData? data) => Report.Build(Path.GetFileName(modelPath), model, data, tree, cancellationToken);
        Page page = terminal.While("Making the report", () =>
            dataPath is null ? Build(null) : WithData(parsed, model, dataPath, Build, terminal, cancellationToken));
        AtomicFile.Write(destination, page.Write);
        foreach (string omission in page.Omissions)
        {
            terminal.Note($"Left out of the report. {omission}");
        }

        terminal.Output.WriteLine($"Saved {destination}.");
    }

    private Page WithData(
        ParseResult parsed,
        Booster model,
        string path,
        Func<ReportData, Page> build,
        Terminal terminal,
        CancellationToken cancellationToken)
    {
        DataFile file = _reading.Open(parsed, path, terminal, cancellationToken);
        bool isLabelled = _columns.FindsLabels(parsed, file, model.Schema);
        ReadingPurpose purpose = isLabelled ? ReadingPurpose.Scoring : ReadingPurpose.Predicting;
        FileRows read = _columns.Read(parsed, file, model.Schema, purpose, cancellationToken);
        read.CheckQueries(model.Objective);
        using DMatrix given = read.Load();

        // The plots take each label as the number of a class.
        using DMatrix rows = isLabelled ? read.Locating(() => given.As(model.Model)) : given;
        if (rows.RowCount == 0)
        {
            throw new UsageException($"{path}: there are no rows below the header.");
        }

        // A page is sent to others, so it names the file and not the folders above it.
        string name = path is "-" ? "standard input" : Path.GetFileName(Path.TrimEndingDirectorySeparator(path));
        return read.Locating(() =>
        {
            using var sample = new Sample(model, rows, parsed.GetValue(_sample) ?? DefaultSample);
            return build(new ReportData(name, rows, sample, parsed.GetValue(_threads) ?? 0));
        });
    }
}
