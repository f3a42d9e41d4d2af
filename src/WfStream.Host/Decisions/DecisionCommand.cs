using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Host.Commands;
using WfStream.Host.Settings;
using WfStream.Host.Terminals;

namespace WfStream.Host.Decisions;

/// <summary>A command by which an operator overrules the stage.</summary>
internal abstract class DecisionCommand : ICommand
{
    protected const string WhereIdsAre = "as the dashboard, the log and wfstream watch --tail show them";

    protected static readonly Setting<bool> DryRun = Setting.Switch("dry-run", "Say what would be done, and write nothing.");

    /// <summary>A person is waiting, so an outage ends the command where it would only hold up the stage.</summary>
    private static readonly TimeSpan LongestOutage = TimeSpan.FromSeconds(30);

    public abstract string Name { get; }

    public abstract string Summary { get; }

    public virtual Operand Operand => new("INCIDENT", $"One or more incident ids, {WhereIdsAre}.", IsRepeated: true);

    public virtual IReadOnlyList<Setting> Settings => [.. KafkaSettings.All, DryRun];

    public Task RunAsync(Invocation invocation) => Crew.OnThread(() =>
    {
        var (values, terminal) = (invocation.Settings, invocation.Terminal);
        Check(invocation);
        var options = DeliverySettings.Read(values);
        using var kafka = KafkaCluster.Connect(KafkaSettings.ReadConnection(values), NullLogger.Instance);
        using var output = new StreamWriter(terminal.Output, leaveOpen: true) { AutoFlush = true };
        using var givingUp = CancellationTokenSource.CreateLinkedTokenSource(terminal.Stopping);
        givingUp.CancelAfter(LongestOutage);
        try
        {
            var patience = new Patience(NullLogger.Instance, options.Pause, givingUp.Token);
            var request = new DecisionRequest(kafka, options, invocation, values.Get(DryRun), patience);
            foreach (string line in Decide(request).Concat(request.IsDryRun ? ["Nothing was written."] : []))
            {
                output.WriteLine(Printable.Lines(line));
            }
        }
        catch (KafkaException failure)
        {
            throw KafkaErrors.IsFencing(failure.Error)
                ? new StageException($"Another {Name} of the same records has taken over, or this "
                    + "one timed out. It is safe to run it again.", failure)
                : KafkaErrors.Explain(failure, string.Join(' ', invocation.Operands.Prepend(Name)));
        }
        catch (OperationCanceledException)
        {
            throw new StageException("Stopped before the end. It is safe to run the command again.");
        }
    });

    /// <summary>Refuses wrong usage, before anything is connected.</summary>
    protected virtual void Check(Invocation invocation)
    {
    }

    /// <summary>Does it, and yields the lines that tell what was done.</summary>
    protected abstract IEnumerable<string> Decide(DecisionRequest request);
}
