using System.Globalization;
using System.Text;
using System.Threading.Channels;
using Akka.Actor;
using WfStream.Actors.Decoding;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Judging;
using WfStream.Actors.Sharing;
using WfStream.Actors.Sinks;
using WfStream.Actors.Solving;
using WfStream.Actors.Sources;
using WfStream.Actors.Storage;
using WfStream.Actors.Verdicts;
using WfStream.Actors.Windows;
using WfStream.Connectors.Decoding;
using WfStream.Connectors.Formats.Json;

namespace WfStream.Connectors.Tests.Partitions;

/// <summary>
/// A topic with one device in each partition, which reads once a second. The test moves it on, a window
/// at a time. Digests reach the other instances between windows.
/// </summary>
internal sealed class SteppedTopic
{
    public const int Partitions = 12;

    private static readonly DateTimeOffset Start = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly ITimeProvider clock;
    private readonly PipelineOptions options;
    private readonly Random random = new(1);
    private readonly Dictionary<string, byte[]?>[] state =
        [.. Enumerable.Range(0, Partitions).Select(_ => new Dictionary<string, byte[]?>())];
    private (PartitionLease Lease, PartitionJudge Judge)[] owners = [];
    private DigestRelay[] relays = [];
    private int second;

    public SteppedTopic(ITimeProvider clock, int instances, bool namesDevices = true, JoiningOptions? joining = null)
    {
        (this.clock, NamesDevices) = (clock, namesDevices);
        options = new PipelineOptions { Windows = new() { Age = TimeSpan.FromSeconds(5) }, Joining = joining };
        Restart(instances);
    }

    public int WindowSeconds { get; init; } = 5;

    /// <summary>What a device sends in a second, given what it should.</summary>
    public Func<int, int, double, double> Sends { get; set; } = (_, _, right) => right;

    /// <summary>What becomes of a digest on its way. Null loses it.</summary>
    public Func<SealedDigest, SealedDigest?> Carries { get; set; } = digest => digest;

    /// <summary>Whether the message key names the device. If not, nothing does.</summary>
    public bool NamesDevices { get; }

    public IReadOnlyList<Acceptance> Acceptances { get; set; } = [];

    public List<(int Device, int Second, Verdict Verdict)> Rejected { get; } = [];

    public List<CleanedWindow> Windows { get; } = [];

    public List<StreamEvent> Events => [.. Windows.SelectMany(window => window.Events)];

    /// <summary>The latest news of each partition's incidents.</summary>
    public List<Incident> Incidents =>
        [.. Events.OfType<IncidentEvent>().GroupBy(news => news.Incident.Id, (_, all) => all.Last().Incident)];

    private FieldChoice Chosen => new(["temperature"], [])
    {
        Scope = ChoiceScope.WholeRecord,
        Grouping = NamesDevices ? new SeriesNaming(ByKey: true, null).Spelling : null,
    };

    /// <summary>Stores what waits to be stored, as a sink does when its instance stops.</summary>
    public void Drain()
    {
        foreach (var last in Windows.TakeLast(Partitions))
        {
            Store(last.Window.Partition.Number, last.Postponement?.Learned() ?? []);
        }
    }

    /// <summary>New instances take over from the stored state, with empty boards.</summary>
    public void Restart(int instances)
    {
        TopicBoard[] boards = [.. Enumerable.Range(0, instances).Select(_ => new TopicBoard(() => Partitions))];
        var decoders = new RecordDecoders(new JsonFormat(new()), new DecoderOptions(), Chosen);
        var leases = Enumerable.Range(0, Partitions).Select(number => new PartitionLease
        {
            Partition = new PartitionId("t", number),
            Batches = Channel.CreateUnbounded<RecordBatch>(),
            State = [.. state[number].Where(entry => entry.Value is not null).Select(entry => new StateEntry(entry.Key, entry.Value))],
            Board = boards[number % instances],
        });
        relays = Array.ConvertAll(boards, board => new DigestRelay(board));
        owners = [.. leases.Select(lease => (lease, new PartitionJudge(lease, options, decoders.Create, clock)))];
    }

    public async Task RunUntilAsync(int end)
    {
        for (; second < end; second += WindowSeconds)
        {
            foreach (var (lease, judge) in owners)
            {
                InputRecord[] records = [.. Enumerable.Range(second, WindowSeconds).Select(at => Reading(lease.Partition.Number, at))];
                var window = new Window(lease, second, records, WindowClose.Age, Start.AddSeconds(second + WindowSeconds));
                var job = judge.Begin(await judge.DecodeAsync(window), Acceptances);
                foreach (var solve in job.Solves())
                {
                    solve.RunLocally(CancellationToken.None);
                }

                Commit((CleanedWindow)job.Finish(new SolveReport(0, null)));
            }

            Relay();
        }
    }

    private InputRecord Reading(int device, int at)
    {
        double value = Sends(device, at, 20 + (0.05 * device) + random.NextDouble() + random.NextDouble());
        string json = string.Create(CultureInfo.InvariantCulture, $$"""{"temperature":{{value:F3}}}""");
        byte[]? key = NamesDevices ? Encoding.UTF8.GetBytes($"pump-{device}") : null;
        return new InputRecord(at, key, Encoding.UTF8.GetBytes(json), Start.AddSeconds(at).ToUnixTimeMilliseconds());
    }

    private void Commit(CleanedWindow cleaned)
    {
        int partition = cleaned.Window.Partition.Number;
        Windows.Add(cleaned);
        Rejected.AddRange(cleaned.Verdicts.ToArray().Index()
            .Where(each => each.Item.IsRejected)
            .Select(each => (partition, second + each.Index, each.Item)));
        Store(partition, cleaned.StateChanges);
    }

    private void Store(int partition, IReadOnlyList<StateEntry> changes)
    {
        foreach (var (key, value) in changes)
        {
            state[partition][key] = value;
        }
    }

    private void Relay()
    {
        foreach (var (instance, sender) in relays.Index())
        {
            var due = sender.TakeDue(Enumerable.Range(0, Partitions).Where(number => number % relays.Length == instance));
            foreach (var digest in due.Select(Carries).OfType<SealedDigest>())
            {
                Array.ForEach([.. relays.Except([sender])], relay => relay.Hear(digest));
            }
        }
    }
}
