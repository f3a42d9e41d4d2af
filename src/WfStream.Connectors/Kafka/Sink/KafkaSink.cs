using System.Diagnostics;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Errors;
using WfStream.Actors.Sinks;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Sink;

/// <summary>Publishes the windows that are ready, and commits their offsets: in one transaction, or after their delivery.</summary>
internal sealed class KafkaSink(KafkaInstance stage, Patience patience) : IWindowSink, IDisposable
{
    private readonly Ownership ownership = stage.Ownership;
    private readonly KafkaOptions options = stage.Options;
    private readonly string publishing = $"publish the windows of {stage.Options.Topics.Input}";
    private readonly SetAside? setAside = stage.Options.SetAsideFolder is { } folder ? new SetAside(folder) : null;

    /// <summary>Held by whoever uses the writer, also between tries.</summary>
    private readonly Lock writing = new();
    private Outbox? outbox;
    private bool hasFailed;

    private Outbox Outbox => outbox ?? throw new InvalidOperationException("The sink is not open.");

    public void Open(Patience opening)
    {
        setAside?.Open();
        OpenWriter(opening);
    }

    public Task PublishAsync(IReadOnlyList<CleanedWindow> windows) => Crew.OnThread(() => Write(() =>
    {
        if (windows.Any(window => window.Window.Partition.Number >= stage.Topics.InputPartitions))
        {
            // The input has grown. A new writer knows of the clean topic's new partitions at once.
            stage.PrepareTopics(patience);
            OpenWriter(patience);
        }

        RefuseExpired(windows);
        Publish(() => Publication.OfWindows(windows, ownership));
    }));

    /// <summary>Commits the position of the partitions that have nothing to publish.</summary>
    public void Checkpoint() => Write(() =>
    {
        // Where offsets are committed apart, the stored progress follows them a step later.
        for (int step = options.CommitsOffsetsApart ? 2 : 1; step > 0 && !hasFailed; step--)
        {
            Publish(() => Publication.OfIdlePartitions(ownership, stage.Status.IsDraining));
        }
    });

    public void Dispose() => outbox?.Dispose();

    private void Write(Action work)
    {
        lock (writing)
        {
            try
            {
                stage.Status.PublishingSince = DateTimeOffset.UtcNow;
                work();
            }
            catch
            {
                // A transaction may be open, so nothing more may be written.
                hasFailed = true;
                ownership.RevokeAll();
                throw;
            }
            finally
            {
                stage.Status.PublishingSince = null;
            }
        }
    }

    /// <summary>Makes a new writer, which also settles whatever transaction the last one left open.</summary>
    private void OpenWriter(Patience opening) => outbox = opening.Retry(Outbox.Opening, hint: Outbox.OpeningHint, work: () =>
    {
        outbox?.Dispose();
        outbox = null;
        return Outbox.Open(stage.Kafka, options.TransactionalId, stage.Topics.SmallestLimit, opening, patience, publishing);
    });

    private void RefuseExpired(IReadOnlyList<CleanedWindow> windows)
    {
        if (options.AllowsExpired || Objection() is null)
        {
            return;
        }

        // The operator may have heeded the warning at the start.
        stage.PrepareTopics(patience);
        if (Objection() is { } objection)
        {
            throw new StageException(objection);
        }

        string? Objection() => windows
            .Select(window => RetentionGuard.Objection(window, stage.Topics, options.Emit, DateTimeOffset.UtcNow))
            .FirstOrDefault(objection => objection is not null);
    }

    private void Publish(Func<List<Publication>> live)
    {
        while (!hasFailed)
        {
            var messages = new WindowMessages(options, stage.Topics, setAside);
            long start = Stopwatch.GetTimestamp();
            try
            {
                if (Attempt(live, messages) is not { } refusal)
                {
                    return;
                }

                Endure(refusal, messages);
            }
            catch (KafkaException failure)
            {
                Recover(failure, messages, Stopwatch.GetElapsedTime(start));
                return;
            }
            finally
            {
                setAside?.ClearSuspects();
            }
        }
    }

    /// <summary>Returns the reason if it certainly published nothing, so that the same windows may be tried again.</summary>
    private KafkaException? Attempt(Func<List<Publication>> live, WindowMessages messages)
    {
        lock (ownership.Publishing)
        {
            var parts = live();
            if (parts.Count == 0)
            {
                return null;
            }

            try
            {
                Outbox.Begin();

                // The generation comes first. A lease that is live after that was held in that generation, so a member
                // that has lost its partitions and joined again cannot commit old windows under its new generation.
                var generation = Outbox.IsTransactional ? ownership.Member.Generation : null;
                parts = live();
                parts.ForEach(part => Send(part, messages));
                if (generation is not null && parts.Count > 0)
                {
                    Outbox.SendOffsets([.. parts.Select(part => part.Offset(options.Topics.Input))], generation);
                }
            }
            catch (KafkaException refusal) when (Outbox.IsTransactional && IsAbortable(refusal.Error))
            {
                // Most often a rebalance has moved the generation on. If it took partitions, their leases are revoked.
                Outbox.Abort();
                return refusal;
            }

            Outbox.Commit();
            NoteCommit(parts, messages);
            return null;
        }
    }

    private static bool IsAbortable(Error error) => !error.IsFatal && error.Code != ErrorCode.Local_UnknownPartition;

    private void Send(Publication part, WindowMessages messages)
    {
        messages.Write(part.Bookmark.Published.Arrears, part.Windows, part.Reached.Arrears, Outbox.Send);
        Outbox.Send(messages.StateChange(part.Partition.Number, Progress.Key, ToStore(part).Write()));
    }

    /// <summary>Progress that ran ahead of the group's offset would make a crash look like a rewind.</summary>
    private Progress ToStore(Publication part) =>
        options.CommitsOffsetsApart ? part.Bookmark.Committed with { Arrears = part.Reached.Arrears } : part.Reached;

    private void NoteCommit(List<Publication> parts, WindowMessages messages)
    {
        foreach (var part in parts)
        {
            if (part.Bookmark.Rewind?.News is { } rewound)
            {
                stage.Log.Say(rewound.Level, rewound.Describe());
            }

            (part.Bookmark.Stored, part.Bookmark.Published, part.Bookmark.Rewind) = (ToStore(part), part.Reached, null);
            part.Partition.Published = part.Reached.NextOffset;
        }

        ownership.CommitOffsets(parts.Select(part => part.Partition).Where(IsStillOwned));
        messages.Records.News.ForEach(news => stage.Log.Say(news.Level, news.Describe()));
        stage.Status.RecordsSetAside += messages.Records.RecordsSetAside;
        parts.ForEach(part => part.Windows.ForEach(stage.NoteCommit));
        stage.Status.NoteSuccess();
    }

    private bool IsStillOwned(OwnedPartition partition) => ownership.Partitions.GetValueOrDefault(partition.Number) == partition;

    /// <summary>The windows may or may not have been committed, and only the broker knows: so start over from what it has.</summary>
    private void Recover(KafkaException failure, WindowMessages messages, TimeSpan elapsed)
    {
        // The broker also fences a writer whose transaction times out. One that is fenced sooner has a namesake.
        if (KafkaErrors.IsFencing(failure.Error) && options.InstanceName is { } name && elapsed < options.TransactionTimeout)
        {
            throw new StageException($"Another instance has started with --instance {name}, so this one stops. Give each its own name.", failure);
        }

        ownership.RollBack();
        stage.Status.NoteRollback(DateTimeOffset.UtcNow);
        Endure(failure, messages);
        stage.Log.Say(LogLevel.Warning, $"Going back to the last commit, after a failure to publish: {failure.Error.Reason.TrimEnd('.')}.");
        OpenWriter(patience);
    }

    private void Endure(KafkaException failure, WindowMessages messages)
    {
        if (setAside?.Blame(failure.Error) == true)
        {
            return;
        }

        string doing = failure.Error.Code == ErrorCode.MsgSizeTooLarge && messages.Records.Oversized is { } record
            ? $"publish {record}"
            : publishing;
        if (setAside is null && KafkaErrors.IsAboutOneRecord(failure.Error))
        {
            string explained = KafkaErrors.Explain(failure, doing).Message;
            throw new StageException($"{explained} To save such records as files and go on, give --set-aside FOLDER.", failure);
        }

        patience.Endure(failure, doing);
    }
}
