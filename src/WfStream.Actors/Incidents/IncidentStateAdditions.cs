using WfStream.Actors.Sharing;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors.Incidents;

/// <summary>What version 2 of <see cref="IncidentState"/> stores after all that version 1 did.</summary>
internal static class IncidentStateAdditions
{
    private const int MostBlames = 8;

    [Flags]
    private enum BucketParts : byte
    {
        None = 0,
        Time = 1,
        Kept = 2,
        Rejected = 4,
    }

    public static void WriteMore(this BinaryWriter writer, OpenIncident incident, long position)
    {
        writer.Optional(incident.Pattern.Check, writer.Write);
        writer.Optional(incident.Pattern.Metric, writer.Write);
        writer.Optional(incident.Fault, fault => fault.Write(writer));
        writer.Write(incident.IsFollower);
        writer.Numbers(incident.First.RecordTime, incident.Last.RecordTime, incident.Findings.Factor);
        writer.List(incident.Findings.All, finding =>
        {
            writer.Write(finding.Field);
            writer.Write(finding.Check);
            writer.List(finding.Values, writer.Write);
            writer.Optional(finding.Seen, range => writer.Numbers(range.Low, range.High));
            writer.Optional(finding.Usual, range => writer.Numbers(range.Low, range.High));
        });
        writer.Verdicts(incident.Prevalence.Stream, silence: 0);
        writer.List(incident.Prevalence.Worst(), series =>
        {
            writer.Write(series.Key);
            writer.Verdicts(series.Value, position - series.Value.Position);
        });

        // No event has shown a minor incident's chart, which begins anew after a restart.
        writer.Optional(incident.IsMinor ? null : incident.Series, log =>
        {
            writer.Write(log.Series);
            writer.List(log.Before, writer.Bucket);
            writer.Counts(log.Since.Count);
            writer.List(log.Since.Buckets, writer.Bucket);
        });
    }

    public static void ReadMore(this BinaryReader reader, OpenIncident incident)
    {
        incident.Pattern =
            incident.Pattern with { Check = reader.Optional(reader.ReadString), Metric = reader.Optional(reader.ReadString) };
        (incident.Fault, incident.IsFollower) = (reader.Optional(() => SharedFault.Read(reader)), reader.ReadBoolean());
        incident.First = incident.First with { RecordTime = reader.ReadDouble() };
        incident.Last = incident.Last with { RecordTime = reader.ReadDouble() };
        incident.Findings = new Findings(incident.Pattern.Field)
        {
            Factor = reader.ReadDouble(),
            All = reader.List(Findings.Most, () => new Finding(reader.ReadString(), reader.ReadString())
            {
                Values = reader.List(Finding.MostValues, reader.Finite),
                Seen = reader.Optional(reader.Range),
                Usual = reader.Optional(reader.Range),
            }),
        };
        incident.Prevalence = new Prevalence(
            reader.Verdicts(),
            reader.List(Prevalence.MostStored, () => KeyValuePair.Create(reader.ReadString(), reader.Verdicts())));
        incident.Series = reader.Optional(() => new SeriesLog(reader.ReadString())
        {
            Before = reader.List(SeriesLog.MostBefore, reader.Bucket),
            Since = new Trace { Count = reader.Count(), Buckets = reader.List(Trace.MostBuckets, reader.Bucket) },
        });
    }

    public static void WriteStray(this BinaryWriter writer, Rejection stray, long position)
    {
        writer.Sighting(stray.Seen, position);
        writer.Numbers(stray.Seen.RecordTime);
        writer.Write(stray.Reason);
        writer.List([.. stray.Blames.Take(MostBlames)], blame =>
        {
            writer.Write(Rejection.Cut(blame.Field)!);
            writer.Numbers(blame.Value, blame.UsualLow, blame.UsualHigh, blame.Share);
        });
        writer.Optional(stray.Group, writer.Write);
        writer.Write(stray.Check!);
        writer.Write(stray.IsMarked);
        writer.Optional(stray.Metric, writer.Write);
    }

    public static Rejection ReadStray(this BinaryReader reader)
    {
        double Number() => reader.ReadDouble();
        FieldBlame Blame() => new(reader.ReadString(), Number(), Number(), Number(), Number());
        var (seen, reason) = (reader.Sighting() with { RecordTime = Number() }, reader.ReadString());
        var why = new Explanation(reader.List(MostBlames, Blame), reader.Optional(reader.ReadString))
        {
            Check = reader.ReadString(),
            IsMarked = reader.ReadBoolean(),
        };
        return new Rejection(seen, reason, why) { Metric = reader.Optional(reader.ReadString) };
    }

    private static void Verdicts(this BinaryWriter writer, RecentVerdicts recent, long silence)
    {
        writer.Write(recent.Marks);
        writer.Write(recent.IsMostlyMarked);
        writer.Counts(recent.Rejected, recent.Kept, silence);
    }

    private static RecentVerdicts Verdicts(this BinaryReader reader) => new()
    {
        Marks = reader.ReadUInt64(),
        IsMostlyMarked = reader.ReadBoolean(),
        Rejected = reader.Count(),
        Kept = reader.Count(),
        Position = -reader.Count(),
    };

    private static void Bucket(this BinaryWriter writer, Bucket bucket)
    {
        bool hasTime = double.IsFinite(bucket.Time);
        writer.Counts(bucket.Offset);
        var values = Part(bucket.HasKept, BucketParts.Kept) | Part(bucket.HasRejected, BucketParts.Rejected);
        writer.Write((byte)(values | Part(hasTime, BucketParts.Time)));
        writer.Numbers(hasTime ? [bucket.Time] : []);
        writer.Numbers(bucket.HasKept ? [bucket.KeptLow, bucket.KeptHigh] : []);
        writer.Numbers(bucket.HasRejected ? [bucket.RejectedLow, bucket.RejectedHigh] : []);

        static BucketParts Part(bool isPresent, BucketParts part) => isPresent ? part : BucketParts.None;
    }

    private static Bucket Bucket(this BinaryReader reader)
    {
        var (offset, parts) = (reader.Count(), (BucketParts)reader.ReadByte());
        var bucket = Incidents.Bucket.Empty(offset, parts.HasFlag(BucketParts.Time) ? reader.Finite() : double.NaN);
        bucket = parts.HasFlag(BucketParts.Kept) ? bucket with { KeptLow = reader.Finite(), KeptHigh = reader.Finite() } : bucket;
        return parts.HasFlag(BucketParts.Rejected)
            ? bucket with { RejectedLow = reader.Finite(), RejectedHigh = reader.Finite() }
            : bucket;
    }

    private static ValueRange Range(this BinaryReader reader) =>
        new ValueRange(reader.Finite(), reader.Finite()) is var range && range.Low <= range.High
            ? range
            : throw new FormatException();
}
