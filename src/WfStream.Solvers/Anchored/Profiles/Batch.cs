namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>A window's rows, with the device and the time of each.</summary>
internal sealed class Batch
{
    private readonly ReadOnlyMemory<double> values;
    private readonly double[]? times;
    private readonly int[] deviceOfRow;

    // The rows device by device, and where each device's begin.
    private readonly int[] order;
    private readonly int[] starts;

    /// <param name="values">The rows, as [row][field], with NaN for a missing value.</param>
    /// <param name="fields">How many fields a row has.</param>
    /// <param name="devices">Each row's device, or null if the stream is not grouped. Its one device has no name.</param>
    /// <param name="times">Each row's time in seconds, or NaN; or null.</param>
    public Batch(ReadOnlyMemory<double> values, int fields, string[]? devices = null, double[]? times = null)
    {
        (this.values, Fields, this.times, IsGrouped) = (values, fields, times, devices is not null);
        deviceOfRow = new int[values.Length / fields];
        Indices = new Dictionary<string, int>(devices?.Length ?? 0);
        List<string> names = devices is null ? [""] : [];
        for (var row = 0; row < devices?.Length; row++)
        {
            if (!Indices.TryGetValue(devices[row], out deviceOfRow[row]))
            {
                Indices[devices[row]] = deviceOfRow[row] = names.Count;
                names.Add(devices[row]);
            }
        }

        Devices = names;
        (order, starts) = SortByDevice(deviceOfRow, names.Count);
        for (var device = 0; device < names.Count; device++)
        {
            MostRowsOfADevice = Math.Max(MostRowsOfADevice, RowsOf(device).Length);
        }
    }

    public int Fields { get; }

    public int Count => deviceOfRow.Length;

    public bool IsGrouped { get; }

    public int MostRowsOfADevice { get; }

    /// <summary>In a stream of names and values, each row's metric, with which its device's name ends.</summary>
    public string[]? Metrics { get; init; }

    /// <summary>Each field's trusted range, or null if none has one.</summary>
    public TrustedRange[]? Trusted { get; init; }

    /// <summary>The rows that are already known to be faulty. Their values are judged, but not learned.</summary>
    public bool[]? Withheld { get; init; }

    /// <summary>The topic's other partitions, or null if the stream is all there is.</summary>
    public Surroundings? Surroundings { get; init; }

    /// <summary>The devices' names, in the order that they first appear.</summary>
    public IReadOnlyList<string> Devices { get; }

    private Dictionary<string, int> Indices { get; }

    public ReadOnlySpan<double> Values => values.Span;

    public ReadOnlySpan<double> this[int row] => values.Span.Slice(row * Fields, Fields);

    public double Time(int row) => times?[row] ?? double.NaN;

    public int DeviceOf(int row) => deviceOfRow[row];

    /// <summary>A device's rows, ascending.</summary>
    public ReadOnlySpan<int> RowsOf(int device) => order.AsSpan(starts[device]..starts[device + 1]);

    public ReadOnlySpan<int> RowsOf(string name) => Indices.TryGetValue(name, out var device) ? RowsOf(device) : [];

    public void Write(BinaryWriter writer)
    {
        writer.WriteList(Devices, writer.Write);
        writer.WriteList(deviceOfRow, writer.Write7BitEncodedInt);
        writer.WriteList(times ?? [], writer.Write);
        writer.WriteAll(Values);
    }

    public static Batch Read(BinaryReader reader, int fields)
    {
        var names = reader.ReadList(reader.ReadString);
        var devices = reader.ReadList(() => names.ElementAtOrDefault(reader.Read7BitEncodedInt()) ?? "");
        var times = reader.ReadList(reader.ReadDouble);
        var length = (long)devices.Length * fields;
        Stored.Require(length <= reader.BaseStream.Length, "its journal is cut short");
        Stored.Require(times.Length == 0 || times.Length == devices.Length, "its journal lacks times");
        var values = new double[length];
        foreach (ref var value in values.AsSpan())
        {
            value = reader.ReadDouble();
        }

        return new Batch(values, fields, devices, times.Length == 0 ? null : times);
    }

    private static (int[] Order, int[] Starts) SortByDevice(int[] deviceOfRow, int devices)
    {
        var (order, starts) = (new int[deviceOfRow.Length], new int[devices + 2]);
        foreach (var device in deviceOfRow)
        {
            starts[device + 2]++;
        }

        for (var device = 2; device < starts.Length; device++)
        {
            starts[device] += starts[device - 1];
        }

        for (var row = 0; row < order.Length; row++)
        {
            order[starts[deviceOfRow[row] + 1]++] = row;
        }

        return (order, starts);
    }
}
