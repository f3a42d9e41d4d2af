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

        // The last offset is in the id because a window that is read again after a crash may close elsewhere.
        return cleaned.Events.Select((data, index) => new EventEnvelope(
            $"{window.Id}-{window.NextOffset - 1}/{EventTypes.NameOf(data)}/{index}",
            window.Partition.Topic,
            window.ClosedAt,
            instance,
            data,
            window.Partition.Number,
            window.Id));
    }

    /// <summary>An event that no window raised, such as a start or an outage. It gets a fresh id.</summary>
    public static EventEnvelope Of(StreamEvent data, string topic, string instance, DateTimeOffset time) =>
        new(Guid.NewGuid().ToString(), topic, time, instance, data);
}
