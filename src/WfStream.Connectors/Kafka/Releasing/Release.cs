using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Sink;
using WfStream.Connectors.Kafka.Topics;
using Batch = System.Collections.Generic.List<(
    WfStream.Connectors.Kafka.Releasing.Candidate Candidate, WfStream.Connectors.Kafka.Releasing.RejectedRecord Rejected)>;

namespace WfStream.Connectors.Kafka.Releasing;

/// <summary>
/// Publishes rejected records to the clean topic, each of them once. That topic shows what has been released, and notes go
/// to the control topic in the same transaction, for when it no longer does.
/// </summary>
internal sealed class Release(
    IKafkaClients kafka, KafkaOptions options, Selection selection, Patience patience, CancellationToken cancellation)
{
    private readonly OutputTopic clean = OutputTopic.Find(kafka.Admin, options.Topics.Clean);
    private readonly OutputTopic control = OutputTopic.Find(kafka.Admin, options.Topics.Control);
    private readonly Candidates rejections = new(kafka, options.Topics, cancellation);
    private readonly Lazy<long?> notesLostBy = new(() => ControlHeader.ReplacedBy(kafka, options.Topics, cancellation));
    private readonly ReleaseCount count = new();

    /// <summary>A large release takes several transactions, so that none outgrows memory or its timeout.</summary>
    public long BytesPerTransaction { get; init; } = 8 << 20;

    /// <summary>Whether to leave out superseded records even if the clean topic is not known to be compacted.</summary>
    public bool SkipsSuperseded { get; init; }

    /// <summary>Whether to publish the originals of blanked records, which readers then see a second time.</summary>
    public bool IncludesBlanked { get; init; }

    /// <summary>Whether to publish records of which it cannot be told any more if they were released before.</summary>
    public bool AllowsRepeats { get; init; }

    /// <summary>It can be run once.</summary>
    public ReleaseCount Run(bool isDryRun)
    {
        // Taking the transactional id stops another release of the same, before this one looks at how far that got.
        string name = selection.Incident?.Id ?? "selection";
        string? transactionalId = options.Delivery == Delivery.ExactlyOnce ? $"{options.Group}.release.{name}" : null;
        using var outbox = isDryRun
            ? null
            : Outbox.Open(kafka, transactionalId, clean.MaxBytes, patience, patience, $"release {name}");
        var notes = new ReleaseNotes(kafka, options.Topics, selection.Incident, cancellation);
        var held = rejections.Find(selection);
        count.Shadow += held.RemoveAll(candidate => candidate.IsShadow);
        count.Blanked += held.RemoveAll(candidate => candidate.IsBlanked && !IncludesBlanked);
        List<List<Candidate>> partitions = [.. held.GroupBy(candidate => candidate.Partition, (_, own) => own.ToList())];
        var histories = held is [] ? [] : CleanHistory.Read(kafka, options.Topics.Input, clean, partitions, cancellation);
        bool isTable = SkipsSuperseded || clean.Config.IsCompacted
            || (clean.Config.IsWithheld && CompactionHeader.NamesCleanTopic(kafka, options.Topics, cancellation));
        count.IsCompactionUnknown = clean.Config.IsWithheld && !isTable;

        // Partitions go together, which saves a reader and a transaction for each, unless each must follow its own input.
        List<Candidate> together = [];
        foreach (var waiting in partitions)
        {
            if (Sift(waiting, histories[waiting[0].Partition], notes, isTable) is { } successors)
            {
                Publish(waiting, successors, notes, outbox);
            }
            else
            {
                together.AddRange(waiting);
            }
        }

        Publish(together, successors: null, notes, outbox);
        return count;
    }

    /// <summary>Removes a partition's records that are not to be published. On a table, it returns their successors.</summary>
    private Successors? Sift(List<Candidate> waiting, CleanHistory history, ReleaseNotes notes, bool isTable)
    {
        count.WasCleanUnreadable |= !history.IsReadable;
        count.Earlier += waiting.RemoveAll(each =>
            history.WasReleased(each) || notes.WasReleased(each, selection.Incident, history.HasGaps));

        var successors = isTable && waiting.Count > 0
            ? new Successors(kafka, options.Topics.Input, waiting, history, cancellation)
            : null;
        successors?.CatchUp();
        count.Superseded += waiting.RemoveAll(each => successors?.Supersede(each) == true);
        if (history.HasGaps && !AllowsRepeats)
        {
            count.Uncertain += waiting.RemoveAll(each => each.Timestamp <= notesLostBy.Value);
        }

        if (!history.HasLiveRecords && !options.AllowsExpired && waiting.TrueForAll(IsExpired))
        {
            count.Expired += waiting.Count;
            waiting.Clear();
        }

        return successors;
    }

    private void Publish(List<Candidate> candidates, Successors? successors, ReleaseNotes notes, Outbox? outbox)
    {
        if (outbox is null)
        {
            count.Released += candidates.Count;
            return;
        }

        foreach (var batch in Batches(candidates))
        {
            Publish(batch, successors, notes, outbox);
        }
    }

    private bool IsExpired(Candidate candidate) =>
        candidate.Emit == Emit.Records
        && clean.Config.KeepsTimestamps
        && DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() - candidate.Timestamp > clean.Config.KeepsMilliseconds;

    private IEnumerable<Batch> Batches(List<Candidate> candidates)
    {
        Batch batch = [];
        long bytes = 0;
        foreach (var next in rejections.Fetch(candidates))
        {
            batch.Add(next);
            if ((bytes += Backlog.Weigh(next.Rejected.Record)) >= BytesPerTransaction)
            {
                yield return batch;
                (batch, bytes) = ([], 0);
            }
        }

        yield return batch;
    }

    private void Publish(Batch batch, Successors? successors, ReleaseNotes notes, Outbox outbox)
    {
        DropSuperseded(batch, successors);
        while (batch.Count > 0)
        {
            outbox.Begin();
            foreach (var message in ReleasedMessages.Of(batch.Select(each => each.Rejected), selection, clean))
            {
                outbox.Send(message);
            }

            // Without a transaction, the notes must not get there before the records. With one, the records now have their
            // places, and whatever the stage has put before them is in the input: so one more look leaves no race.
            outbox.Flush();
            if (outbox.IsTransactional && DropSuperseded(batch, successors))
            {
                outbox.Abort();
                continue;
            }

            var partitions = batch.GroupBy(each => each.Candidate.Partition, each => each.Candidate);
            foreach (var note in partitions.SelectMany(records => notes.For([.. records], selection)))
            {
                outbox.Send(note.ToMessage(control));
            }

            outbox.Commit();
            count.Released += batch.Count;
            return;
        }
    }

    private bool DropSuperseded(Batch batch, Successors? successors)
    {
        successors?.CatchUp();
        int dropped = batch.RemoveAll(each => successors?.Supersede(each.Candidate) == true);
        count.Superseded += dropped;
        return dropped > 0;
    }
}
