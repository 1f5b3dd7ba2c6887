using System.Runtime.ExceptionServices;

namespace Kindling.Data.Table;

/// <summary>
/// Runs jobs on several threads, and takes their results in order, one at a time. The failure that is thrown is that
/// of the earliest job, so an error does not depend on the threads.
/// </summary>
internal sealed class OrderedWork<T>(IEnumerator<Func<T>> jobs, Action<T> take)
{
    private readonly object _starting = new();
    private readonly object _taking = new();
    private long _started;
    private long _taken;
    private volatile ExceptionDispatchInfo? _failure;

    public void Run(int threads)
    {
        Thread[] helpers = [.. Enumerable.Range(1, threads - 1).Select(_ => new Thread(Work) { IsBackground = true })];
        Array.ForEach(helpers, helper => helper.Start());
        Work();
        Array.ForEach(helpers, helper => helper.Join());
        _failure?.Throw();
    }

    private static Func<TResult> Attempt<TResult>(Func<TResult> work)
    {
        try
        {
            TResult result = work();
            return () => result;
        }
        catch (Exception error)
        {
            return Failed<TResult>(error);
        }
    }

    private static Func<TResult> Failed<TResult>(Exception error) => () =>
    {
        ExceptionDispatchInfo.Throw(error);
        return default;
    };

    private void Work()
    {
        while (Start() is (long turn, Func<T> job))
        {
            Finish(turn, Attempt(job));
        }
    }

    private (long Turn, Func<T> Job)? Start()
    {
        lock (_starting)
        {
            try
            {
                return _failure is null && jobs.MoveNext() ? (_started++, jobs.Current) : null;
            }
            catch (Exception error)
            {
                return (_started++, Failed<T>(error));
            }
        }
    }

    private void Finish(long turn, Func<T> outcome)
    {
        lock (_taking)
        {
            while (_taken != turn)
            {
                Monitor.Wait(_taking);
            }

            try
            {
                take(outcome());
            }
            catch (Exception error)
            {
                _failure ??= ExceptionDispatchInfo.Capture(error);
            }

            _taken++;
            Monitor.PulseAll(_taking);
        }
    }
}
