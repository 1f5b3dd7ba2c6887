using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Kindling.Cli.Launch;
using Kindling.Cli.Output;
using Kindling.Data;
using Kindling.Data.Table;
using Kindling.Models;

namespace Kindling.Cli.Commands;

/// <summary>What <c>kmeans</c>, <c>pca</c> and <c>linreg</c> share: all but the parameters and the result.</summary>
internal abstract class NumericCommand<TModel> : ToolCommand
    where TModel : NumericModel
{
    private readonly Argument<string> _data = Flags.Data();
    private readonly ReadingFlags _reading = new();
    private readonly FeatureFlags _features =
        new("The columns to use, which must hold numbers. By default, all others.");
    private readonly Option<string> _weight = Flags.Weight();
    private readonly Option<string[]> _parameters = new("-p") { HelpName = "NAME=VALUE" };
    private readonly Option<int?> _threads = Flags.Threads();
    private readonly Option<Device?> _device = Flags.Device("Where to fit. By default, cpu.");
    private readonly Option<string> _out =
        Flags.FileOption("--out", "The model file to write, for 'kindling predict'.");
    private readonly WorkerFlags _workers = new();
    private readonly Option<bool> _json = Flags.Json();

    /// <param name="name">The command's name.</param>
    /// <param name="description">Its line in the help.</param>
    /// <param name="parameters">The names that <c>-p</c> takes, for the help.</param>
    protected NumericCommand(string name, string description, string parameters)
        : base(name, description)
    {
        _parameters.Description = $"A parameter, by Spark ML's name: {parameters}. May be repeated.";
        Arguments.Add(_data);
    }

    protected delegate TModel Fit(DMatrix data, FitOptions options, CancellationToken cancellationToken);

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        Fit fit = Plan(parsed, [.. (parsed.GetValue(_parameters) ?? []).Select(Split)], terminal);
        using Job? job = _workers.Join(parsed, [parsed.GetValue(_data)], cancellationToken);
        if (job is null)
        {
            Run(parsed, fit, null, terminal, cancellationToken);
        }
        else
        {
            Terminal own = job.Worker.Rank == 0 ? terminal : new(TextWriter.Null, TextWriter.Null, interactive: false);
            job.Run(token => Run(parsed, fit, job, own, token), cancellationToken);
        }
    }

    /// <summary>Adds the command's own flags, and then those that all have.</summary>
    protected void AddFlags(params IEnumerable<Option> own) => Add(
    [
        .. own, _features.Features, _features.Drop, _weight, _parameters, _out, _threads, _device,
        .. _workers.All, _json, .. _reading.All,
    ]);

    /// <summary>Checks the parameters, before the file is read.</summary>
    protected abstract Fit Plan(ParseResult parsed, KeyValuePair<string, string>[] parameters, Terminal terminal);

    protected virtual string[] Labels(ParseResult parsed, DataFile file) => [];

    /// <summary>The members of <c>--json</c> that describe the model.</summary>
    protected abstract IEnumerable<(string Name, JsonNode? Value)> Describe(TModel model);

    protected abstract void Print(TModel model, IReadOnlyList<string> features, Terminal terminal);

    protected static JsonArray Table(IEnumerable<IEnumerable<double>> rows) => [.. rows.Select(Json.Numbers)];

    protected static string[] Row(string name, IEnumerable<double> values) => [name, .. values.Select(Wording.Score)];

    private static KeyValuePair<string, string> Split(string assignment) =>
        assignment.Split('=', 2) is [var name, var value]
            ? new(name, value)
            : throw new UsageException($"the parameter '{assignment}' must be written as name=value.");

    // Boosting takes a column of text as categories, so its error here needs the way out.
    private FileRows Read(ParseResult parsed, DataFile file, Job? job, CancellationToken cancellationToken)
    {
        var parts = new ArrowColumns { Labels = Labels(parsed, file), Weight = parsed.ColumnOf(_weight, file) };
        MatrixRequest request = _features.Request(parsed, file, parts, job?.Worker, takesOnlyNumbers: true);
        try
        {
            return request.ReadToTrain(cancellationToken);
        }
        catch (DataFileException error)
            when (error is { Line: not null, Column: { } column } && !parts.PlaysOtherPart(column))
        {
            bool isChosen = parsed.ColumnsOf(_features.Features, file) is not [];
            string remedy = isChosen ? "take it out of --features" : $"add --drop \"{error.Column}\"";
            throw new UsageException($"{error.Message} This model takes only numbers. To do without it, {remedy}.");
        }
    }

    private void Run(ParseResult parsed, Fit fit, Job? job, Terminal terminal, CancellationToken cancellationToken)
    {
        string? destination = job?.Worker.Rank is null or 0 ? parsed.GetValue(_out) : null;
        if (destination is not null)
        {
            OutputFile.Check(destination, Content.Model, parsed.GetValue(_data));
        }

        FitOptions options = Place(parsed, job) with { Logger = terminal };
        var clock = Stopwatch.StartNew();
        DataFile file = _reading.Open(parsed, parsed.GetRequiredValue(_data), terminal, cancellationToken);
        FileRows rows = Read(parsed, file, job, cancellationToken);
        using DMatrix data = rows.Load();
        TimeSpan read = clock.Elapsed;
        terminal.Note(
            $"Read {Phrases.Count(rows.Table.WholeRowCount, "row")} of {Phrases.Count(data.ColumnCount, "feature")} "
            + $"from {file.Path}.");

        clock.Restart();
        TModel model = rows.Locating(() => fit(data, options, cancellationToken));
        clock.Stop();
        if (destination is not null)
        {
            OutputFile.SaveModel(destination, model.Save);
            terminal.Note($"Saved {destination}.");
        }

        if (parsed.GetValue(_json))
        {
            Json.Object(
            [
                ("model", destination),
                ("rows", rows.Table.WholeRowCount),
                ("features", Json.Strings(model.FeatureNames)),
                .. Describe(model),
                ("seconds", Json.Seconds(read, "train", clock)),
            ]).Print(terminal);
        }
        else
        {
            terminal.ReleaseNotes();
            IEnumerable<string> numbered = Enumerable.Range(0, model.FeatureCount).Select(feature => $"f{feature}");
            Print(model, model.FeatureNames ?? [.. numbered], terminal);
        }
    }

    private FitOptions Place(ParseResult parsed, Job? job)
    {
        var asked = new BoosterOptions
        {
            Threads = parsed.GetValue(_threads) ?? 0,
            Device = parsed.GetValue(_device) ?? Device.Cpu,
        };
        if (asked.Device.GpuOrdinal is int gpu)
        {
            GpuInfo.Describe(gpu); // fails with the reason if it cannot be used
        }

        BoosterOptions given = job?.Divide(asked) ?? asked;
        return new FitOptions { Threads = given.Threads, Device = given.Device, Worker = job?.Worker };
    }
}
