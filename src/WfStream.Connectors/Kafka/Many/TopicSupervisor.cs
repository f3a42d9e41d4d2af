using Microsoft.Extensions.Logging;
using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;

namespace WfStream.Connectors.Kafka.Many;

/// <summary>
/// Does for one topic among many what an orchestrator does for a process: it reports a failure, and starts the stage
/// again from its last commit, ever more slowly. No failure gets past it to the other topics.
/// </summary>
internal sealed class TopicSupervisor(ILogger log)
{
    private const int LongestPauseInTicks = 60;

    /// <summary>A stage that fails at one record joins its group first, so joining alone is no recovery.</summary>
    private const int TicksToRecover = 5;

    private volatile string? problem;

    /// <summary>The first pause before another try, and the time between looks at a stage that has failed before.</summary>
    public TimeSpan Tick { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Whether a stage that fails is started again.</summary>
    public bool Retries { get; init; } = true;

    /// <summary>Why the topic is not being cleaned, or null if nothing has failed since it last worked.</summary>
    public string? Problem => problem;

    /// <summary>Ends when the stage ends well, or fails and is not to be tried again.</summary>
    /// <param name="stage">Runs the stage once.</param>
    /// <param name="status">The status of each of its runs.</param>
    /// <param name="stopping">The token that drains the stage.</param>
    /// <returns>False if the last run failed at its work. A stop before or between tries leaves nothing undone.</returns>
    public async Task<bool> RunAsync(Func<Task> stage, KafkaStatus status, CancellationToken stopping)
    {
        for (int ticks = 1; ; ticks = Math.Min(2 * ticks, LongestPauseInTicks))
        {
            // A run that fails ends in a drain, and the next would take that for its own.
            (status.IsDraining, status.IsInGroup) = (false, false);
            status.NoteSuccess();
            var pollBefore = status.LastPoll;
            try
            {
                var running = Task.Run(stage, CancellationToken.None);
                ticks = problem is not null && await RecoversAsync(running, status) ? 1 : ticks;
                await running;
                return true;
            }
            catch (Exception failure)
            {
                bool isLast = !Retries || stopping.IsCancellationRequested;
                Report(failure, willRetry: !isLast);
                if (isLast)
                {
                    return Retries && status.LastPoll == pollBefore;
                }
            }

            if (!await Pauses.WaitAsync(ticks * Tick, stopping))
            {
                return true;
            }
        }
    }

    /// <summary>Notes a failure, and logs it unless it is the same as the last.</summary>
    public void Report(Exception failure, bool willRetry)
    {
        if (failure.Message == problem)
        {
            return;
        }

        problem = failure.Message;
        string outlook = willRetry ? " Other topics go on, and this one is tried again." : "";

        // Anything else is a bug, and its report needs the stack.
        bool isExpected = failure is StageException or IOException or UnauthorizedAccessException;
        log.Log(LogLevel.Error, default, failure.Message + outlook, isExpected ? null : failure, (message, _) => message);
    }

    private async Task<bool> RecoversAsync(Task running, KafkaStatus status)
    {
        for (int steady = 0; steady < TicksToRecover; steady = status is { IsInGroup: true, Setbacks: null } ? steady + 1 : 0)
        {
            if (await Task.WhenAny(running, Task.Delay(Tick)) == running)
            {
                return false;
            }
        }

        problem = null;
        log.Say(LogLevel.Information, "The topic is being cleaned again.");
        return true;
    }
}
