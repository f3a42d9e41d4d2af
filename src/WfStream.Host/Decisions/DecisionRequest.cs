using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Control;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Sink;
using WfStream.Connectors.Kafka.Topics;
using WfStream.Host.Commands;

namespace WfStream.Host.Decisions;

/// <summary>What an operator has asked for, and what it takes to act on it.</summary>
internal sealed record DecisionRequest(
    IKafkaClients Kafka, KafkaOptions Options, Invocation Invocation, bool IsDryRun, Patience Patience)
{
    public TopicNames Topics => Options.Topics;

    public IReadOnlyList<string> Operands => [.. Invocation.Operands.Distinct()];

    public CancellationToken Stopping => Invocation.Terminal.Stopping;

    public EventLookup Events => new(Kafka, Topics, Stopping);

    /// <summary>Writes to the control topic, unless this is a dry run.</summary>
    /// <param name="decisions">The decisions, in order.</param>
    /// <param name="deleted">Earlier decisions to delete after them.</param>
    public void Record(IEnumerable<Decision> decisions, IEnumerable<Decision>? deleted = null)
    {
        var control = OutputTopic.Find(Kafka.Admin, Topics.Control);
        if (IsDryRun)
        {
            return;
        }

        using var outbox = Outbox.Open(
            Kafka, transactionalId: null, control.MaxBytes, Patience, Patience, $"write to {control.Name}");
        var tombstones = (deleted ?? []).Select(each => each.ToTombstone(control));
        foreach (var message in decisions.Select(each => each.ToMessage(control)).Concat(tombstones))
        {
            outbox.Send(message);
        }

        outbox.Commit();
    }
}
