using WfStream.Actors.Events;
using WfStream.Actors.Sinks;

namespace WfStream.Actors.Publishing;

/// <summary>An event with the attributes that make it a CloudEvent.</summary>
/// <param name="Id">Unique within the topic. A window that is cleaned again gives its events the same ids.</param>
/// <param name="Topic">The stage's input topic, or the name of its file.</param>
/// <param name="Time">When it happened.</param>
/// <param name="Instance">The instance that raised it.</param>
/// <param name="Data">The event.</param>
/// <param name="Partition">The input partition, for an event that a window raised.</param>
/// <param name="Window">That window's id.</param>
internal sealed record EventEnvelope(
    string Id,
    string Topic,
    DateTimeOffset Time,
    string Instance,
    StreamEvent Data,
    int? Partition = null,
    string? Window = null)
{
    /// <summary>A window's events, in order.</summary>
    public static IEnumerable<EventEnvelope> Of(CleanedWindow cleaned, string instance)
    {
        var window = cleaned.Window;
        return cleaned.Events.Select((data, index) => new EventEnvelope(
            IdOf(window.Id, window.NextOffset - 1, data, index),
            window.Partition.Topic,
            window.ClosedAt,
            instance,
            data,
            window.Partition.Number,
            window.Id));
    }

    /// <summary>The news that a window owes. Its ids follow those of the window's events, and it has no instance yet.</summary>
    public static IEnumerable<EventEnvelope> OfOwed(CleanedWindow cleaned) =>
        Of(cleaned with { Events = [.. cleaned.Events, .. cleaned.Owed?.Events ?? []] }, instance: "")
            .Skip(cleaned.Events.Count)
            .Select(envelope => envelope with { Window = null });

    /// <summary>The event of a joined window.</summary>
    /// <param name="joined">The window.</param>
    /// <param name="topic">The input topic.</param>
    /// <param name="instance">The instance that tells of it.</param>
    /// <param name="index">How many events its last part has raised before this one.</param>
    public static EventEnvelope Of(JoinedWindow joined, string topic, string instance, int index = 0)
    {
        var summary = joined.Summary;
        string id = IdOf(summary.Window, summary.LastOffset, summary, index);
        return new(id, topic, joined.ClosedAt, instance, summary, summary.Partition, summary.Window);
    }

    /// <summary>An event that no window raised, such as a start or an outage. It gets a fresh id.</summary>
    public static EventEnvelope Of(StreamEvent data, string topic, string instance, DateTimeOffset time) =>
        new(Guid.NewGuid().ToString(), topic, time, instance, data);

    /// <summary>The last offset is in it because a window that is read again after a crash may close elsewhere.</summary>
    private static string IdOf(string window, long lastOffset, StreamEvent data, int index) =>
        $"{window}-{lastOffset}/{EventTypes.NameOf(data)}/{index}";
}
