using WfStream.Actors.Errors;
using WfStream.Connectors.Kafka.Control;
using WfStream.Host.Commands;

namespace WfStream.Host.Decisions;

internal sealed class RejectCommand : DecisionCommand
{
    public override string Name => "reject";

    public override string Summary => "Declare a regime change a fault, so that the baseline from before it holds again.";

    public override Operand Operand => new("ID", $"One or more ids of regime changes, {WhereIdsAre}.", IsRepeated: true);

    protected override IEnumerable<string> Decide(DecisionRequest request)
    {
        var changes = request.Events.RegimeChanges(request.Operands);
        if (changes.Select(each => each.Change).FirstOrDefault(change => change.BaselineFrozen) is { } frozen)
        {
            throw new StageException(
                $"Regime change {frozen.Id} was never learned, as the baseline is frozen. There is nothing to restore.");
        }

        request.Record(changes.Select(each => Decision.Now(Decision.Reject, request.Topics.Input) with
        {
            Id = each.Change.Id,
            Partition = each.Partition,
            Group = each.Change.Group,
            Offset = each.Change.Offset,
        }));
        foreach (var (partition, change) in changes)
        {
            string series = string.IsNullOrEmpty(change.Group) ? "" : $" of {change.Group}";
            string moves = change.Fields.Count > 0
                ? string.Join("; ", change.Fields.Select(field => field.Describe()))
                : "the records moved as a whole";
            yield return $"{change.Id}: {moves}";
            yield return $"  {(request.IsDryRun ? "Would restore" : "Restoring")} the baseline{series} "
                + $"from before offset {change.Offset} of {request.Topics.Input}-{partition}.";
        }

        if (!request.IsDryRun)
        {
            yield return $"It holds from the next window on. The records that have passed since stay "
                + $"in {request.Topics.Clean}.";
        }
    }
}
