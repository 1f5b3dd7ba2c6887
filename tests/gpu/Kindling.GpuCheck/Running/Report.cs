using System.Text;
using Kindling.GpuCheck.Steps;
using Kindling.Models;

namespace Kindling.GpuCheck.Running;

/// <summary>
/// The results file, and the same news on the console. The file is replaced whole at each event, and a case stands in
/// it as not run until it has, so it is true whenever the process is killed.
/// </summary>
internal sealed class Report
{
    private readonly Lock _lock = new();
    private readonly DateTime _started = DateTime.UtcNow;
    private readonly string _path;
    private readonly Selection _selection;
    private readonly Dictionary<Step, Entry[]> _steps;

    public Report(string path, Selection selection)
    {
        (_path, _selection) = (path, selection);
        _steps = selection.Steps.ToDictionary(step => step, step => new[] { new Entry($"all of step {step.Number}") });
        Save();
    }

    public Entry Machine { get; } = new("the machine", reports: true);

    /// <summary>
    /// Why the file is out of date, if it is. The run goes on, since the console has the results too.
    /// </summary>
    public string? SaveError { get; private set; }

    private Entry[] Entries => [.. _steps.Values.SelectMany(entries => entries)];

    public Entry[] Begin(Step step, IEnumerable<Case> cases)
    {
        Update(() =>
        {
            _steps[step] = [.. cases.Select(one => new Entry(one.Name, one.Reports))];
            Console.WriteLine($"\n{ResultsPage.Heading(step)}\n");
        });
        return _steps[step];
    }

    /// <summary>For a step whose cases could not be listed.</summary>
    public void Abandon(Step step, Verdict verdict)
    {
        Console.WriteLine($"\n{ResultsPage.Heading(step)}\n");
        End(_steps[step].Single(), verdict);
    }

    public void Start(Entry entry) => Update(() =>
    {
        entry.Verdict = Verdict.Unfinished("The run ended during it.");
        entry.Clock.Start();
    });

    public void Add(Entry entry, string line, bool showsFailure)
    {
        lock (_lock)
        {
            entry.Lines.Add(line);
            if (showsFailure && entry.Verdict.Outcome == Outcome.Unfinished)
            {
                entry.Verdict = Verdict.Failed(line);
                Save();
            }

            if (entry.Reports)
            {
                Console.WriteLine(line);
                Save();
            }
        }
    }

    public void End(Entry entry, Verdict verdict) => Update(() =>
    {
        entry.Clock.Stop();
        bool failedBeforeStop = (entry.Verdict.Outcome, verdict.Outcome) is (Outcome.Failed, Outcome.Unfinished);
        entry.Verdict = failedBeforeStop ? entry.Verdict : verdict;
        Console.WriteLine($"{entry.Verdict.Word}: {entry.Name} ({entry.Seconds:F1} s) {entry.Verdict.Cause}".TrimEnd());
    });

    /// <summary>Prints the conclusion, and gives the exit status.</summary>
    public int Finish()
    {
        (int status, string conclusion) = Conclude();
        Console.WriteLine($"\n{SaveError ?? $"The results are in {_path}."}\n{conclusion}");
        return SaveError is null ? status : 1;
    }

    private (int Status, string Text) Conclude()
    {
        if (Machine.Verdict != Verdict.Passed)
        {
            return (1, $"FAILED: nothing was checked. {Machine.Verdict.Cause}");
        }

        Entry[] entries = Entries;
        if (entries.Length == 0)
        {
            return (1, $"FAILED: nothing was checked. No case's name contains '{_selection.Only}'.");
        }

        int passed = entries.Count(entry => entry.Verdict == Verdict.Passed);
        int failed = entries.Count(entry => entry.Verdict.Outcome == Outcome.Failed);
        int rest = entries.Length - passed - failed;
        (int status, string word) = failed > 0 ? (1, "FAILED") : rest > 0 ? (2, "INCOMPLETE") : (0, "PASSED");
        string counts = $"{passed} passed, {failed} failed, {rest} not run to the end";
        return (status, $"{word}: {_selection}, on {Probe.Place(Machine.Lines)}. {counts}.");
    }

    private void Update(Action change)
    {
        lock (_lock)
        {
            change();
            Save();
        }
    }

    private void Save()
    {
        try
        {
            string page = ResultsPage.Write(Conclude().Text, _started, Machine, _steps);
            AtomicFile.Write(_path, file => file.Write(Encoding.UTF8.GetBytes(page)));
            SaveError = null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            SaveError = $"The results cannot be written to '{_path}'. {error.Message}";
        }
    }
}
