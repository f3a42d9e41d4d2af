using Confluent.Kafka;
using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Connectors.Kafka.Releasing;
using WfStream.Host.Commands;
using WfStream.Host.Settings;

namespace WfStream.Host.Decisions;

internal sealed class ReleaseCommand : DecisionCommand
{
    private static readonly Setting<bool> SkipSuperseded = Setting.Switch(
        "skip-superseded", "Leave out a record whose key has a later record in the input. It is "
        + "always so if the clean topic is compacted.");

    private static readonly Setting<bool> IncludeBlanked = Setting.Switch(
        "include-blanked",
        "Also publish the originals of blanked records. Readers then have each of those twice: blanked, and whole.");

    private static readonly Setting<bool> AllowRepeats = Setting.Switch(
        "allow-repeats",
        "Also publish records that may have been released before the control topic was made anew.");

    public override string Name => "release";

    public override string Summary =>
        "Publish rejected records to the clean topic, each of them once: by incident, time, offsets or field.";

    public override Operand Operand => base.Operand with { IsRequired = false };

    public override IReadOnlyList<Setting> Settings =>
        [.. KafkaSettings.All, .. SelectionSettings.All, SkipSuperseded, IncludeBlanked, AllowRepeats,
            DeliverySettings.AllowExpired, DeliverySettings.Delivery, DryRun];

    protected override void Check(Invocation invocation)
    {
        if (!SelectionSettings.Read(invocation.Settings).IsNarrowed && invocation.Operands.Count == 0)
        {
            string flags = string.Join(", ", SelectionSettings.All.Select(setting => setting.Flag));
            throw new SettingException($"'{Name}' needs INCIDENT, or one of {flags}. {Operand.Help}");
        }
    }

    protected override IEnumerable<string> Decide(DecisionRequest request)
    {
        var values = request.Invocation.Settings;
        var conditions = SelectionSettings.Read(values);
        var selections = request.Operands.Count == 0
            ? [conditions]
            : request.Events.Incidents(request.Operands).ConvertAll(incident => conditions with { Incident = incident });
        foreach (var selection in selections)
        {
            yield return selection.Incident is { } incident
                ? $"{incident.Id}: {incident.Summary}"
                : $"The selected records of {request.Topics.Rejected}:";
            var release = new Release(request.Kafka, request.Options, selection, request.Patience, request.Stopping)
            {
                SkipsSuperseded = values.Get(SkipSuperseded),
                IncludesBlanked = values.Get(IncludeBlanked),
                AllowsRepeats = values.Get(AllowRepeats),
            };
            var count = release.Run(request.IsDryRun);
            yield return $"  {(request.IsDryRun ? "Would release" : "Released")} {Records(count.Released)} "
                + $"to {request.Topics.Clean}.";
            foreach (string remark in LeftOut(request, selection, count).Concat(Unchecked(request, count)))
            {
                yield return $"  {remark}";
            }
        }
    }

    /// <summary>Why the other selected records were left out.</summary>
    private static IEnumerable<string> LeftOut(DecisionRequest request, Selection selection, ReleaseCount count)
    {
        var (clean, rejected) = (request.Topics.Clean, request.Topics.Rejected);
        bool isCut = request.Kafka.Ranges(rejected, IsolationLevel.ReadUncommitted).Any(range => range.Start > 0);
        long missing = selection is { Incident: { } whole, IsNarrowed: false } ? whole.Rejected - count.Found : 0;
        string taken = isCut ? "whose retention has deleted them" : "where retention may have removed them";
        (string Why, long Count)[] groups =
        [
            ("Released before", count.Earlier),
            ("Never held back, as the stage ran with --shadow", count.Shadow),
            ($"Skipped, as {clean} has their blanked copies (see {IncludeBlanked.Flag})", count.Blanked),
            ("Skipped, as a later record of the same key has superseded them", count.Superseded),
            ($"Skipped, as the retention of {clean} would delete them at once (see --allow-expired)", count.Expired),
            ($"Skipped, as {request.Topics.Control} was made anew and {clean} does not show whether they were released "
                + $"before (see {AllowRepeats.Flag})", count.Uncertain),
            ($"Not found in {rejected}, {taken}", missing),
        ];
        foreach (var (why, records) in groups.Where(group => group.Count > 0))
        {
            yield return $"{why}: {Records(records)}.";
        }

        if (count.Found == 0 && missing <= 0)
        {
            yield return selection.IsNarrowed ? "No rejected record meets the conditions." : "It has rejected no records.";
        }

        if (isCut && missing <= 0)
        {
            yield return $"Retention has deleted the oldest records of {rejected}, which may have held more of these.";
        }
    }

    /// <summary>What a missing permission has kept the release from checking.</summary>
    private static IEnumerable<string> Unchecked(DecisionRequest request, ReleaseCount count)
    {
        var topics = request.Topics;
        if (count.WasCleanUnreadable)
        {
            yield return $"This user may not read {topics.Clean}, so only {topics.Control} tells what was released before.";
        }

        if (count.IsCompactionUnknown)
        {
            yield return $"The brokers do not tell whether {topics.Clean} is compacted. If it is, give {SkipSuperseded.Flag}.";
        }
    }

    private static string Records(long count) => count == 1 ? "1 record" : $"{Words.Count(count)} records";
}
