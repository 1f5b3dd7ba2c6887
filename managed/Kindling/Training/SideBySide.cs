using System.Runtime.ExceptionServices;

namespace Kindling;

/// <summary>Takes independent jobs through their steps on several threads, with the outcome of taking turns.</summary>
/// <remarks>
/// Jobs run a few steps ahead of the caller. So no thread waits at the end of a short step, and five jobs keep two
/// threads busy. On one thread nothing runs ahead.
/// </remarks>
/// <typeparam name="T">What a step gives.</typeparam>
internal sealed class SideBySide<T> : IDisposable
{
    // Enough to hide the waking of a thread. This much work may be wasted when the caller stops early.
    private const int MostStepsAhead = 4;

    private readonly object _gate = new();
    private readonly Job[] _jobs;
    private readonly PriorityQueue<Job, (long Step, int Index)> _idle = new();
    private readonly List<Thread> _threads = [];
    private long _stepsTaken;
    private bool _isStopping;

    /// <param name="jobs">Each yields after every step, and may move to another thread there.</param>
    /// <param name="atOnce">The threads that run jobs, of which the caller is one.</param>
    public SideBySide(IEnumerable<IEnumerable<T>> jobs, int atOnce)
    {
        _jobs = [.. jobs.Select((job, index) => new Job(job.GetEnumerator(), index))];
        _idle.EnqueueRange(_jobs.Select(job => (job, (0L, job.Index))));
        try
        {
            while (_threads.Count < atOnce - 1)
            {
                var thread = new Thread(() => WorkUntil(() => _isStopping)) { IsBackground = true };
                thread.Start();
                _threads.Add(thread);
            }
        }
        catch (OutOfMemoryException)
        {
            // The process is at its limit of threads. Those that did start take all the jobs.
        }
    }

    /// <summary>What each job's next step gives. If that step fails in some, throws what the first one threw.</summary>
    public T[] Next()
    {
        T[] results = Array.ConvertAll(_jobs, Take);
        lock (_gate)
        {
            _stepsTaken++;
            Monitor.PulseAll(_gate);
        }

        return results;
    }

    /// <summary>Waits for the steps in hand, and disposes of the jobs.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _isStopping = true;
            Monitor.PulseAll(_gate);
        }

        _threads.ForEach(thread => thread.Join());
        Array.ForEach(_jobs, job => job.Steps.Dispose());
    }

    private T Take(Job job)
    {
        WorkUntil(() => job.Results.Count > 0 || job.Failure is not null);
        lock (_gate)
        {
            if (job.Results.Count == 0)
            {
                job.Failure!.Throw();
            }

            return job.Results.Dequeue();
        }
    }

    private void WorkUntil(Func<bool> isDone)
    {
        while (Claim(isDone) is { } job)
        {
            ExceptionDispatchInfo? failure;
            try
            {
                failure = job.Steps.MoveNext()
                    ? null
                    : ExceptionDispatchInfo.Capture(new InvalidOperationException("The job has no more steps."));
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }

            lock (_gate)
            {
                job.Failure = failure;
                if (failure is null)
                {
                    job.Results.Enqueue(job.Steps.Current);
                    _idle.Enqueue(job, (++job.StepsDone, job.Index));
                }

                Monitor.PulseAll(_gate);
            }
        }
    }

    /// <summary>The idle job that is furthest behind, or null once the thread is done.</summary>
    private Job? Claim(Func<bool> isDone)
    {
        lock (_gate)
        {
            while (!isDone())
            {
                if (_idle.TryPeek(out Job? job, out _) && job.StepsDone < _stepsTaken + MostStepsAhead)
                {
                    return _idle.Dequeue();
                }

                Monitor.Wait(_gate);
            }

            return null;
        }
    }

    private sealed record Job(IEnumerator<T> Steps, int Index)
    {
        public Queue<T> Results { get; } = new();

        public long StepsDone { get; set; }

        /// <summary>Why the step after its results gave none.</summary>
        public ExceptionDispatchInfo? Failure { get; set; }
    }
}
