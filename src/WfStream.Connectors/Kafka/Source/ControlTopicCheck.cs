using System.Text;
using WfStream.Actors.Events;
using WfStream.Actors.Storage;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Source;

/// <summary>
/// Reports a control topic that was made anew. The stage may not write to it, and an empty one looks like one in which
/// nothing was ever decided: so each partition's progress remembers the brokers' id for it.
/// </summary>
internal sealed class ControlTopicCheck(KafkaInstance stage)
{
    private bool hasReported;

    public void ReportIfMissing()
    {
        if (stage.Topics.WasControlMissing)
        {
            Report($"is missing, though {stage.Topics.Events.Name} shows that a stage has run here");
        }
    }

    /// <summary>Compares a new owner's progress with the present topic, and has the next commit store that one.</summary>
    public void Compare(Bookmark bookmark)
    {
        uint remembered = (bookmark.Stored ?? bookmark.Published).ControlChecksum;
        uint present = stage.Topics.ControlId is { } id ? StateEnvelope.Checksum(Encoding.UTF8.GetBytes(id)) : remembered;
        if (remembered != 0 && remembered != present)
        {
            Report("is not the topic of that name which the stage read before");
        }

        bookmark.Committed = bookmark.Published = bookmark.Published with { ControlChecksum = present };
    }

    private void Report(string finding)
    {
        if (hasReported)
        {
            return;
        }

        hasReported = true;
        string sentence = $"{stage.Topics.Control.Name} {finding}. "
            + "The new one lacks the earlier decisions, unless they were copied: accept again the incidents that are normal.";
        stage.Announce(new Degraded(DegradedCauses.TopicRecreated, sentence), ControlHeader.Recreated);
    }
}
