using System.Text;
using System.Threading.Channels;
using Akka.Actor;
using WfStream.Actors.Decoding;
using WfStream.Actors.Events;
using WfStream.Actors.Judging;
using WfStream.Actors.Sharing;
using WfStream.Actors.Sinks;
using WfStream.Actors.Solving;
using WfStream.Actors.Sources;
using WfStream.Actors.Verdicts;
using WfStream.Actors.Windows;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Sink;
using WfStream.Connectors.Kafka.Topics;
using WfStream.Host.Settings;

namespace WfStream.Accuracy.Partitions;

/// <summary>A message of the input.</summary>
internal sealed record Message(string? Key, string Value, bool IsBad = false);

/// <summary>How a topic is laid out, and whether its partitions share what they learn.</summary>
internal sealed record Layout(int Partitions, int Instances, bool Shares = true)
{
    public override string ToString() => $"{Partitions} / {Instances}{(Shares ? "" : ", alone")}";
}

/// <summary>
/// The judges of <c>wfstream run</c> on a topic in virtual time, without a broker. It takes 100 messages a second. A window
/// closes as <c>--max-wait</c> says, and a digest reaches the other instances after half a second.
/// </summary>
internal sealed class PartitionedTopic
{
    public const int MessagesPerSecond = 100;

    private const int MessagesPerRelay = MessagesPerSecond / 2;
    private const string Name = "readings";

    private static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly KafkaOptions kafka = new(new TopicNames(Name), KafkaOptions.UsualGroup(Name)) { InstanceName = "wfstream-0" };
    private readonly Layout layout;
    private readonly PipelineOptions options;
    private readonly DigestRelay[] relays;
    private readonly Partition[] partitions;
    private readonly WindowMessages output;
    private List<(int Sender, SealedDigest Digest)> underWay = [];

    public PartitionedTopic(Layout layout, SettingValues settings)
    {
        (this.layout, options) = (layout, PipelineSettings.ForTopic(settings));
        var instances = Enumerable.Range(0, layout.Instances)
            .Select(_ => (Board: new TopicBoard(() => layout.Partitions), Decoders: FormatSettings.ForTopic(settings, _ => { })))
            .ToList();
        relays = [.. instances.Select(instance => new DigestRelay(instance.Board))];
        partitions = [.. Enumerable.Range(0, layout.Partitions).Select(number =>
        {
            var (board, decoders) = instances[number % layout.Instances];
            var lease = new PartitionLease
            {
                Partition = new PartitionId(Name, number),
                Batches = Channel.CreateUnbounded<RecordBatch>(),
                Board = layout.Shares ? board : null,
            };
            return new Partition(lease, new PartitionJudge(lease, options, decoders.Create, new StoppedClock()));
        })];
        OutputTopic Topic(string name) => new(name, layout.Partitions);
        output = new WindowMessages(
            kafka, new(layout.Partitions, Topic("clean"), Topic("rejected"), Topic("events"), Topic("state"), Topic("control")), null);
    }

    /// <summary>Each message's partition, offset and verdict.</summary>
    public List<(int Partition, long Offset, Verdict Verdict)> Verdicts { get; } = [];

    public List<StreamEvent> Events { get; } = [];

    /// <summary>The bytes of the keys and values of the input, the state and the events, before compression.</summary>
    public Dictionary<string, long> Bytes { get; } = new() { ["input"] = 0, ["state"] = 0, ["events"] = 0 };

    /// <summary>A key always goes to one partition, and a message without one to any.</summary>
    public async Task CleanAsync(IEnumerable<Message> messages)
    {
        var random = new Random(1);
        var now = Start;
        foreach (var (index, message) in messages.Index())
        {
            now = Start.AddMilliseconds(index * 1000L / MessagesPerSecond);
            foreach (var due in partitions.Where(each => each.Open.Count > 0 && now - each.OpenedAt >= options.Windows.Age))
            {
                await CloseAsync(due, now);
            }

            if (index % MessagesPerRelay == 0 && layout.Instances > 1)
            {
                Relay();
            }

            ulong hash = message.Key is null ? (ulong)random.Next() : StableHash.Of(message.Key);
            Append(partitions[hash % (ulong)partitions.Length], message, now);
        }

        foreach (var last in partitions.Where(each => each.Open.Count > 0))
        {
            await CloseAsync(last, now);
        }
    }

    private void Append(Partition partition, Message message, DateTimeOffset now)
    {
        byte[]? key = message.Key is null ? null : Encoding.UTF8.GetBytes(message.Key);
        var record = new InputRecord(partition.Places.Count, key, Encoding.UTF8.GetBytes(message.Value), now.ToUnixTimeMilliseconds());
        partition.OpenedAt = partition.Open.Count == 0 ? now : partition.OpenedAt;
        partition.Open.Add(record);
        partition.Places.Add(Verdicts.Count);
        Verdicts.Add((partition.Lease.Partition.Number, record.Offset, default));
        Bytes["input"] += record.Size;
    }

    private async Task CloseAsync(Partition partition, DateTimeOffset now)
    {
        var window = new Window(partition.Lease, ++partition.Windows, partition.Open.ToArray(), WindowClose.Age, now);
        partition.Open.Clear();
        var job = partition.Judge.Begin(await partition.Judge.DecodeAsync(window), []);
        foreach (var solve in job.Solves())
        {
            solve.RunLocally(CancellationToken.None);
        }

        Publish(partition, (CleanedWindow)job.Finish(new SolveReport(0, null)));
    }

    private void Publish(Partition partition, CleanedWindow cleaned)
    {
        var window = cleaned.Window;
        foreach (var (row, verdict) in cleaned.Verdicts.ToArray().Index())
        {
            int place = partition.Places[(int)window.FirstOffset + row];
            Verdicts[place] = Verdicts[place] with { Verdict = verdict };
        }

        Events.AddRange(cleaned.Events);
        output.Write(cleaned, Count);
        Count(output.StateChange(window.Partition.Number, Progress.Key, new Progress(window.NextOffset).Write()));
    }

    private void Count(Connectors.Kafka.Clients.Outgoing message)
    {
        if (Bytes.ContainsKey(message.To.Topic))
        {
            Bytes[message.To.Topic] += (message.Key?.Length ?? 0) + (message.Value?.Length ?? 0);
        }
    }

    private void Relay()
    {
        foreach (var (sender, digest) in underWay)
        {
            Count(output.StateChange(digest.Partition, $"digest/{digest.Kind}", digest.Value));
            Array.ForEach([.. relays.Except([relays[sender]])], relay => relay.Hear(digest));
        }

        IEnumerable<int> OwnedBy(int instance) =>
            Enumerable.Range(0, layout.Partitions).Where(each => each % relays.Length == instance);
        underWay = [.. relays.SelectMany((relay, sender) => relay.TakeDue(OwnedBy(sender)).Select(digest => (sender, digest)))];
    }

    private sealed record Partition(PartitionLease Lease, PartitionJudge Judge)
    {
        public List<InputRecord> Open { get; } = [];

        /// <summary>By offset, each record's place among all the messages.</summary>
        public List<int> Places { get; } = [];

        public DateTimeOffset OpenedAt { get; set; }

        public long Windows { get; set; }
    }

    /// <summary>A judge reads the clock only for the timings in its events.</summary>
    private sealed class StoppedClock : ITimeProvider
    {
        public DateTimeOffset Now => Start;

        public TimeSpan MonotonicClock => TimeSpan.Zero;

        public TimeSpan HighResMonotonicClock => TimeSpan.Zero;
    }
}
