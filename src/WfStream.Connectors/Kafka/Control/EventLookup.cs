using System.Text;
using Confluent.Kafka;
using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Control;

/// <summary>
/// Finds what an operator names in the events topic, where each event carries the whole of it. If any id is unknown it
/// throws, so that a mistyped one changes nothing.
/// </summary>
internal sealed class EventLookup(IKafkaClients kafka, TopicNames topics, CancellationToken cancellation)
{
    private readonly IReadOnlyList<OffsetRange> ranges = kafka.Ranges(topics.Events, IsolationLevel.ReadCommitted);

    /// <summary>The latest news of each. The id of a fault gives its incidents in all partitions, as one.</summary>
    public List<Incident> Incidents(IReadOnlyList<string> ids)
    {
        Dictionary<string, Incident> latest = [];
        Dictionary<string, DateTimeOffset> known = [];

        // A fault that turned out to be an elder one, which its id then stands for.
        Dictionary<string, string> joined = [];
        foreach (var envelope in Scan("incident"))
        {
            if (envelope.Data is not IncidentEvent { Incident: var incident })
            {
                continue;
            }

            if (latest.GetValueOrDefault(incident.Id)?.Fault is { } former && incident.Fault is { } elder && elder != former)
            {
                joined[former] = elder;
            }

            known[incident.Fault ?? incident.Id] = envelope.Time;
            latest[incident.Id] = incident with { Histogram = null, Scatter = null, Series = null, Samples = null };
        }

        var parts = latest.Values.ToLookup(incident => incident.Fault);
        return [.. ids.Distinct().Select(id => latest.GetValueOrDefault(id) ?? Whole(id) ?? throw UnknownIncident(id))];

        StageException UnknownIncident(string id) => Unknown(id, "incident", known, latest.Keys);

        Incident? Whole(string id)
        {
            string fault = id;
            for (int steps = 0; steps < joined.Count && !parts.Contains(fault); steps++)
            {
                fault = joined.GetValueOrDefault(fault, fault);
            }

            return parts.Contains(fault) ? WholeFault.Of(id, [.. parts[fault]]) : null;
        }
    }

    public List<(int Partition, RegimeChanged Change)> RegimeChanges(IReadOnlyList<string> ids)
    {
        Dictionary<string, (int, RegimeChanged)> found = [];
        Dictionary<string, DateTimeOffset> known = [];
        foreach (var envelope in Scan("regime change"))
        {
            if (envelope.Data is RegimeChanged { Id: { } id } change)
            {
                (found[id], known[id]) = ((envelope.Partition ?? 0, change), envelope.Time);
            }
        }

        return [.. ids.Distinct().Select(id =>
            found.TryGetValue(id, out var each) ? each : throw Unknown(id, "regime change", known))];
    }

    private IEnumerable<EventEnvelope> Scan(string kind)
    {
        // Nearly all events are about windows, and need not be parsed.
        byte[] type = Encoding.UTF8.GetBytes($"wfstream.{kind.Replace(' ', '.')}");
        return kafka.Scan(topics.Events, ranges, cancellation)
            .Where(next => next.Message.Value.AsSpan().IndexOf(type) >= 0)
            .Select(next => EventJson.Read(next.Message.Value))
            .OfType<EventEnvelope>()
            .Where(envelope => envelope.Topic == topics.Input);
    }

    private StageException Unknown(string id, string kind, Dictionary<string, DateTimeOffset> told, params IEnumerable<string> parts)
    {
        List<string> known = [.. told.OrderByDescending(each => each.Value).Select(each => each.Key)];
        string hint = NearMiss.Among(known.Union(parts), id) is { } near ? $"Did you mean {near}?"
            : known.Count == 0 ? $"It holds no {kind}s at all."
            : $"Its {kind}s, the latest first: {Words.List(known, most: 5)}.";
        string retention = ranges.Any(range => range.Start > 0) ? " Retention has deleted its oldest events." : "";
        return new StageException($"{topics.Events} tells of no {kind} {id}. {hint}{retention}");
    }
}
