using System.Runtime.InteropServices;
using System.Text;
using Confluent.Kafka;
using WfStream.Actors.Events;
using WfStream.Actors.Publishing;
using WfStream.Actors.Sinks;
using WfStream.Actors.Sources;
using WfStream.Actors.Verdicts;
using WfStream.Actors.Windows;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Sink;

/// <summary>Turns a window's records into messages that fit the clean and rejected topics.</summary>
internal sealed class RecordMessages(KafkaOptions options, OutputTopics topics, SetAside? setAside)
{
    private readonly List<string> trimmed = [];
    private readonly List<string> saved = [];

    /// <summary>A record that is over its topic's limit by itself. It is sent all the same, as the limit counts compressed bytes.</summary>
    public string? Oversized { get; private set; }

    /// <summary>The events that it has added to windows.</summary>
    public List<Degraded> News { get; } = [];

    public int RecordsSetAside { get; private set; }

    /// <summary>Sends the records under a window's id, and returns the events that this has raised.</summary>
    public List<Degraded> Write(CleanedWindow cleaned, string id, Action<Outgoing> send)
    {
        trimmed.Clear();
        saved.Clear();
        WriteRecords(cleaned, Encoding.UTF8.GetBytes(id), send);
        if (options.Emit == Emit.Windows)
        {
            WriteDocument(cleaned, send);
        }

        return TakeNews(cleaned);
    }

    /// <summary>The record as it came, with the given headers.</summary>
    public static Outgoing Carrying(TopicPartition to, in InputRecord record, Headers? headers)
    {
        byte[]? value = record.IsTombstone ? null
            : MemoryMarshal.TryGetArray(record.Value, out var segment) && segment.Count == segment.Array?.Length ? segment.Array
            : record.Value.ToArray();
        return new Outgoing(to, record.Key, value, headers, record.Timestamp);
    }

    private void WriteRecords(CleanedWindow cleaned, byte[] id, Action<Outgoing> send)
    {
        var window = cleaned.Window;
        var records = window.Records.Span;
        var verdicts = cleaned.Verdicts.Span;
        var (clean, rejected) = (topics.Clean.For(window.Partition.Number), topics.Rejected.For(window.Partition.Number));

        // Most records have no headers of their own and need no mark, and share these.
        var plain = options.Delivery == Delivery.ExactlyOnce ? StageHeaders.After(null, id) : null;
        for (int i = 0; i < records.Length; i++)
        {
            ref readonly var record = ref records[i];
            ref readonly var verdict = ref verdicts[i];
            if (verdict.IsRejected && !IsSetAside(window, record, topics.Rejected))
            {
                send(Fit(Carrying(rejected, record, RejectedHeaders(window, id, record, verdict)), topics.Rejected, window, record));
            }

            if (options.Emit == Emit.Records && (options.Shadow || !verdict.IsRejected)
                && !IsSetAside(window, record, topics.Clean))
            {
                string? mark = verdict.IsRejected ? null : verdict.Reason;
                var headers = plain is not null && record.Origin is null && mark is null ? plain : CleanHeaders(window, id, record, mark);
                send(Fit(Carrying(clean, record, headers), topics.Clean, window, record));
            }
            else if (options.Emit == Emit.Records && BlankedCopy(cleaned, i) is { } copy
                && !IsSetAside(window, record, topics.Clean))
            {
                // Its source leads to the original.
                var headers = StageHeaders.After(record.Origin as Headers, id);
                headers.AddSource(window.Partition.Topic, window.Partition.Number, record.Offset);
                headers.AddText(StageHeaders.Reason, verdict.Reason);
                headers.AddBlanked(verdict.Explanation!.Blanked);
                send(Fit(Carrying(clean, copy, headers), topics.Clean, window, copy));
            }
        }
    }

    /// <summary>What goes to the clean topic in place of a rejected record, if anything does.</summary>
    private InputRecord? BlankedCopy(CleanedWindow cleaned, int place) =>
        !options.Shadow && cleaned.Blanks?.GetValueOrDefault(place) is { } value
            ? cleaned.Window.Records.Span[place] with { Value = value }
            : null;

    private Headers CleanHeaders(Window window, byte[] id, in InputRecord record, string? mark)
    {
        var headers = StageHeaders.After(record.Origin as Headers, id);
        if (options.Delivery == Delivery.AtLeastOnce)
        {
            // A window that is read again may close elsewhere, so its id does not show a repeat. These do.
            headers.AddSource(window.Partition.Topic, window.Partition.Number, record.Offset);
        }

        headers.AddText(StageHeaders.Reason, mark);
        return headers;
    }

    private Headers RejectedHeaders(Window window, byte[] id, in InputRecord record, in Verdict verdict)
    {
        var headers = StageHeaders.After(record.Origin as Headers, id);
        headers.AddSource(window.Partition.Topic, window.Partition.Number, record.Offset);
        headers.AddText(StageHeaders.Reason, verdict.Reason);
        headers.AddNumber(StageHeaders.Score, verdict.Score, "G6");
        headers.AddText(StageHeaders.Incident, verdict.Incident);
        headers.AddText(StageHeaders.Shadow, options.Shadow ? "true" : null);
        headers.AddText(StageHeaders.Emit, options.Emit == Emit.Windows ? "windows" : null);
        headers.AddBlanked(options.Shadow ? null : verdict.Explanation?.Blanked);
        headers.Add(StageHeaders.Explanation, ExplanationJson.Write(verdict));
        return headers;
    }

    /// <summary>A record matters more than what the stage says of it: the explanation gives way first, then all of the stage's headers.</summary>
    private Outgoing Fit(Outgoing message, OutputTopic topic, Window window, in InputRecord record)
    {
        if (message.Size <= topic.MaxBytes)
        {
            return message;
        }

        var bare = message with { Headers = record.Origin as Headers };
        if (bare.Size > topic.MaxBytes)
        {
            NoteOversized($"offset {record.Offset} of {window.Partition}", bare, topic);
            setAside?.Suspect(window, record, topic);
            return message;
        }

        bool isExplained = topic == topics.Rejected;
        Headers brief = [.. message.Headers!.SkipLast(isExplained ? 1 : 0).Cast<Header>()];
        bool isEnough = (message with { Headers = brief }).Size <= topic.MaxBytes;
        trimmed.Add($"offset {record.Offset} went to {topic.Name} without {(isEnough ? "its explanation" : "the wfstream headers")}");
        return isEnough ? message with { Headers = brief } : bare;
    }

    private void WriteDocument(CleanedWindow cleaned, Action<Outgoing> send)
    {
        var window = cleaned.Window;
        var document = new WindowDocument(window.Id, window.Partition, window.FirstOffset, window.NextOffset - 1);
        for (int i = 0; i < window.Records.Length; i++)
        {
            var verdict = cleaned.Verdicts.Span[i];
            var (record, copy) = (window.Records.Span[i], BlankedCopy(cleaned, i));
            if ((verdict.IsRejected && !options.Shadow && copy is null)
                || IsSetAside(window, record, topics.Clean, isMessage: false))
            {
                continue;
            }

            int size = copy is { } blanked
                ? document.Add(blanked, verdict.Reason, verdict.Explanation!.Blanked)
                : document.Add(record, verdict.IsRejected ? null : verdict.Reason);
            if (size + WindowDocument.Frame > topics.Clean.MaxBytes)
            {
                setAside?.Suspect(window, record, topics.Clean);
            }
        }

        foreach (var part in document.Messages(topics.Clean))
        {
            if (part.Size > topics.Clean.MaxBytes)
            {
                NoteOversized($"a record of window {window.Id}", part, topics.Clean);
            }

            send(part);
        }
    }

    private void NoteOversized(string what, Outgoing message, OutputTopic topic) =>
        Oversized ??= $"{what}, which needs {message.Size:N0} bytes where {topic.Name} takes {topic.MaxBytes:N0}";

    private bool IsSetAside(Window window, in InputRecord record, OutputTopic topic, bool isMessage = true)
    {
        if (setAside?.Take(window, record, topic, isMessage) is not { } why)
        {
            return false;
        }

        saved.Add($"offset {record.Offset} ({why} for {topic.Name})");
        return true;
    }

    private List<Degraded> TakeNews(CleanedWindow cleaned)
    {
        List<Degraded> news = [];
        if (trimmed.Count > 0)
        {
            news.Add(new Degraded(
                DegradedCauses.RecordTooLarge,
                $"In {cleaned.Window.Partition}, to fit max.message.bytes, {Words.List(trimmed, most: 10)}."));
        }

        if (saved.Count > 0)
        {
            news.Add(new Degraded(
                DegradedCauses.RecordSetAside,
                $"From {cleaned.Window.Partition}, saved in {setAside?.Folder} and not published: "
                + $"{Words.List(saved, most: 10)}."));
        }

        News.AddRange(news);
        RecordsSetAside += saved.Count;
        return news;
    }
}
