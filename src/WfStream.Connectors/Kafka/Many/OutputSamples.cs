using System.Collections.Concurrent;
using Confluent.Kafka;
using WfStream.Actors.Errors;
using WfStream.Actors.Publishing;
using WfStream.Actors.Sources;
using WfStream.Actors.Storage;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Control;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Many;

/// <summary>Tells a stage's output by its latest messages, since another stage may have given it any name.</summary>
internal sealed class OutputSamples(IKafkaClients kafka)
{
    /// <summary>Enough offsets to get past the markers of transactions.</summary>
    private const int SampleSize = 50;

    private const int SideBySide = 4;

    private static readonly TimeSpan LongestLook = TimeSpan.FromSeconds(20);

    private readonly ConcurrentDictionary<string, bool> known = [];

    /// <summary>Blocks. A topic that is empty or cannot be read is not among them, and is looked at again the next time.</summary>
    public IReadOnlySet<string> WrittenByStages(IReadOnlyList<string> topics, CancellationToken stopping)
    {
        foreach (string gone in known.Keys.Except(topics))
        {
            known.TryRemove(gone, out _);
        }

        var options = new ParallelOptions { MaxDegreeOfParallelism = SideBySide };
        Parallel.ForEach(topics.Except(known.Keys), options, topic => Look(topic, stopping));
        return topics.Where(known.GetValueOrDefault).ToHashSet();
    }

    private static bool IsFromStage(InputRecord record)
    {
        byte[] value = record.Value.ToArray();
        return (record.Origin is Headers headers && headers.TryGetLastBytes(StageHeaders.Window, out _))
            || StateEnvelope.Open(value) is not null
            || EventJson.Read(value) is not null
            || (Decision.Read(value) is { } decision && Decision.ParseKey(record.Key, decision.Topic) is not null);
    }

    private void Look(string topic, CancellationToken stopping)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        patience.CancelAfter(LongestLook);
        try
        {
            patience.Token.ThrowIfCancellationRequested();
            if (kafka.Sample(topic, SampleSize, patience.Token).SelectMany(records => records).ToList() is [_, ..] sample)
            {
                known[topic] = sample.Exists(IsFromStage);
            }
        }
        catch (Exception failure) when (failure is KafkaException or StageException or OperationCanceledException)
        {
            // Its own stage will meet the same trouble, and report it.
        }
    }
}
