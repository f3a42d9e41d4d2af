using System.Collections;
using WfStream.Actors.Events;
using WfStream.Actors.Sources;

namespace WfStream.Actors.Incidents;

/// <summary>A partition's open incidents, and the room that is left for more.</summary>
/// <param name="partition">The partition.</param>
/// <param name="incidents">Those that are open already.</param>
internal sealed class OpenIncidents(PartitionId partition, List<OpenIncident> incidents) : IEnumerable<OpenIncident>
{
    /// <summary>
    /// The most incidents whose patterns were searched for. As many again may be open whose checks are their patterns.
    /// </summary>
    public const int Most = 16;

    public const int MostEarlyOffsets = 256;

    private readonly Recurrences recurrences = new();

    /// <summary>The position of the first record of the window in hand. A lease counts its records from 0.</summary>
    public long Position { get; set; }

    public int Count => incidents.Count;

    public bool HasRoomForDiagnosed => Diagnosed < Most;

    /// <summary>The last place is left for a wide incident, which can take all the rest.</summary>
    public bool HasRoomForNarrow => Count - Diagnosed < Most - 1;

    public bool HasRoomForWide => Count - Diagnosed < Most;

    private int Diagnosed => incidents.Count(incident => incident.Pattern.IsDiagnosed);

    public bool HasRoomFor(Pattern pattern) =>
        pattern.IsDiagnosed ? HasRoomForDiagnosed : pattern.IsWide ? HasRoomForWide : HasRoomForNarrow;

    /// <summary>Whether a rejection is of the window in hand.</summary>
    public bool IsFresh(Rejection rejection) => rejection.Position >= Position;

    /// <summary>Opens an incident for a run and gives it those records, if there is room. It returns whether there was.</summary>
    public bool TryOpen(JudgedWindow window, Pattern pattern, List<Rejection> run)
    {
        bool hasRoom = HasRoomFor(pattern);
        if (hasRoom)
        {
            Give(Open(window, pattern, run), run);
        }

        return hasRoom;
    }

    /// <summary>An incident for a run. It has none of the records yet.</summary>
    public OpenIncident Open(JudgedWindow window, Pattern pattern, List<Rejection> run)
    {
        var first = run[0];
        long timestamp = window.Window.Records.Span[IsFresh(run[^1]) ? run[^1].Row : 0].Timestamp;
        string id = IncidentId.Of(partition, first.Offset, timestamp, window.Window.Lease.Rewinds);
        incidents.Add(new OpenIncident(id, pattern)
        {
            First = first.Seen,
            Last = first.Seen,
            Detail = first.IsMalformed ? first.Detail : null,
            Patience = pattern.IsWide ? 0 : recurrences.PatienceFor(first),
        });
        return incidents[^1];
    }

    /// <summary>
    /// A record of an earlier window has been published without the id, and so is listed, as far as there is room.
    /// </summary>
    public void Give(OpenIncident incident, List<Rejection> rejections)
    {
        foreach (var rejection in rejections)
        {
            if (IsFresh(rejection))
            {
                incident.Add(rejection);
            }
            else if (incident.EarlyOffsets.Count < MostEarlyOffsets)
            {
                incident.EarlyOffsets.Add(rejection.Offset);
                incident.Add(rejection);
            }
        }
    }

    public void Close(OpenIncident incident)
    {
        recurrences.Add(incident);
        incidents.Remove(incident);
    }

    public List<OpenIncident>.Enumerator GetEnumerator() => incidents.GetEnumerator();

    IEnumerator<OpenIncident> IEnumerable<OpenIncident>.GetEnumerator() => GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
