using System.Text.Json;
using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;

namespace WfStream.Host.Dashboard;

/// <summary>The latest news of a bounded number of incidents.</summary>
/// <param name="keepsLargest">Whether a full list forgets its smallest incident; otherwise it forgets the stalest.</param>
internal sealed class IncidentList(bool keepsLargest)
{
    public const int Capacity = 200;

    private readonly Dictionary<string, (Incident Incident, bool IsOpen, bool WasCritical)> entries = [];
    private readonly FaultRoll faults = new();
    private int forgotten;

    /// <summary>The one that a page most likely opens on: a critical one, the newest that is open, or else the newest.</summary>
    public string? Foremost => entries.Count == 0
        ? null
        : entries.Values.MaxBy(entry => (entry.IsOpen, entry.Incident.Critical, entry.Incident.FirstSeen)).Incident.Id;

    public IEnumerable<Incident> Open => entries.Values.Where(entry => entry.IsOpen).Select(entry => entry.Incident);

    /// <summary>The parts of a fault in several partitions make one entry.</summary>
    public void Add(IncidentEvent news) => faults.Fold(news).ForEach(told => Enter((IncidentEvent)told));

    private void Enter(IncidentEvent news)
    {
        var incident = news.Incident;
        bool isKnown = entries.TryGetValue(incident.Id, out var earlier);

        // An incident that closes after a restart has lost its evidence, which the earlier events still have.
        if (incident is { Samples: null, Histogram: null } && isKnown)
        {
            incident = incident with { Samples = earlier.Incident.Samples, Histogram = earlier.Incident.Histogram, Scatter = earlier.Incident.Scatter };
        }

        entries[incident.Id] = (incident, news is not IncidentClosed, incident.Critical || earlier.WasCritical);
        if (entries.Count > Capacity)
        {
            entries.Remove(entries.Values.MinBy(entry => (entry.IsOpen, keepsLargest ? entry.Incident.Size : entry.Incident.LastSeen.UtcTicks)).Incident.Id);
            forgotten++;
        }
    }

    /// <summary>Closes a partition's incidents, which its stage has dropped without a word.</summary>
    public void CloseAll(int partition)
    {
        faults.CloseAll(partition).ForEach(told => Enter((IncidentEvent)told));
        foreach (var entry in entries.Values.Where(entry => entry.Incident.Parts is null && entry.Incident.Partition == partition).ToList())
        {
            entries[entry.Incident.Id] = (entry.Incident with { Critical = false }, false, entry.WasCritical);
        }
    }

    /// <summary>Evidence is most of an incident's size, so a page that asks every second gets it for one incident at a time.</summary>
    public void Write(Utf8JsonWriter json, Func<string, bool> withEvidence)
    {
        json.WriteNumber("forgottenIncidents", forgotten);
        json.WriteStartArray("incidents");
        foreach (var (incident, isOpen, wasCritical) in entries.Values)
        {
            json.WriteStartObject();
            json.WriteBoolean("open", isOpen);
            json.WriteBoolean("wasCritical", wasCritical);
            json.WritePropertyName("incident");
            var shown = withEvidence(incident.Id)
                ? incident
                : incident with { Histogram = null, Scatter = null, Series = null, Samples = null, Acceptances = [] };
            JsonSerializer.Serialize(json, shown with { EarlyOffsets = [] }, EventJsonContext.Default.Incident);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
