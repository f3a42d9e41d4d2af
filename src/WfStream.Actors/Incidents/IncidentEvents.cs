using System.Text.Json.Serialization;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Events;

namespace WfStream.Actors.Incidents;

/// <summary>News of an incident. Each carries the whole incident, so a reader needs only the latest.</summary>
internal abstract record IncidentEvent(Incident Incident) : StreamEvent
{
    private const string Alarm =
        "CRITICAL: this takes most of the stream or of a series. If the change is meant, accept and release it";

    public override StreamEvent WithoutValues() => this with { Incident = Incident.WithoutValues() };

    protected string Tally() => Words.Count(Incident.Size) + Incident switch
    {
        { Kept: not null } => " kept",
        { Shadow: true } => " would have been rejected",
        _ => " rejected",
    };

    /// <summary>The summary, what the check said, and for a critical incident what to do.</summary>
    protected string Account() => Incident.Summary
        + (Incident is { Check: not null, Detail: { } detail } ? $". {Words.OneLine(detail).TrimEnd('.')}" : "")
        + (Incident.Critical ? $". {Alarm}" : "");
}

/// <summary>Enough related rejections have come together to be more than strays.</summary>
internal sealed record IncidentOpened(Incident Incident) : IncidentEvent(Incident)
{
    internal override LogLevel Level => Incident.Critical ? LogLevel.Error : LogLevel.Warning;

    public override string Describe() => $"Incident {Incident.Id} opened{(Incident.Shadow ? " (shadow)" : "")}: {Account()}";
}

/// <summary>An open incident grew, or began or ceased to be critical. Growth is told now and then, not for each window.</summary>
/// <param name="Incident">The incident.</param>
/// <param name="TurnedCritical">Whether this is the news that it is critical. That is told again after a restart.</param>
internal sealed record IncidentUpdated(
    Incident Incident,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool TurnedCritical = false)
    : IncidentEvent(Incident)
{
    internal override LogLevel Level => TurnedCritical ? LogLevel.Error : LogLevel.Debug;

    public override string Describe() => $"Incident {Incident.Id} goes on, {Tally()}: {Account()}";
}

/// <summary>An incident's records stopped coming, or it was accepted.</summary>
internal sealed record IncidentClosed(Incident Incident) : IncidentEvent(Incident)
{
    public override string Describe() => $"Incident {Incident.Id} closed, {Tally()}: {Incident.Summary}";
}
