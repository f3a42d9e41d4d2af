using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Errors;

namespace WfStream.Connectors.Kafka.Clients;

/// <summary>Waits out failures that may pass, and says so now and then.</summary>
/// <param name="log">Where to say so.</param>
/// <param name="pause">The time between tries.</param>
/// <param name="giveUp">Ends the waiting. It never interrupts work that is going well.</param>
internal sealed class Patience(ILogger log, TimeSpan pause, CancellationToken giveUp)
{
    private const long QuietMilliseconds = 30_000;

    private long quietUntil;

    /// <summary>Repeats a call for as long as the client says that the same call may be made again.</summary>
    public void Resume(string doing, Action call, string? hint = null)
    {
        while (true)
        {
            try
            {
                call();
                return;
            }
            catch (KafkaRetriableException failure)
            {
                Endure(failure, doing, hint);
            }
        }
    }

    /// <summary>Repeats work that can start over after any failure.</summary>
    public T Retry<T>(string doing, Func<T> work, string? hint = null)
    {
        while (true)
        {
            try
            {
                return work();
            }
            catch (KafkaException failure)
            {
                Endure(failure, doing, hint);
            }
        }
    }

    /// <summary>Returns when it is time for another try, and throws if there is no point in one.</summary>
    public void Endure(KafkaException failure, string doing, string? hint = null)
    {
        if (KafkaErrors.Remedy(failure.Error) is not null)
        {
            throw KafkaErrors.Explain(failure, doing);
        }

        if (giveUp.WaitHandle.WaitOne(pause))
        {
            throw new StageException($"Gave up trying to {doing}: {failure.Error.Reason.TrimEnd('.')}. Nothing is lost: a new run goes on from the last commit.", failure);
        }

        if (Environment.TickCount64 >= Interlocked.Read(ref quietUntil))
        {
            Interlocked.Exchange(ref quietUntil, Environment.TickCount64 + QuietMilliseconds);
            log.Say(LogLevel.Warning, $"Still trying to {doing}: {failure.Error.Reason.TrimEnd('.')}. {hint}".TrimEnd());
        }
    }
}
