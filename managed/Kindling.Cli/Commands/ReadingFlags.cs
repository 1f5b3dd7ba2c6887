using System.CommandLine;
using System.Text;
using Kindling.Cli.Output;
using Kindling.Data;

namespace Kindling.Cli.Commands;

/// <summary>The flags that say how a data file is written, which every command that reads one has.</summary>
internal sealed class ReadingFlags
{
    private static readonly Advice Advice = new()
    {
        Header = "add --header LINE or --header none",
        Names = "name the columns with --names A,B,C",
        Encoding = "add --encoding NAME",
        Decimal = "add --decimal point or --decimal comma",
        DateOrder = "add --dates day-first or --dates month-first",
        SkipUnlabelled = "add --skip-unlabelled",
        Order = "list them in the model's order with --features A,B",
        BaseMargins = "name their column with --base-margin COL",
        Missing = word => $"add --missing \"{word[..Math.Min(word.Length, 40)]}\"",
        NotMissing = word => $"add --not-missing \"{word}\"",
        Categorical = column => $"add --categorical \"{column}\"",
        Drop = column => $"add --drop \"{column}\"",
    };

    private readonly Option<char?> _separator = Flags.Parsed<char?>(
        "--separator",
        "CHAR|tab",
        "The character between fields. By default, it is detected.",
        text => text switch { "tab" or "\\t" => '\t', [char separator] => separator, _ => null });
    private readonly Option<int?> _header = Flags.Parsed<int?>(
        "--header",
        "LINE|none",
        "The line of the column names, counted from 1. By default, it is detected.",
        text => text == "none" ? 0 : Flags.WholeNumber(text));
    private readonly Option<string> _names =
        new("--names") { Description = "Names for the columns of a file with no header.", HelpName = "A,B,C" };
    private readonly Option<Encoding?> _encoding = Flags.Parsed(
        "--encoding", "NAME", "Such as windows-1251 or shift_jis. By default, UTF-8.", FindEncoding);
    private readonly Option<char?> _decimalMark =
        Flags.Choice("--decimal", "The decimal mark, which decides what 1,234 is.", ("point", '.'), ("comma", ','));
    private readonly Option<DateOrder?> _dateOrder = Flags.Choice(
        "--dates", "What 01/02/2024 is.", ("day-first", DateOrder.DayFirst), ("month-first", DateOrder.MonthFirst));
    private readonly Option<string[]> _missing =
        new("--missing") { Description = "Another spelling of a missing value. May be repeated.", HelpName = "WORD" };
    private readonly Option<string[]> _notMissing = new("--not-missing")
    {
        Description = "A spelling such as NA that is a category. May be repeated.",
        HelpName = "WORD",
    };
    private readonly Option<bool> _skipUnlabelled = new("--skip-unlabelled", "--skip-unlabeled")
    {
        Description = "Leave out rows with no label, and say how many.",
    };

    // The parser gives a flag of booleans no word but true or false.
    private enum DateOrder
    {
        DayFirst,
        MonthFirst,
    }

    public IEnumerable<Option> All =>
        [_separator, _header, _names, _encoding, _decimalMark, _dateOrder, _missing, _notMissing, _skipUnlabelled];

    public DataFile Open(ParseResult parsed, string path, Terminal terminal, CancellationToken cancellationToken)
    {
        // A pipe may keep its reader waiting for ever and cannot be cancelled, so Ctrl-C abandons that thread.
        ReadOptions options = OptionsOf(parsed, terminal);
        Task<DataFile> opening = Task.Factory.StartNew(
            () => DataFile.Open(path, options),
            cancellationToken,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        return opening.WaitAsync(cancellationToken).GetAwaiter().GetResult();
    }

    private ReadOptions OptionsOf(ParseResult parsed, Terminal terminal) => new()
    {
        Separator = parsed.GetValue(_separator),
        HeaderLine = parsed.GetValue(_header),
        ColumnNames = parsed.GetValue(_names)?.Split(','),
        Encoding = parsed.GetValue(_encoding),
        DecimalComma = parsed.GetValue(_decimalMark) is { } mark ? mark == ',' : null,
        DayFirst = parsed.GetValue(_dateOrder) is { } order ? order == DateOrder.DayFirst : null,
        Missing = parsed.GetValue(_missing) ?? [],
        NotMissing = parsed.GetValue(_notMissing) ?? [],
        SkipUnlabelled = parsed.GetValue(_skipUnlabelled),
        Threads = parsed.GivenThreads(),
        Logger = terminal,
        Advice = Advice,
    };

    private static Encoding? FindEncoding(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            string number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return Flags.WholeNumber(number) is int page ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
