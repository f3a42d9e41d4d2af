using WfStream.Actors.Events;
using WfStream.Actors.Sinks;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Options;

namespace WfStream.Host.Run;

/// <summary>Counts what this instance has committed, for its last line.</summary>
internal sealed class RunTally(KafkaOptions options, KafkaStatus status)
{
    private long records;
    private long rejected;
    private long blanked;

    public void Add(CleanedWindow window)
    {
        records += window.Verdicts.Length;
        rejected += window.Events.OfType<WindowCleaned>().Sum(summary => summary.Rejected);
        blanked += options.Shadow ? 0 : window.Blanks?.Count ?? 0;
    }

    public string Describe() => records == 0
        ? $"No records were read: the group {options.Group} had nothing new in {options.Topics.Input} for this instance."
        : $"Records read: {Words.Count(records)}. " + (options.Shadow
            ? $"All went to {options.Topics.Clean}; {Words.Count(rejected)} would have been rejected, "
                + $"and are also in {options.Topics.Rejected}."
            : $"{Words.Count(records - rejected)} went to {options.Topics.Clean} and {Words.Count(rejected)} "
                + $"to {options.Topics.Rejected}.")
            + (blanked == 0
                ? ""
                : $" {options.Topics.Clean} also got {Words.Count(blanked)} of the rejected, with their faulty fields empty.")
            + (status.RecordsSetAside == 0
                ? ""
                : $" Of these, {Words.Count(status.RecordsSetAside)} went to {options.SetAsideFolder} instead.");
}
