using System.Threading.Channels;
using WfStream.Actors.Checks;
using WfStream.Actors.Decoding;
using WfStream.Actors.Events;
using WfStream.Actors.Judging;
using WfStream.Actors.Sources;
using WfStream.Actors.State;
using WfStream.Actors.Storage;
using WfStream.Actors.Verdicts;
using WfStream.Actors.Windows;
using WfStream.Connectors.Fields;

namespace WfStream.Connectors.Tests.Decoding;

/// <summary>A partition's decoder and its checks of whole records, with stored state but no numeric checks.</summary>
internal sealed class CheckedTopic
{
    public const long Start = 1_750_000_000;

    public static readonly FieldRules Default = new() { FindsSeries = true, JudgesWholeRecords = true };

    private readonly FieldRules rules;
    private PartitionLease lease = null!;
    private PartitionState state = null!;
    private RecordChecks checks = null!;
    private IRecordDecoder decoder = null!;

    public CheckedTopic(FieldRules? rules = null)
    {
        this.rules = rules ?? Default;
        Restart();
    }

    public long Offset { get; set; }

    public FieldChoice? Fields { get; private set; }

    public Dictionary<string, byte[]> Stored { get; } = [];

    public IReadOnlyList<StateEntry> LastChanges { get; private set; } = [];

    public List<StreamEvent> Events { get; } = [];

    public List<Acceptance> Acceptances { get; } = [];

    public List<Correction> Corrections { get; } = [];

    /// <summary>Goes on from what is stored, as another instance would.</summary>
    public void Restart()
    {
        lease = new PartitionLease
        {
            Partition = new("readings", 0),
            Batches = Channel.CreateBounded<RecordBatch>(1),
            State = [.. Stored.Select(entry => new StateEntry(entry.Key, entry.Value))],
            Corrections = () => Corrections,
        };
        state = new PartitionState(lease, isKept: true);
        checks = new RecordChecks(state, Events);
        decoder = new TestTopic(rules, Fields is null ? null : StoredFields.Read(StoredFields.Write(Fields))).Decoder;
    }

    public Task<Verdict[]> SendAsync(int count, Func<int, string> record) => SendAsync(Enumerable.Range(0, count).Select(record));

    /// <summary>One window. It returns a verdict for each row.</summary>
    public async Task<Verdict[]> SendAsync(params IEnumerable<string> texts)
    {
        InputRecord[] records = [.. texts.Select(text => TestTopic.Record(text) with { Offset = Offset++ })];
        using var decoded = await decoder.DecodeAsync(records, default);
        var now = DateTimeOffset.FromUnixTimeSeconds(Start).AddDays(100);
        var window = new CheckedWindow(new Window(lease, 1, records, WindowClose.Count, now), decoded, Acceptances, int.MaxValue);
        checks.Run(window);
        var verdicts = Array.ConvertAll(decoded.Bypasses, bypass => new Verdict(bypass?.Reject ?? false, 0, bypass?.Reason));
        window.Settle(verdicts);

        Fields = decoded.Fields;
        Events.AddRange(decoded.Notices.Select(FieldChanged.Of));
        LastChanges = state.TakeChanges();
        foreach (var (key, value) in LastChanges)
        {
            Stored.Remove(key);
            if (value is not null)
            {
                Stored[key] = value;
            }
        }

        return verdicts;
    }
}
