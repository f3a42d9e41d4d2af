using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Profiles;

namespace WfStream.Solvers.Anchored.Views;

/// <summary>
/// A sample of a stream's devices, for the checks that compare one with the others. It is read only on demand.
/// Where a partition has few devices of its own, those of the other partitions fill the sample.
/// </summary>
/// <param name="fleet">The devices before this window.</param>
/// <param name="batch">The window.</param>
/// <param name="position">Where the window begins in the stream.</param>
/// <param name="metric">
/// In a stream of names and values, only the devices of one metric are a fleet. Otherwise it is empty.
/// </param>
internal sealed class FleetView(Fleet fleet, Batch batch, long position, string metric)
{
    private const int MostDevices = 48;
    private const int MostSearched = 1024;

    // A range is made from this many values of each device, and needs this many in all.
    private const int ValuesPerDevice = 8;
    private const int FewestValues = 16;

    private readonly Dictionary<int, FleetRange?> ranges = [];
    private readonly Dictionary<(int Field, int Side), int> moving = [];
    private IReadOnlyList<string>? members;
    private List<Device>? own;
    private List<Device>? sample;
    private Dictionary<Device, Neighbour>? neighbours;

    public string Metric => metric;

    /// <summary>Whether the stream is one of several partitions, so that a device's records may be scattered over them.</summary>
    public bool IsPartOfTopic => batch.Surroundings is not null;

    /// <summary>The partition's own devices, then those of others. A stream without devices has no peers.</summary>
    public List<Device> Sample => sample ??= batch.IsGrouped && Neighbours.Count > 0 ? [.. Own, .. Neighbours.Keys] : Own;

    /// <summary>The names of the fleet's devices in this window.</summary>
    private IReadOnlyList<string> Members => members ??= metric.Length == 0 ? batch.Devices : [.. batch.Devices.Where(IsMember)];

    /// <summary>Devices from all over this window, then those that spoke last before it.</summary>
    private List<Device> Own => own ??= Draw();

    private Dictionary<Device, Neighbour> Neighbours => neighbours ??= Invite();

    /// <summary>The median of a series' latest kept values.</summary>
    public static double Lately(SeriesProfile series) =>
        Selection.Median<double>([.. series.Recent.ToArray().Where(double.IsFinite).DefaultIfEmpty(series.Last)]);

    /// <summary>Where the devices' values of a field lie now, or null if there are too few to tell.</summary>
    public FleetRange? RangeOf(int field)
    {
        if (!ranges.TryGetValue(field, out var range))
        {
            ranges[field] = range = batch.IsGrouped || Neighbours.Count > 0 ? Measure(field) : null;
        }

        return range;
    }

    /// <summary>If most devices have just leapt in a field to one side, about how many. Otherwise 1.</summary>
    public int CountMoving(int field, double leap)
    {
        var side = leap < 0 ? -1 : 1;
        if (!batch.IsGrouped)
        {
            return 1;
        }

        if (!moving.TryGetValue((field, side), out var count))
        {
            moving[(field, side)] = count = CountMovingAnew(field, side);
        }

        return count;
    }

    /// <summary>Whether the devices' values of a field are independent draws with one level and one spread.</summary>
    /// <param name="field">The field.</param>
    /// <param name="wereAlike">The last answer, which takes twice the evidence to overturn.</param>
    public bool AreAlike(int field, bool wereAlike)
    {
        Span<double> levels = stackalloc double[MostDevices], noises = stackalloc double[MostDevices];
        var (known, independent) = (0, 0);
        foreach (var device in Own)
        {
            if (device.Series[field] is { HasPast: true } series)
            {
                (levels[known], noises[known]) = (series.Level, series.Statistics.Noise);
                (known, independent) = (known + 1, independent + (series.Statistics.IsSerial ? 0 : 1));
            }
        }

        var needed = (wereAlike ? 0.6 : 0.8) * known;
        if (known == 0 || independent < needed)
        {
            return known == 0 && wereAlike;
        }

        var (level, noise, alike) = (Selection.Median<double>(levels[..known]), Selection.Median<double>(noises[..known]), 0);
        foreach (var device in Own)
        {
            if (device.Series[field] is { HasPast: true, Statistics.IsSerial: false } series)
            {
                var tolerance = (wereAlike ? 2 : 1) * (0.2 + (2 / Math.Sqrt(series.Count)));
                var isAlike = Math.Abs(series.Level - level) < tolerance * noise
                    && Math.Abs(Math.Log(series.Statistics.Noise / noise)) < tolerance;
                alike += isAlike ? 1 : 0;
            }
        }

        return alike >= needed;
    }

    public Device? Find(string name) => fleet.Find(name) ?? Neighbours.Keys.FirstOrDefault(device => device.Name == name);

    /// <summary>When a row was made, on the clock that the partitions share. It is NaN if the stream is all there is.</summary>
    public double MomentOf(int row) => batch.Surroundings?.Moments[row] ?? double.NaN;

    /// <summary>How far what is known of a device reaches. The partition's own are known through the whole window.</summary>
    public Coverage CoverageOf(Device device, double moment) =>
        IsStale(device) ? Coverage.Stale
        : Neighbours.GetValueOrDefault(device)?.Moment <= moment ? Coverage.Behind
        : Coverage.Current;

    /// <inheritdoc cref="Coverage.Stale"/>
    public bool IsStale(Device device) =>
        Neighbours.TryGetValue(device, out var neighbour) && !batch.Surroundings!.IsRecent(neighbour.Moment);

    /// <summary>A device's values of a field around a row of the window.</summary>
    public PeerValues Around(Device device, int field, int row)
    {
        var series = device.Series[field];
        if (Neighbours.TryGetValue(device, out var neighbour))
        {
            var asOf = Math.Max(0, Array.FindLastIndex(batch.Surroundings!.Moments, moment => moment <= neighbour.Moment));
            return series is null ? PeerValues.Unknown : new(Lately(series), series.Runs.Value, asOf);
        }

        var rows = batch.RowsOf(device.Name);
        var place = rows.BinarySearch(row) is var found && found < 0 ? ~found : found;
        return new PeerValues(
            place > 0 ? batch[rows[place - 1]][field] : series?.Runs.Value ?? double.NaN,
            place < rows.Length ? batch[rows[place]][field] : double.NaN);
    }

    private List<Device> Draw()
    {
        var taken = Math.Min(Members.Count, MostDevices);
        var present = new List<Device>(taken);
        for (var index = 0; index < taken; index++)
        {
            var name = Members[(int)((long)index * Members.Count / taken)];
            present.Add(fleet.Find(name) ?? new Device(name, batch.Fields));
        }

        var earlier = fleet.Latest.Take(MostSearched).Where(device => IsMember(device.Name));
        return taken == MostDevices ? present : [.. present.Concat(earlier).DistinctBy(device => device.Name).Take(MostDevices)];
    }

    /// <summary>A device that is here too counts once. In a stream without devices, each partition stands for one.</summary>
    private Dictionary<Device, Neighbour> Invite()
    {
        if (batch.Surroundings is not { Neighbours: var all } || Own.Count == MostDevices)
        {
            return [];
        }

        var strangers = !batch.IsGrouped ? all : all.Take(MostSearched)
            .Where(neighbour => IsMember(neighbour.Name))
            .ExceptBy(Own.Select(device => device.Name), neighbour => neighbour.Name);
        return strangers.Take(MostDevices - Own.Count).ToDictionary(neighbour => neighbour.Device);
    }

    /// <summary>Whether what is known of a device is from the end of the last window or later.</summary>
    private bool IsPresent(Device device) =>
        !IsStale(device) && !(Neighbours.GetValueOrDefault(device)?.Moment < batch.Surroundings?.Since);

    /// <summary>Neighbours that have yet to show the move must not outvote those that have.</summary>
    private int CountMovingAnew(int field, int side)
    {
        List<Device>[] juries = Neighbours.Count == 0 ? [Own] : [Own, Sample.FindAll(IsPresent), Sample];
        return juries.Max(jury => CountMoving(jury, field, side));
    }

    private int CountMoving(List<Device> among, int field, int side)
    {
        var (known, moved) = (0, 0);
        for (var index = 0; index < among.Count; index++)
        {
            if (among[index].Series[field] is { HasPast: true })
            {
                (known, moved) = (known + 1, moved + (HasLeapt(among[index], field, side) ? 1 : 0));
            }

            // Half of all have stayed, as they usually have.
            if (2 * (known - moved) >= among.Count)
            {
                return 1;
            }
        }

        var devices = Own.Count < MostDevices ? moved : Math.Max(moved, Members.Count);
        return moved > 1 && 2 * moved > known ? devices : 1;
    }

    private bool HasLeapt(Device device, int field, int side)
    {
        var isNeighbour = Neighbours.ContainsKey(device);
        var rows = isNeighbour ? [] : batch.RowsOf(device.Name);
        var series = device.Series[field]!;
        var (statistics, now) = (series.Statistics, rows is [.., var last] ? batch[last][field] : series.Runs.Value);

        // A neighbour's positions are those of its own partition.
        var age = (isNeighbour ? device.LastPosition : position) - series.ChangedAt;
        var hasJustChanged = age < (long)SeriesProfile.Context * Math.Max(fleet.Count, batch.Count)
            && side * (series.ChangedTo - series.EarlierLevel) > 0;
        var from = series.Excursion.Exists ? series.Excursion.Before : statistics.IsSerial ? series.Last : series.Level;
        var least = statistics.IsSerial ? 2 * statistics.RareStep * Math.Sqrt(Math.Max(1, rows.Length)) : 2 * statistics.Noise;
        return hasJustChanged || side * (now - from) > least;
    }

    private bool IsMember(string name) => name.EndsWith(metric, StringComparison.Ordinal);

    private FleetRange? Measure(int field)
    {
        List<Device> drawn = [.. Own, .. Neighbours.Keys];
        var byDevice = drawn.Select(device => ValuesOf(device, field)).ToList();
        double[] all = [.. byDevice.SelectMany(values => values)];
        all = Array.FindAll(all, Preview.Plausible(all));
        if (all.Length < FewestValues)
        {
            return null;
        }

        Array.Sort(all);
        // Tukey's fences, which a few faulty devices do not move.
        var (lower, median, upper) = (all[all.Length / 4], all[all.Length / 2], all[^(1 + (all.Length / 4))]);
        var reach = upper > lower ? 1.5 * (upper - lower) : double.MaxValue;
        var (low, high) = (Math.Max(all[0], lower - reach), Math.Min(all[^1], upper + reach));
        var width = high > low ? high - low : UsualRange.WidthOfConstant(median);
        var devices = drawn.Zip(byDevice).Count(each => each.First.Series[field] is not null || each.Second.Length > 0);
        return new FleetRange(new UsualRange(low, median, high, width), devices);
    }

    /// <summary>Its latest kept values or, if it has had no record, its first in this window.</summary>
    private double[] ValuesOf(Device device, int field)
    {
        var rows = Neighbours.ContainsKey(device) ? [] : batch.RowsOf(device.Name);
        var first = rows[..Math.Min(rows.Length, ValuesPerDevice)].ToArray();
        var values = device.Series[field]?.Recent.ToArray() ?? Array.ConvertAll(first, row => Column.Tame(batch[row][field]));
        return Array.FindAll(values, double.IsFinite);
    }
}

/// <summary>The range of one field over some devices.</summary>
internal sealed record FleetRange(UsualRange Usual, int Devices)
{
    private const int FewestAlike = 5;

    /// <summary>Whether enough devices read nearly the same to say what a new one should read.</summary>
    public bool IsUniform => Devices >= FewestAlike && Usual.Width < Math.Abs(Usual.Median);
}
