using System.Runtime.ExceptionServices;

namespace WfStream.Solvers.Numerics;

/// <summary>
/// Spreads short work over idle cores. The caller does every part that no pool thread has begun, so a busy pool delays
/// nothing. <c>Parallel.For</c> would wait for that pool.
/// </summary>
internal static class Cores
{
    // A part with fewer values than this is done before another thread has woken.
    private const int FewestValues = 2048;

    private static int working;

    /// <summary>Into how many parts to cut work on this many values. It is 1 while other windows keep the cores busy.</summary>
    public static int PartsFor(long values, int threads) =>
        (int)Math.Max(1, Math.Min(values / FewestValues, threads - Volatile.Read(ref working)));

    /// <summary>One of some even parts of a count.</summary>
    public static Range Part(int part, int parts, int count) =>
        (int)((long)part * count / parts)..(int)((part + 1L) * count / parts);

    /// <summary>Does each part once, and ends when all have ended. It throws what the first to fail threw.</summary>
    public static void Run(int parts, Action<int> work)
    {
        Interlocked.Add(ref working, parts);
        try
        {
            if (parts == 1)
            {
                work(0);
            }
            else
            {
                new Job(parts, work).Lead();
            }
        }
        finally
        {
            Interlocked.Add(ref working, -parts);
        }
    }

    /// <summary>Does work on even parts of some items, which have this many values each.</summary>
    public static void Run(int items, long valuesEach, int threads, Action<Range> work)
    {
        var parts = Math.Clamp(items, 1, PartsFor(items * valuesEach, threads));
        Run(parts, part => work(Part(part, parts, items)));
    }

    /// <summary>The same, an item at a time.</summary>
    public static void ForEach(int items, long valuesEach, int threads, Action<int> work) => Run(items, valuesEach, threads, part =>
    {
        for (var item = part.Start.Value; item < part.End.Value; item++)
        {
            work(item);
        }
    });

    private sealed class Job(int parts, Action<int> work) : IThreadPoolWorkItem
    {
        private readonly TaskCompletionSource done = new();
        private Exception? failure;
        private int begun;
        private int ended;

        public void Lead()
        {
            for (var helper = 1; helper < parts; helper++)
            {
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
            }

            Execute();
            done.Task.Wait();
            if (failure is not null)
            {
                ExceptionDispatchInfo.Throw(failure);
            }
        }

        public void Execute()
        {
            for (int part; (part = Interlocked.Increment(ref begun) - 1) < parts;)
            {
                try
                {
                    work(part);
                }
                catch (Exception error)
                {
                    Interlocked.CompareExchange(ref failure, error, null);
                }

                if (Interlocked.Increment(ref ended) == parts)
                {
                    done.SetResult();
                }
            }
        }
    }
}
