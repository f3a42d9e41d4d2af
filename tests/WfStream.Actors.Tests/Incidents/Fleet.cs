using System.Text;
using System.Threading.Channels;
using WfStream.Actors.Decoding;
using WfStream.Actors.Incidents;
using WfStream.Actors.Sources;
using WfStream.Actors.Verdicts;
using WfStream.Actors.Windows;

namespace WfStream.Actors.Tests.Incidents;

/// <summary>Devices that report in turn to a tracker. A test spoils records, and the spoiled ones are rejected.</summary>
internal sealed class Fleet(int window = 1000, int seed = 1, int partition = 0)
{
    public const int Pressure = 0;
    public const int Temperature = 1;

    public static readonly string[] Fields = ["pressure", "temperature", "flow", "voltage", "speed"];
    public static readonly double[] Means = [2.75, 21, 400, 230, 1500];
    public static readonly double[] Deviations = [0.25, 2, 30, 3, 100];

    private readonly PartitionLease lease = new() { Partition = new PartitionId("sensors", partition), Batches = Channel.CreateBounded<RecordBatch>(1).Reader };

    public static Action<Report> ErrorCode => report => report.Set(Pressure, -999);

    public Random Random { get; } = new(seed);

    public IncidentTracker Tracker { get; set; } = new(new PartitionId("sensors", partition));

    public bool IsGrouped { get; init; }

    public FieldNote[] Notes { get; init; } = [];

    public int Devices { get; init; } = 50;

    /// <summary>Whether the devices are metrics, as in name-and-value records.</summary>
    public bool HasMetrics { get; init; }

    /// <summary>Whether the tracker is made anew from its state after every window.</summary>
    public bool Restarts { get; init; }

    /// <summary>The spoiled records that these cover are kept.</summary>
    public List<Acceptance> Acceptances { get; } = [];

    public List<IncidentEvent> Events { get; } = [];

    /// <summary>By offset.</summary>
    public List<Verdict> Verdicts { get; } = [];

    public byte[]? Stored { get; private set; }

    public int TextReads { get; private set; }

    public IEnumerable<Incident> Opened => Events.OfType<IncidentOpened>().Select(news => news.Incident);

    public Incident Latest => Events[^1].Incident;

    public bool Chance(double share) => Random.NextDouble() < share;

    /// <summary>Spoils a share of the records, at random.</summary>
    public void Run(int records, double share, Action<Report> spoil) => Run(records, report => Chance(share), spoil);

    public void Run(int records, Func<Report, bool> chosen, Action<Report> spoil) => Run(records, report => (chosen(report) ? spoil : null)?.Invoke(report));

    /// <summary>Jumps 8 to 16 deviations, either way.</summary>
    public void Spike(Report report, int? column = null) =>
        report.Shift(column ?? Random.Next(Fields.Length), (Chance(0.5) ? -8 : 8) * (1 + Random.NextDouble()));

    public void Run(int records, Action<Report>? spoil = null)
    {
        for (int done = 0; done < records; done += window)
        {
            Report[] reports = [.. Enumerable.Range(Verdicts.Count, window).Select(offset => new Report(offset, [.. Fields.Select((_, column) => Healthy(column))])
            {
                Device = $"dev-{offset % Devices}",
            })];
            Array.ForEach(reports, report => spoil?.Invoke(report));
            Observe(reports);
        }
    }

    /// <summary>The offsets that <c>wfstream release</c> would find for an incident.</summary>
    public IEnumerable<int> Held(Incident incident) =>
        Enumerable.Range(0, Verdicts.Count).Where(offset => Verdicts[offset].IsRejected && incident.Holds(0, offset, Verdicts[offset].Incident));

    public bool Accepts(Explanation why) => Acceptances.Exists(each => each.Covers(why));

    private double Healthy(int column) =>
        Means[column] + (Deviations[column] * Math.Sqrt(-2 * Math.Log(1 - Random.NextDouble())) * Math.Cos(Math.Tau * Random.NextDouble()));

    private void Observe(Report[] reports)
    {
        using var decoded = new DecodedWindow(window, new FieldChoice(Fields, Notes)) { Groups = IsGrouped ? [.. reports.Select(report => report.Device)] : null };
        (decoded.Times, decoded.Metrics) = ([.. reports.Select(report => report.Time)], HasMetrics ? decoded.Groups : null);
        for (int row = 0; row < window; row++)
        {
            reports[row].Values.CopyTo(decoded.Row(row));
            decoded.Bypasses[row] = reports[row].Bypass;
        }

        Verdict[] verdicts = [.. reports.Select(report => report.Judge(IsGrouped))];
        verdicts = Array.ConvertAll(verdicts, each => each.Explanation is { } why && Accepts(why) ? new Verdict(false, 5, Reasons.Accepted) : each);
        InputRecord[] records = [.. reports.Select(report => new InputRecord(report.Offset, Encoding.UTF8.GetBytes(report.Device), report.Bytes, Origin: report))];
        var closed = new Window(lease, 1, records, WindowClose.Count, DateTimeOffset.UnixEpoch.AddMilliseconds(Verdicts.Count));
        var baseline = new Random(0);
        Events.AddRange(Tracker.Observe(new JudgedWindow(closed, decoded, verdicts, TextOf, (_, column) =>
            [.. Enumerable.Range(0, 500).Select(_ => Means[column] + (Deviations[column] * baseline.NextDouble()))])
        {
            Acceptances = Acceptances,
        }).Cast<IncidentEvent>());
        Verdicts.AddRange(verdicts);
        if (Restarts)
        {
            Stored = Tracker.SaveIfChanged() ?? Stored;
            Tracker = new IncidentTracker(lease.Partition, stored: Stored);
        }
    }

    private List<KeyValuePair<string, string>> TextOf(InputRecord record)
    {
        TextReads++;
        return [.. ((Report)record.Origin!).Text];
    }
}

internal sealed class Report(int offset, double[] values)
{
    public int Offset { get; } = offset;

    public double[] Values { get; } = values;

    public required string Device { get; set; }

    /// <summary>A record a minute, from the start of 2030.</summary>
    public double Time { get; set; } = 1_893_456_000 + (60.0 * offset);

    public string? Check { get; set; }

    public bool IsMarked { get; set; }

    /// <summary>A field that is blamed, and holds no number.</summary>
    public string? BlamedText { get; set; }

    /// <summary>Twelve of the fifty devices have firmware 2.1.</summary>
    public Dictionary<string, string> Text { get; } = new()
    {
        ["firmware"] = offset % 50 < 12 ? "2.1" : "2.0",
        ["site"] = $"site-{offset % 5}",
        ["trace"] = $"t{offset}",
        ["at"] = $"2030-01-01T00:{offset / 100}",
    };

    public byte[] Bytes { get; set; } = [];

    public string Reason { get; set; } = Reasons.Far;

    public List<int> Blamed { get; } = [];

    public (double Low, double High)? Usual { get; set; }

    public Bypass? Bypass { get; set; }

    public void Set(int column, double value)
    {
        Values[column] = value;
        Blamed.Add(column);
    }

    /// <summary>Sets a value that a check rejects for its mark.</summary>
    public void Mark(string check, int column, double value)
    {
        (Check, IsMarked) = (check, true);
        Set(column, value);
    }

    public void Shift(int column, double deviations) => Set(column, Values[column] + (deviations * Fleet.Deviations[column]));

    public Verdict Judge(bool isGrouped) =>
        Bypass is not null ? new Verdict(Bypass.Reject, 0, Bypass.Reason, Bypass.Reject ? new Explanation([], Detail: Bypass.Detail) : null)
        : Blamed is [] && BlamedText is null ? new Verdict(false, 0.2)
        : new Verdict(true, 5, Reason, new Explanation(Blames(), isGrouped ? Device : null, Check is null ? null : $"secret of {Offset}")
        {
            Check = Check,
            IsMarked = IsMarked,
        });

    private FieldBlame[] Blames() => BlamedText is null ? [.. Blamed.Select(Blame)] : [new(BlamedText, double.NaN, double.NaN, double.NaN, 1)];

    private FieldBlame Blame(int column) => new(
        Fleet.Fields[column],
        Values[column],
        Usual?.Low ?? Fleet.Means[column] - (2.6 * Fleet.Deviations[column]),
        Usual?.High ?? Fleet.Means[column] + (2.6 * Fleet.Deviations[column]),
        1.0 / Blamed.Count);
}
