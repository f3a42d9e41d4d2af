using System.Globalization;
using System.Text;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Errors;
using WfStream.Actors.Sharing;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Instance;

namespace WfStream.Connectors.Kafka.Control;

/// <summary>
/// Sends this instance's digests to the others, and follows theirs, through the first partition of the state topic.
/// They are in no transaction, so no commit waits for one. An instance that owns the whole input does neither.
/// </summary>
internal sealed class DigestExchange(KafkaInstance stage, TopicBoard board)
{
    /// <summary>How many offsets before the end it starts, for each input partition, to find the latest digests.</summary>
    private const int LookBack = 8;

    private readonly DigestRelay relay = new(board);

    /// <summary>No partition's state has such a key, so readers of state pass over it.</summary>
    private readonly string prefix = $"{Uri.EscapeDataString(stage.Options.Group)}/{stage.Options.Topics.Input}/digest/";

    private bool HasCompany => stage.Ownership.Partitions.Count is > 0 and var owned && owned < stage.Topics.InputPartitions;

    public void Run(CancellationToken ended)
    {
        bool hasWarned = false;
        while (!ended.WaitHandle.WaitOne(stage.Options.Pause))
        {
            try
            {
                Exchange(ended);
            }
            catch (Exception failure) when (failure is KafkaException or StageException)
            {
                stage.Log.Say(
                    hasWarned ? LogLevel.Debug : LogLevel.Warning,
                    $"What the other instances have learned is out of reach for now, and judging goes on: {failure.Message}");
                hasWarned = true;
            }
        }
    }

    private void Exchange(CancellationToken ended)
    {
        if (!HasCompany)
        {
            return;
        }

        var home = stage.Topics.State.For(0);
        var range = stage.Kafka.Ranges(home.Topic, IsolationLevel.ReadUncommitted)[0];
        long start = Math.Max(range.Start, range.End - ((long)LookBack * stage.Topics.InputPartitions));
        using var reader = stage.Kafka.OpenReader(home.Topic, new Dictionary<int, long> { [0] = start });
        while (HasCompany && !ended.IsCancellationRequested)
        {
            foreach (var (partition, kind, value) in relay.TakeDue(stage.Ownership.Partitions.Keys))
            {
                stage.Kafka.Announce(new Outgoing(home, Encoding.UTF8.GetBytes($"{prefix}{partition}/{kind}"), value));
            }

            while (!ended.IsCancellationRequested && reader.Poll(TimeSpan.Zero) is { } next)
            {
                Hear(next);
            }

            ended.WaitHandle.WaitOne(stage.Options.Pause / 2);
        }
    }

    /// <summary>The board has later digests of this instance's own partitions than the topic has.</summary>
    private void Hear(ConsumeResult<byte[]?, byte[]?> next)
    {
        if (next.Message is { Key: { } bytes, Value: { } value }
            && Encoding.UTF8.GetString(bytes) is var key
            && key.StartsWith(prefix, StringComparison.Ordinal)
            && key[prefix.Length..].Split('/') is [var number, var kind]
            && int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int partition)
            && !stage.Ownership.Partitions.ContainsKey(partition))
        {
            relay.Hear(new SealedDigest(partition, kind, value));
        }
    }
}
