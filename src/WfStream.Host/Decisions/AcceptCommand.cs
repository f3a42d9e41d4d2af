using WfStream.Actors.Errors;
using WfStream.Actors.Verdicts;
using WfStream.Connectors.Kafka.Control;

namespace WfStream.Host.Decisions;

internal sealed class AcceptCommand : DecisionCommand
{
    public override string Name => "accept";

    public override string Summary => "Declare an incident's records normal, so that such records are kept from now on.";

    protected override IEnumerable<string> Decide(DecisionRequest request)
    {
        var incidents = request.Events.Incidents(request.Operands);
        if (incidents.Find(incident => incident.Reason == Reasons.Rule) is { } ruled)
        {
            throw new StageException(
                $"Incident {ruled.Id} cannot be accepted, as its records break the rule {ruled.Check}. Change that in the "
                + "settings file or the contract; wfstream release publishes the records as they are.");
        }

        if (incidents.Find(incident => incident.Acceptances.Count == 0) is { } malformed)
        {
            throw new StageException(
                $"Incident {malformed.Id} cannot be accepted, as its records are malformed: {malformed.Summary} "
                + "Fix their producer or leave the field out with --ignore; wfstream release publishes them as they are.");
        }

        request.Record(incidents.Select(incident =>
            Decision.Now(Decision.Accept, request.Topics.Input, incident.Id) with { Acceptances = incident.Acceptances }));
        foreach (var incident in incidents)
        {
            yield return $"{incident.Id}: {incident.Summary}";
            foreach (var acceptance in incident.Acceptances)
            {
                yield return $"  {(request.IsDryRun ? "Would accept" : "Accepted")}: {AcceptanceText.Of(acceptance)}.";
            }
        }

        if (!request.IsDryRun)
        {
            yield return "Every instance keeps such records from now on. To publish those already "
                + "rejected, use wfstream release.";
        }
    }
}
