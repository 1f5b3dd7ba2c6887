using System.CommandLine;
using Kindling.Cli.Output;

namespace Kindling.Cli.Commands;

/// <summary>The flags that only an automatic fit has.</summary>
internal sealed class FitFlags
{
    public Option<Effort?> Effort { get; } = Flags.Choice(
        "--effort",
        "How much time an automatic fit spends to lower the loss. By default, normal.",
        [.. new[] { Kindling.Effort.Quick, Kindling.Effort.Normal, Kindling.Effort.Best }
            .Select(effort => (FitView.Word(effort), effort))]);

    public Option<string> Time { get; } =
        Flags.Column("--time", "A column of numbers, dates or times. An automatic fit holds out the latest rows.");

    public static UsageException BothHoldOut(string flag, string other) =>
        new($"{flag} and {other} each decide which rows an automatic fit holds out; give only one of them.");

    public Effort EffortOf(ParseResult parsed) => parsed.GetValue(Effort) ?? Kindling.Effort.Normal;

    public void RefuseWithRounds(ParseResult parsed)
    {
        if (Array.Find<Option>([Effort, Time], flag => parsed.GetResult(flag) is not null) is { } given)
        {
            throw new UsageException(
                $"{given.Name} is for an automatic fit, and --rounds asks for plain boosting; leave out one of them.");
        }
    }
}
