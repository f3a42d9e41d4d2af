using WfStream.Actors.Publishing;
using WfStream.Actors.Sinks;
using WfStream.Actors.Storage;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Sink;

/// <summary>Turns cleaned windows into messages: their records, and the events and the state that go with them.</summary>
internal sealed class WindowMessages(KafkaOptions options, OutputTopics topics, SetAside? setAside)
{
    private readonly StateAddresses addresses = new(options);

    /// <summary>
    /// Stages that read one input in different groups have the same windows, and may share an events topic.
    /// </summary>
    private readonly string idSuffix = options.Group == KafkaOptions.UsualGroup(options.Topics.Input)
        ? ""
        : $"@{options.Group}";

    public RecordMessages Records { get; } = new(options, topics, setAside);

    /// <summary>Writes one partition's part in a commit.</summary>
    /// <param name="before">What it has yet to tell.</param>
    /// <param name="windows">Its next windows, if any. Each is replaced by itself as it was published.</param>
    /// <param name="after">What it may leave untold.</param>
    /// <param name="send">Takes the messages.</param>
    public void Write(Arrears before, List<CleanedWindow> windows, Arrears after, Action<Outgoing> send)
    {
        foreach (var owed in windows is [] && after.Owed is null ? before.Owed ?? [] : [])
        {
            Send(owed with { Instance = options.Instance }, send);
        }

        var untold = before.Untold;
        for (int i = 0; i < windows.Count; i++)
        {
            if (untold?.Takes(windows[i]) == false)
            {
                Tell(untold, send);
            }

            var joined = JoinedWindow.Of(untold, windows[i]);
            windows[i] = Write(windows[i], joined, send);
            untold = joined.Postponement is null ? null : joined;
        }

        if (untold is not null && after.Untold is null)
        {
            Tell(untold, send);
            WriteState(untold.Summary.Partition, untold.Postponement?.Learned() ?? [], send);
        }
    }

    public Outgoing StateChange(int partition, string key, byte[]? value) =>
        new(topics.State.For(partition), addresses.Of(partition, key), value);

    /// <summary>Returns the window with the id that its records have, and with the events that publishing it has raised.</summary>
    private CleanedWindow Write(CleanedWindow cleaned, JoinedWindow joined, Action<Outgoing> send)
    {
        string id = joined.Summary.Window;
        var news = Records.Write(cleaned, id, send);
        var summary = cleaned.Summary with { Window = id };
        cleaned = cleaned with { Events = [.. cleaned.Events.SkipLast(1), .. news, summary] };
        foreach (var envelope in EventEnvelope.Of(cleaned, options.Instance).SkipLast(1))
        {
            Send(envelope with { Window = id }, send);
        }

        if (joined.Postponement is null)
        {
            Tell(joined, send, index: cleaned.Events.Count - 1);
        }

        WriteState(cleaned.Window.Partition.Number, cleaned.StateChanges, send);
        return cleaned;
    }

    private void Tell(JoinedWindow joined, Action<Outgoing> send, int index = 0) =>
        Send(EventEnvelope.Of(joined, options.Topics.Input, options.Instance, index), send);

    private void Send(EventEnvelope envelope, Action<Outgoing> send) =>
        send(EventMessages.Of(envelope with { Id = envelope.Id + idSuffix }, topics.Events));

    private void WriteState(int partition, IReadOnlyList<StateEntry> changes, Action<Outgoing> send)
    {
        foreach (var (key, value) in changes)
        {
            send(StateChange(partition, key, value));
        }
    }
}
