using System.Text;

namespace WfStream.Actors.Incidents;

/// <summary>
/// The stored form of a partition's open incidents. The state's envelope holds the checksum. Version 1 is a list of
/// incidents; version 2 follows that with its number, more of each incident, and the diagnosed strays.
/// </summary>
internal static class IncidentState
{
    private const byte Version = 2;

    public static byte[] Write(List<OpenIncident> incidents, IReadOnlyList<Rejection> waiting, long position)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes, Encoding.UTF8);
        writer.List(incidents, incident =>
        {
            var pattern = incident.Pattern;
            writer.Write(incident.Id);
            writer.Write((byte)pattern.Likeness);
            writer.Write(pattern.Reason);
            writer.Optional(pattern.Field, writer.Write);
            writer.Numbers(pattern.Value, pattern.Near, pattern.Far);
            writer.Sighting(incident.First, position);
            writer.Sighting(incident.Last, position);
            writer.Counts(incident.Rejected, incident.Reported, incident.ReportedAt.UtcTicks, incident.ColdWindows, incident.Patience);
            writer.Numbers(incident.Heat);
            writer.List(incident.EarlyOffsets, writer.Write7BitEncodedInt64);
            writer.Optional(incident.Detail, writer.Write);
            writer.List(incident.Readings, reading => writer.Numbers(reading.Value, reading.UsualLow, reading.UsualHigh));
            writer.List(incident.Blames.Ranges, range =>
            {
                writer.Write(range.Field);
                writer.Write((sbyte)range.Side);
                writer.Counts(range.Count);
                writer.Numbers(range.Low, range.High, range.UsualWidth);
            });
            writer.List(incident.Blames.Groups, writer.Write);
            writer.Optional(incident.Cause, cause =>
            {
                writer.Write(cause.Source);
                writer.Numbers(cause.Share, cause.RestShare);
                writer.Optional(cause.Field, writer.Write);
                writer.List(cause.Values ?? [], writer.Write);
            });
        });
        writer.Write(Version);
        incidents.ForEach(incident => writer.WriteMore(incident, position));
        writer.List(waiting, stray => writer.WriteStray(stray, position));
        return bytes.ToArray();
    }

    public static (List<OpenIncident> Incidents, List<Rejection> Waiting) Read(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes), Encoding.UTF8);
        bool IsAtEnd() => reader.BaseStream.Position == bytes.Length;
        try
        {
            var incidents = reader.List(2 * OpenIncidents.Most, () => ReadIncident(reader));
            List<Rejection> waiting = [];
            if (!IsAtEnd())
            {
                ArgumentOutOfRangeException.ThrowIfNotEqual(reader.ReadByte(), Version);
                incidents.ForEach(reader.ReadMore);
                waiting = reader.List(DiagnosedStrays.Most, reader.ReadStray);
            }

            return IsAtEnd() && incidents.TrueForAll(MakesSense) ? (incidents, waiting) : throw new FormatException();
        }
        catch (Exception failure) when (failure is IOException or FormatException or ArgumentException)
        {
            throw new InvalidDataException("The stored incidents are cut short or make no sense.", failure);
        }
    }

    private static OpenIncident ReadIncident(BinaryReader reader)
    {
        double Number() => reader.ReadDouble();
        long Count() => reader.Count();
        string Text() => reader.ReadString();
        return new OpenIncident(Text(), new Pattern((Likeness)reader.ReadByte(), Text(), reader.Optional(Text), Number(), Number(), Number()))
        {
            First = reader.Sighting(),
            Last = reader.Sighting(),
            Rejected = Count(),
            Reported = Count(),
            ReportedAt = reader.Time(),
            ColdWindows = (int)Math.Min(Count(), 2),
            Patience = Count(),
            Heat = Number(),
            EarlyOffsets = reader.List(OpenIncidents.MostEarlyOffsets, Count),
            Detail = reader.Optional(Text),
            Readings = new(reader.List(OpenIncident.MostReadings, () => new Reading(Number(), Number(), Number()))),
            Blames = new BlameTally
            {
                Ranges = reader.List(BlameTally.MostRanges, () => new BlamedValues(Text(), reader.ReadSByte(), Count(), Number(), Number(), Number())),
                Groups = reader.List(BlameTally.MostGroups, Text),
            },
            Cause = reader.Optional(() => new CommonCause(Text(), Number(), Number(), reader.Optional(Text), reader.List(byte.MaxValue, Text))),
        };
    }

    private static bool MakesSense(OpenIncident incident) =>
        Enum.IsDefined(incident.Pattern.Likeness)
        && incident is { Id.Length: > 0, Rejected: > 0, Reported: > 0, Heat: >= 0 }
        && (incident.Pattern.Check is not null || !incident.Pattern.IsDiagnosed)
        && incident.Series?.Since.IsSound != false
        && incident.First.Position <= incident.Last.Position
        && incident.Blames.Ranges.TrueForAll(range => range.Low <= range.High && range.Count <= incident.Rejected);
}
