using Confluent.Kafka;
using WfStream.Actors.Errors;
using WfStream.Actors.Incidents;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Control;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Releasing;

/// <summary>
/// What the control topic remembers of releases to one clean topic. It stands in where that topic itself cannot tell.
/// </summary>
internal sealed class ReleaseNotes
{
    private readonly TopicNames topics;
    private readonly HashSet<(int Partition, long Offset)> listed = [];
    private readonly Dictionary<string, Decision> byIncident = [];

    public ReleaseNotes(IKafkaClients kafka, TopicNames topics, Incident? incident, CancellationToken cancellation)
    {
        this.topics = topics;
        Dictionary<(string Action, string Subject), ConsumeResult<byte[]?, byte[]?>> latest = [];
        foreach (var next in kafka.Scan(
            topics.Control, kafka.Ranges(topics.Control, IsolationLevel.ReadUncommitted), cancellation))
        {
            if (Decision.ParseKey(next.Message.Key, topics.Input) is (Decision.Release or Decision.Released, _) key)
            {
                latest[key] = next;
            }
        }

        foreach (var ((action, subject), next) in latest.Where(each => each.Value.Message.Value is not null))
        {
            switch (action, Decision.Read(next.Message.Value!))
            {
                case (Decision.Release, { ThroughOffset: not null } note):
                    byIncident[subject] = note;
                    break;
                case (Decision.Released, { Partition: { } partition, Offsets: { } offsets } note):
                    listed.UnionWith(note.CleanTopic == topics.Clean ? offsets.Select(offset => (partition, offset)) : []);
                    break;
                case var _ when action == Decision.Released || subject == incident?.Id:
                    throw new StageException(
                        $"The note of an earlier release, at offset {next.Offset} of {topics.Control}, "
                        + "is damaged or from a newer version. Nothing was released.");
            }
        }
    }

    /// <param name="candidate">The record.</param>
    /// <param name="incident">The incident that it is released with, if any.</param>
    /// <param name="cleanHasGaps">Whether the clean topic may have held the record without showing it now.</param>
    public bool WasReleased(Candidate candidate, Incident? incident, bool cleanHasGaps)
    {
        var note = incident is null ? null : Own(incident);

        // The first release did not note the clean topic, which is then taken to be the usual one.
        bool isAssumed = note is { CleanTopic: null } && topics.Clean == new TopicNames(topics.Input).Clean;
        bool isThrough = candidate.Offset <= note?.ThroughOffset;
        return cleanHasGaps ? isThrough || listed.Contains((candidate.Partition, candidate.Offset)) : isThrough && isAssumed;
    }

    /// <summary>
    /// The notes that go with some records of one partition. They list them, and say how far a whole incident has got.
    /// </summary>
    public IEnumerable<Decision> For(List<Candidate> records, Selection selection)
    {
        yield return Decision.Now(Decision.Released, topics.Input, selection.Incident?.Id) with
        {
            Id = Decision.NewId(),
            CleanTopic = topics.Clean,
            Partition = records[0].Partition,
            Offsets = records.ConvertAll(each => each.Offset),
        };

        // One offset cannot tell how far a fault of several partitions has got.
        if (selection is { Incident: { Parts: null } incident, IsNarrowed: false })
        {
            // Offsets can fall, as when at-least-once delivery has judged a window twice. The note never may.
            long through = Math.Max(Own(incident)?.ThroughOffset ?? -1, records.Max(each => each.Offset));
            yield return byIncident[incident.Id] = Decision.Now(Decision.Release, topics.Input, incident.Id) with
            {
                CleanTopic = topics.Clean,
                ThroughOffset = through,
            };
        }
    }

    private Decision? Own(Incident incident) =>
        byIncident.GetValueOrDefault(incident.Id) is { } note && (note.CleanTopic ?? topics.Clean) == topics.Clean
            ? note
            : null;
}
