using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Connectors.Kafka.Control;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Host.Decisions;

internal sealed class WithdrawCommand : DecisionCommand
{
    public override string Name => "withdraw";

    public override string Summary => "Take an acceptance back, with what the baselines have learned under it.";

    protected override IEnumerable<string> Decide(DecisionRequest request)
    {
        var inForce = Read(request);
        if (request.Operands.FirstOrDefault(id =>
            !inForce.Accepted.ContainsKey(id) && !inForce.WasWithdrawn(id)) is { } unknown)
        {
            List<string> known = [.. inForce.Accepted.Keys];
            throw new StageException($"{request.Topics.Control} holds no acceptance of {unknown}. " + (
                NearMiss.Among(known, unknown) is { } near ? $"Did you mean {near}?"
                : known.Count == 0 ? "No incident is accepted."
                : $"Accepted: {Words.List(known, most: 10)}."));
        }

        // The withdrawal carries what it takes back, because compaction removes the acceptance itself.
        List<string> accepted = [.. request.Operands.Where(inForce.Accepted.ContainsKey)];
        string input = request.Topics.Input;
        request.Record(
            accepted.Select(id => Decision.Now(Decision.Withdraw, input, id) with
            {
                Id = Decision.NewId(),
                Acceptances = inForce.Accepted[id],
            }),
            deleted: accepted.Select(id => Decision.Now(Decision.Accept, input, id)));
        foreach (string id in request.Operands)
        {
            string done = request.IsDryRun ? "Would withdraw" : "Withdrawn";
            yield return inForce.Accepted.TryGetValue(id, out var normal)
                ? $"{id}: {done}: {string.Join("; ", normal.Select(AcceptanceText.Of))}."
                : $"{id}: Withdrawn before.";
        }

        if (!request.IsDryRun && accepted.Count > 0)
        {
            yield return $"Such records are judged again from the next window on. Those that were "
                + $"kept stay in {request.Topics.Clean}.";
        }
    }

    private static DecisionsInForce Read(DecisionRequest request)
    {
        var inForce = new DecisionsInForce(request.Topics.Input);
        foreach (var next in request.Kafka.Scan(request.Topics.Control, request.Stopping))
        {
            try
            {
                inForce.Apply(next);
            }
            catch (InvalidDataException)
            {
                // The stage passes over it too, and logs that.
            }
        }

        return inForce;
    }
}
