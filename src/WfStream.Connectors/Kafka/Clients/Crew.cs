namespace WfStream.Connectors.Kafka.Clients;

/// <summary>
/// The threads that run beside the pipeline. Kafka's calls block, so each has a thread of its own, where neither the
/// solvers nor the thread pool can starve it. The first to fail stops them all.
/// </summary>
internal sealed class Crew : IDisposable
{
    private readonly CancellationTokenSource ended = new();
    private readonly CancellationTokenSource failing = new();
    private readonly CancellationTokenSource givingUp = new();
    private readonly List<Task> threads = [];
    private Exception? failure;

    /// <summary>Signalled by the first failure.</summary>
    public CancellationToken Failing => failing.Token;

    /// <summary>Signalled when it is no longer worth waiting for a broker.</summary>
    public CancellationToken GivingUp => givingUp.Token;

    public static Task<T> OnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously, TaskScheduler.Default);

    public static Task OnThread(Action work) => OnThread(() =>
    {
        work();
        return true;
    });

    /// <summary>Starts work that goes on until its token is signalled.</summary>
    public void Start(Action<CancellationToken> work) => threads.Add(OnThread(() =>
    {
        try
        {
            work(ended.Token);
        }
        catch (Exception error)
        {
            // Once all is published, a thread that is interrupted has nothing to report.
            if (!ended.IsCancellationRequested)
            {
                Fail(error);
            }
        }
    }));

    public void GiveUpAfter(TimeSpan delay) => givingUp.CancelAfter(delay);

    /// <summary>Waits for the main work, ends the threads, and returns the first failure of any.</summary>
    public async Task<Exception?> EndAfterAsync(Func<Task> main)
    {
        try
        {
            await main();
        }
        catch (Exception error)
        {
            Fail(error);
        }

        await ended.CancelAsync();
        await givingUp.CancelAsync();
        await Task.WhenAll(threads);
        return failure;
    }

    public void Dispose()
    {
        ended.Dispose();
        failing.Dispose();
        givingUp.Dispose();
    }

    private void Fail(Exception error)
    {
        Interlocked.CompareExchange(ref failure, error, null);
        failing.Cancel();
        givingUp.Cancel();
    }
}
