namespace Kindling;

/// <summary>Something as each half of the held-out rows sees it, and as both do together.</summary>
internal sealed record Judges<T>(T FirstHalf, T SecondHalf, T Both)
{
    public Judges<TResult> Select<TResult>(Func<T, TResult> change) =>
        new(change(FirstHalf), change(SecondHalf), change(Both));
}
