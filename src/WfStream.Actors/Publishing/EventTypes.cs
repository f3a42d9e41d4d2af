using WfStream.Actors.Events;
using WfStream.Actors.Incidents;

namespace WfStream.Actors.Publishing;

/// <summary>
/// The CloudEvents <c>type</c> of each event. A version only ever gains optional fields; any other change is a new
/// version, which older readers skip.
/// </summary>
internal static class EventTypes
{
    private static readonly Dictionary<Type, string> Names = new()
    {
        [typeof(WindowCleaned)] = "window.cleaned",
        [typeof(IncidentOpened)] = "incident.opened",
        [typeof(IncidentUpdated)] = "incident.updated",
        [typeof(IncidentClosed)] = "incident.closed",
        [typeof(RegimeChanged)] = "regime.changed",
        [typeof(FieldsChosen)] = "fields.chosen",
        [typeof(FieldChanged)] = "field.changed",
        [typeof(Degraded)] = "degraded",
        [typeof(Lifecycle)] = "lifecycle",
    };

    public static IReadOnlyDictionary<string, Type> ByType { get; } = Names.ToDictionary(pair => Versioned(pair.Value), pair => pair.Key);

    /// <summary>Such as <c>window.cleaned</c>.</summary>
    public static string NameOf(StreamEvent data) => Names[data.GetType()];

    /// <summary>Such as <c>wfstream.window.cleaned.v1</c>.</summary>
    public static string TypeOf(StreamEvent data) => Versioned(NameOf(data));

    private static string Versioned(string name) => $"wfstream.{name}.v1";
}
