using System.Text;
using Confluent.Kafka;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Sink;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Releasing;

/// <summary>Turns rejected records into messages of the clean topic, in the form that their stage gave its readers.</summary>
internal static class ReleasedMessages
{
    /// <summary>The mark of a record that is in no incident.</summary>
    private const string NoIncident = "selection";

    public static IEnumerable<Outgoing> Of(
        IEnumerable<RejectedRecord> records, Selection selection, OutputTopic clean) => records
        .GroupBy(rejected => (rejected.Window, rejected.Emit))
        .SelectMany(window => window.Key.Emit == Emit.Windows
            ? Document([.. window], selection.Incident?.Id ?? NoIncident, clean)
            : window.Select(rejected => Single(rejected, selection.Incident?.Id ?? rejected.Incident ?? NoIncident, clean)));

    private static IEnumerable<Outgoing> Document(List<RejectedRecord> window, string mark, OutputTopic clean)
    {
        var (first, last) = (window[0], window[^1]);
        var document = new WindowDocument(first.Window, first.Source, first.Record.Offset, last.Record.Offset)
        {
            Released = mark,
        };
        window.ForEach(rejected => document.Add(rejected.Record, reason: null));
        return document.Messages(clean);
    }

    private static Outgoing Single(RejectedRecord rejected, string mark, OutputTopic clean)
    {
        var headers = StageHeaders.After(rejected.Record.Origin as Headers, Encoding.UTF8.GetBytes(rejected.Window));
        headers.AddSource(rejected.Source.Topic, rejected.Source.Number, rejected.Record.Offset);
        headers.AddText(StageHeaders.Replaces, rejected.IsBlanked ? "blanked" : null);
        headers.AddText(StageHeaders.Released, mark);
        return RecordMessages.Carrying(clean.For(rejected.Source.Number), rejected.Record, headers);
    }
}
