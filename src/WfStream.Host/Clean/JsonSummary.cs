using System.Text.Json;
using System.Text.Json.Nodes;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;
using WfStream.Actors.Sinks;
using WfStream.Actors.Verdicts;

namespace WfStream.Host.Clean;

/// <summary>What became of a file, for a program to read.</summary>
/// <param name="input">The file's name.</param>
/// <param name="limit">The share of <c>--fail-above</c>, if it is given.</param>
/// <param name="unenforced">The clauses of the contract that are not enforced.</param>
internal sealed class JsonSummary(string input, double? limit, IReadOnlyList<string> unenforced)
{
    private const int MostIncidents = 100;
    private const int MostFields = 10_000;

    private readonly SortedDictionary<string, long> reasons = [], checks = [], rules = [], fields = [], failedChecks = [];
    private readonly Dictionary<string, Incident> incidents = [];
    private long blanked;
    private long unjudged;
    private long incidentCount;
    private bool isShadow;

    public long Records { get; private set; }

    /// <summary>The records that were rejected or blanked.</summary>
    public long Faulty { get; private set; }

    public double FaultyShare => Records == 0 ? 0 : (double)Faulty / Records;

    public bool HasFailed => FaultyShare > limit;

    public void Add(CleanedWindow window)
    {
        foreach (var verdict in window.Verdicts.Span)
        {
            if (verdict is { IsRejected: true, Explanation: { } why })
            {
                Count(reasons, verdict.Reason);
                Count(verdict.Reason == Reasons.Rule ? rules : checks, why.Check);
                Count(fields, why.Fields is [var first, ..] ? first.Field : null);
            }
        }

        foreach (var happened in window.Events)
        {
            if (happened is WindowCleaned counts)
            {
                (Records, Faulty, blanked) =
                    (Records + counts.Records, Faulty + counts.Rejected, blanked + (counts.Blanked ?? 0));
                (unjudged, isShadow) = (unjudged + counts.Unjudged, counts.Shadow);
                counts.FailedChecks?.ToList().ForEach(check => Count(failedChecks, check.Key, check.Value));
            }
            else if (happened is IncidentEvent { Incident: var incident })
            {
                Note(incident, isNew: happened is IncidentOpened);
            }
        }
    }

    public void Write(Stream output)
    {
        var summary = new JsonObject
        {
            ["version"] = 1,
            ["input"] = input,
            ["passed"] = !HasFailed,
            ["failAbove"] = limit,
            ["faultyShare"] = FaultyShare,
            ["records"] = Records,
            ["kept"] = Records - Faulty,
            ["blanked"] = blanked,
            ["rejected"] = Faulty - blanked,
            ["unjudged"] = unjudged,
            ["shadow"] = isShadow,
            ["reasons"] = ObjectOf(reasons),
            ["rules"] = ObjectOf(rules),
            ["checks"] = ObjectOf(checks),
            ["fields"] = ObjectOf(fields),
            ["failedChecks"] = ObjectOf(failedChecks),
            ["unenforced"] = new JsonArray([.. unenforced.Select(clause => (JsonNode)clause)]),
            ["incidentCount"] = incidentCount,
            ["incidents"] = new JsonArray([.. incidents.Values.OrderByDescending(incident => incident.Size).Select(ObjectOf)]),
        };
        using (var json = new Utf8JsonWriter(output, EventJson.Readable with { Indented = true }))
        {
            summary.WriteTo(json);
        }

        output.Write("\n"u8);
    }

    private static void Count(SortedDictionary<string, long> counts, string? key, long more = 1)
    {
        if (key is not null && (counts.TryGetValue(key, out var count) || counts.Count < MostFields))
        {
            counts[key] = count + more;
        }
    }

    private static JsonObject ObjectOf(SortedDictionary<string, long> counts) =>
        new(counts.Select(count => KeyValuePair.Create(count.Key, (JsonNode?)count.Value)));

    private static JsonNode ObjectOf(Incident incident) => new JsonObject
    {
        ["summary"] = incident.Summary,
        ["field"] = incident.Field,
        ["reason"] = incident.Reason,
        ["check"] = incident.Check,
        ["firstRow"] = incident.FirstOffset + 1,
        ["lastRow"] = incident.LastOffset + 1,
        ["records"] = incident.Size,
    };

    private void Note(Incident incident, bool isNew)
    {
        incidentCount += isNew ? 1 : 0;
        incidents[incident.Id] = incident;
        if (incidents.Count > MostIncidents)
        {
            incidents.Remove(incidents.MinBy(entry => entry.Value.Size).Key);
        }
    }
}
