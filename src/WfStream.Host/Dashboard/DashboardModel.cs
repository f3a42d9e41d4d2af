using System.Buffers;
using System.Text.Json;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Decoding;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;

namespace WfStream.Host.Dashboard;

/// <summary>What a dashboard is about.</summary>
/// <param name="Name">The input topic, or the file.</param>
/// <param name="IsFile">Whether it is a file's report, whose axis is records and not time.</param>
/// <param name="Flags">The flags that point <c>accept</c> and <c>release</c> at the same stream.</param>
internal sealed record DashboardSubject(string Name, bool IsFile = false, string Flags = "");

/// <summary>All that the page shows, made from events alone and bounded however long it runs. It is safe for threads.</summary>
internal sealed class DashboardModel(DashboardSubject subject)
{
    private const int MostNotices = 100;
    private const int MostPartitions = 1024;
    private const int RememberedIds = 10_000;

    /// <summary>An event from an instance whose clock is further ahead than this must not drag the charts with it.</summary>
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(5);

    private readonly Lock gate = new();

    /// <summary>Ten minutes, two hours and a day; or the whole file.</summary>
    private readonly Timeline[] timelines = subject.IsFile ? [new(1, 400, keepsAll: true)] : [new(1, 600), new(20, 360), new(240, 360)];
    private readonly FieldTimeline[] overviews = subject.IsFile ? [new(1, keepsAll: true)] : [new(10), new(120), new(1440)];
    private readonly IncidentList incidents = new(keepsLargest: subject.IsFile);
    private readonly SortedDictionary<int, (EventEnvelope Envelope, WindowCleaned Window)> partitions = [];
    private readonly Queue<EventEnvelope> warnings = new();
    private readonly Queue<EventEnvelope> notices = new();
    private readonly Queue<ulong> recentIds = new();
    private readonly HashSet<ulong> seenIds = [];
    private FieldsChosen? fields;
    private long records;
    private long rejected;
    private long unjudged;

    /// <summary>Why events are not being read, if they are not.</summary>
    public string? Problem { get; set; }

    public void Add(EventEnvelope envelope)
    {
        lock (gate)
        {
            if (IsRepeat(StableHash.Of(envelope.Id)))
            {
                return;
            }

            switch (envelope.Data)
            {
                case WindowCleaned window:
                    AddWindow(envelope, window);
                    break;
                case IncidentEvent news:
                    incidents.Add(news);
                    break;
                case var other:
                    fields = other as FieldsChosen ?? fields;
                    if (envelope is { Data: Degraded { Cause: DegradedCauses.Rewound }, Partition: { } rewound })
                    {
                        incidents.CloseAll(rewound);
                    }

                    // Two queues, so that a storm of rebalances cannot push out a regime change.
                    (other.Level >= LogLevel.Warning ? warnings : notices).Push(envelope, MostNotices);
                    break;
            }
        }
    }

    /// <summary>What a page that has just been opened needs, so that its first paint is not empty.</summary>
    public ReadOnlyMemory<byte> FirstSnapshot(DateTimeOffset now)
    {
        lock (gate)
        {
            return Snapshot(now, incident: incidents.Foremost);
        }
    }

    /// <summary>The page's data, as JSON that is safe inside an HTML script element.</summary>
    /// <param name="now">The time to show ages against.</param>
    /// <param name="range">Which timeline to give, from the shortest.</param>
    /// <param name="incident">The incident whose evidence is wanted. A report has every incident's.</param>
    public ReadOnlyMemory<byte> Snapshot(DateTimeOffset now, int range = 0, string? incident = null)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        lock (gate)
        {
            json.WriteStartObject();
            json.WriteString("name", subject.Name);
            json.WriteBoolean("isFile", subject.IsFile);
            json.WriteString("flags", subject.Flags);
            json.WriteString("now", now);
            json.WriteOptional("problem", Problem);
            json.WriteNumber("records", records);
            json.WriteNumber("rejected", rejected);
            json.WriteNumber("unjudged", unjudged);
            json.WritePropertyName("timeline");
            range = Math.Clamp(range, 0, timelines.Length - 1);
            long end = subject.IsFile ? long.MaxValue : (now + ClockSkew).ToUnixTimeSeconds();
            timelines[range].Write(json, end);
            json.WritePropertyName("overview");
            overviews[range].Write(json, end);
            json.WriteOptional("evidenceOf", incident);
            incidents.Write(json, id => subject.IsFile || id == incident);
            WritePartitions(json);
            WriteNotices(json);
            json.WritePropertyName("fields");
            JsonSerializer.Serialize(json, fields, typeof(FieldsChosen), EventJsonContext.Default);
            json.WriteEndObject();
        }

        json.Flush();
        return buffer.WrittenMemory;
    }

    /// <summary>At-least-once delivery may publish a window's events twice.</summary>
    private bool IsRepeat(ulong id)
    {
        if (!seenIds.Add(id))
        {
            return true;
        }

        recentIds.Enqueue(id);
        if (recentIds.Count > RememberedIds)
        {
            seenIds.Remove(recentIds.Dequeue());
        }

        return false;
    }

    private void AddWindow(EventEnvelope envelope, WindowCleaned window)
    {
        long position = subject.IsFile ? records : envelope.Time.ToUnixTimeSeconds();
        if (window.Measures is { } measures)
        {
            Array.ForEach(overviews, overview => overview.Add(position, measures));
            window = window with { Measures = null };
        }

        if (partitions.Count >= MostPartitions && !partitions.ContainsKey(window.Partition))
        {
            window = window with { Lag = null };
        }
        else if (!partitions.TryGetValue(window.Partition, out var latest) || envelope.Time >= latest.Envelope.Time || window.FirstOffset > latest.Window.FirstOffset)
        {
            partitions[window.Partition] = (envelope, window);
        }

        foreach (var timeline in timelines)
        {
            timeline.Add(position, window);
        }

        (records, rejected, unjudged) = (records + window.Records, rejected + window.Rejected, unjudged + window.Unjudged);
    }

    private void WritePartitions(Utf8JsonWriter json)
    {
        json.WriteStartArray("partitions");
        foreach (var (envelope, window) in partitions.Values)
        {
            json.WriteStartObject();
            json.WriteString("instance", envelope.Instance);
            json.WriteString("time", envelope.Time);
            json.WritePropertyName("window");
            JsonSerializer.Serialize(json, window, EventJsonContext.Default.WindowCleaned);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private void WriteNotices(Utf8JsonWriter json)
    {
        json.WriteStartArray("notices");
        foreach (var envelope in notices.Concat(warnings).OrderBy(envelope => envelope.Time))
        {
            json.WriteStartObject();
            json.WriteString("time", envelope.Time);
            json.WriteString("type", EventTypes.NameOf(envelope.Data));
            json.WriteBoolean("warning", envelope.Data.Level >= LogLevel.Warning);
            json.WriteString("text", Words.Cut(subject.IsFile && envelope.Data is RegimeChanged change ? change.DescribeByRow() : envelope.Data.Describe(), 1000));
            if (envelope.Partition is { } partition)
            {
                json.WriteNumber("partition", partition);
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
