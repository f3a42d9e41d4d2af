using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Confluent.Kafka;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;
using WfStream.Connectors.Kafka.Options;
using WfStream.Connectors.Kafka.Releasing;
using WfStream.Connectors.Kafka.Topics;
using Consumed = Confluent.Kafka.ConsumeResult<byte[]?, byte[]?>;

namespace WfStream.Connectors.Tests.Kafka.Simulated;

/// <summary>Compares what a reader of committed messages sees with the input. A record is known by its timestamp, which counts up.</summary>
internal sealed class Audit(SimulatedLog log, KafkaOptions options)
{
    private readonly List<Consumed> input = [.. log.Read(options.Topics.Input, seesDeleted: true)];
    private readonly List<Consumed> clean = [.. log.Read(options.Topics.Clean).Where(record => BlankedIn(record) is null)];
    private readonly List<Consumed> copies =
        [.. log.Read(options.Topics.Clean).Where(record => BlankedIn(record) is not null)];
    private readonly List<Consumed> rejected = [.. log.Read(options.Topics.Rejected)];

    public List<StreamEvent> Events { get; } = [.. log.Read(options.Topics.Events).Select(next => EventJson.Read(next.Message.Value)!.Data)];

    public int Repeats => clean.Count + rejected.Count - clean.Concat(rejected).DistinctBy(Number).Count();

    public int Copies => copies.Count;

    public IEnumerable<string> Findings() => options.Delivery == Delivery.ExactlyOnce
        ? [.. Losses(), .. Excesses(), .. Miscounts(), .. WrongCopies()]
        : [.. Losses(), .. Misattributions()];

    /// <summary>Which of the means of a topic with several partitions came into play.</summary>
    public IEnumerable<string> Shared()
    {
        var keys = log.Read(options.Topics.State).SelectMany(next => Text(next.Message.Key).Split('/'));
        bool hasWholeFault = Events.OfType<IncidentEvent>()
            .GroupBy(news => news.Incident.Fault, news => news.Incident.Partition)
            .Any(fault => fault.Key is not null && fault.Distinct().Count() > 1);
        bool hasJoined = Events.Exists(news => news is WindowCleaned { Parts: > 1 });

        // A window that another owner has ended has lost all but its counts.
        bool hasHandedOver = Events.Exists(news => news is WindowCleaned { Solver: null });
        return keys.Intersect(["digest", "log"])
            .Concat(hasWholeFault ? ["fault"] : [])
            .Concat(hasJoined ? ["joined"] : [])
            .Concat(hasHandedOver ? ["handed over"] : []);
    }

    private static long Number(Consumed record) => record.Message.Timestamp.UnixTimestampMs;

    private static string Text(byte[]? bytes) => bytes is null ? "null" : Encoding.UTF8.GetString(bytes);

    private static string Content(Consumed record) => $"{Number(record)} {Text(record.Message.Key)} {Text(record.Message.Value)}";

    private static string[]? BlankedIn(Consumed record) =>
        record.Message.Headers?.TryGetLastBytes(StageHeaders.Blanked, out byte[] fields) == true
            ? JsonSerializer.Deserialize<string[]>(fields)
            : null;

    /// <summary>Each rejected record that says it was blanked has one copy, which is itself but for those fields.</summary>
    private IEnumerable<string> WrongCopies()
    {
        var wanted = rejected.Where(record => BlankedIn(record) is not null).Select(record => BlankedIn(record)!.Aggregate(
            Content(record), (text, field) => Regex.Replace(text, $"(?<=\"{field}\":)[0-9.]+", "null"))).ToList();
        var found = copies.ConvertAll(Content);
        return wanted.Except(found).Select(copy => $"lost copy: {copy}")
            .Concat(found.Except(wanted).Select(copy => $"made-up copy: {copy}"))
            .Concat(found.CountBy(copy => copy).Where(copy => copy.Value > 1).Select(copy => $"repeated copy: {copy.Key}"));
    }

    private IEnumerable<string> Losses()
    {
        var output = clean.Concat(rejected).Select(Content).ToHashSet();
        return input.Select(Content).Except(output).Select(record => $"lost: {record}")
            .Concat(output.Except(input.Select(Content)).Select(record => $"made up: {record}"))
            .Concat(clean.Where(record => !Text(record.Message.Key).StartsWith($"key-{record.Partition.Value}-", StringComparison.Ordinal)).Select(record => $"in the wrong partition: {Content(record)}"));
    }

    private IEnumerable<string> Excesses() => clean.Concat(rejected).GroupBy(Content).Where(same => same.Count() > 1).Select(same => $"repeated: {same.Key}")
        .Concat(new[] { log.Read(options.Topics.Clean), rejected }
            .SelectMany(topic => topic.GroupBy(record => Text(record.Message.Key), Number))
            .Where(key => !key.SequenceEqual(key.Order()))
            .Select(key => $"out of order: {key.Key}"));

    /// <summary>The state and the events must tell of the same records as the output.</summary>
    private IEnumerable<string> Miscounts()
    {
        var addresses = new StateAddresses(options);
        var state = log.Read(options.Topics.State).ToLookup(next => addresses.Parse(next.Message.Key));
        var windows = Windows(state);
        foreach (var finding in Mislabellings(windows))
        {
            yield return finding;
        }

        foreach (var partition in input.GroupBy(record => record.Partition.Value))
        {
            long counted = state[(partition.Key, CountingSink.Key)].TakeLast(1).Sum(next => BitConverter.ToInt64(next.Message.Value));
            long told = windows.Where(window => window.Partition == partition.Key).Sum(window => window.Records);
            if (counted != partition.Count() || told != partition.Count())
            {
                yield return $"miscounted: partition {partition.Key} has {partition.Count()} records, its state says {counted} and its events say {told}";
            }
        }

        // Whatever a crash has cut short, no rejection may name an incident that was never told of, or be in two.
        var incidents = Events.OfType<IncidentEvent>().GroupBy(news => news.Incident.Id, (_, all) => all.Last().Incident).ToList();
        foreach (var record in rejected.Select(RejectedRecord.Read).OfType<RejectedRecord>())
        {
            int holders = incidents.Count(incident => incident.Holds(record.Source.Number, record.Record.Offset, record.Incident));
            if (holders > 1 || (holders == 0 && record.Incident is not null))
            {
                yield return $"misfiled: offset {record.Record.Offset} of {record.Source} is in {holders} incidents";
            }
        }

        foreach (var news in Events.OfType<Degraded>().Where(news => news.Cause is DegradedCauses.StateCorrupt or DegradedCauses.Rewound))
        {
            yield return $"{(news.Cause == DegradedCauses.Rewound ? "rewound" : "torn state")}: {news.Message}";
        }
    }

    /// <summary>The windows' events, and those that are left for the next owner since the last one crashed.</summary>
    private List<WindowCleaned> Windows(ILookup<(int Partition, string Key)?, Consumed> state)
    {
        var progress = state.Where(entry => entry.Key?.Key == Progress.Key)
            .Select(entry => Progress.Read(entry.Last().Message.Value!, new(options.Topics.Input, entry.Key!.Value.Partition)));
        return [.. Events.OfType<WindowCleaned>(), .. progress.Select(each => each?.Arrears.Untold?.Summary).OfType<WindowCleaned>()];
    }

    /// <summary>Each id in a header has one event, which counts just the records that have it, and spans their offsets.</summary>
    private IEnumerable<string> Mislabellings(List<WindowCleaned> windows)
    {
        var offsets = input.ToDictionary(Number, record => record.Offset.Value);
        var labelled = clean.Select(record => (Record: record, IsKept: true)).Concat(rejected.Select(record => (Record: record, IsKept: false)))
            .Where(each => offsets.ContainsKey(Number(each.Record)))
            .GroupBy(each => Text(each.Record.Message.Headers.GetLastBytes(StageHeaders.Window)), (id, records) => (
                id,
                records.Count(each => each.IsKept),
                records.Count(each => !each.IsKept),
                records.Min(each => offsets[Number(each.Record)]),
                records.Max(each => offsets[Number(each.Record)])))
            .ToList();
        var told = windows.ConvertAll(window => (window.Window, window.Kept, window.Rejected, window.FirstOffset, window.LastOffset));
        return labelled.Except(told).Select(window => $"mislabelled: no event tells of {window}")
            .Concat(told.Except(labelled).Select(window => $"mislabelled: no records are {window}"));
    }

    private IEnumerable<string> Misattributions()
    {
        var sources = input.ToDictionary(Number, record => $"{record.Partition.Value}/{record.Offset.Value}");
        return clean.Concat(rejected).Where(record => sources.GetValueOrDefault(Number(record)) != SourceIn(record.Message.Headers)).Select(record => $"wrong source: {Content(record)}");

        static string SourceIn(Headers headers) => $"{Text(headers.GetLastBytes(StageHeaders.SourcePartition))}/{Text(headers.GetLastBytes(StageHeaders.SourceOffset))}";
    }
}
