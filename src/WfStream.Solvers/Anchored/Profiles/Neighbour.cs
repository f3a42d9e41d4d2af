namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>
/// A device of another partition, as it was after its latest record. It never changes, so any thread may read it.
/// </summary>
internal sealed class Neighbour
{
    private readonly byte[] profile;
    private Device? device;

    private Neighbour(string name, int fields, double moment, byte[] profile) =>
        (Name, Fields, Moment, this.profile) = (name, fields, moment, profile);

    public string Name { get; }

    public int Fields { get; }

    /// <summary>When its latest record was made, in seconds.</summary>
    public double Moment { get; }

    /// <summary>Most are never asked for, so it is parsed on demand.</summary>
    public Device Device => device ??= Parse();

    public static Neighbour Of(Device device, double moment) =>
        new(device.Name, device.Series.Length, moment, Stored.ToBytes(device.Write));

    /// <exception cref="InvalidDataException">The bytes make no sense.</exception>
    public static Neighbour Read(BinaryReader reader)
    {
        var (name, fields, moment) = (reader.ReadString(), reader.ReadCount(), reader.ReadDouble());
        var neighbour = new Neighbour(name, fields, moment, reader.ReadBytes(reader.ReadCount()));
        neighbour.device = neighbour.Parse();
        return neighbour;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Name);
        writer.Write7BitEncodedInt(Fields);
        writer.Write(Moment);
        writer.Write7BitEncodedInt(profile.Length);
        writer.Write(profile);
    }

    private Device Parse() => Stored.Parse(profile, "a device", reader => Device.Read(reader, Name, Fields));
}

/// <summary>The rest of the topic, as one window sees it. Moments are in seconds, on the clock that the neighbours use.</summary>
/// <param name="Neighbours">Devices of the other partitions. They are looked up only when this is enumerated.</param>
/// <param name="Moments">When each row of the window was made. None is NaN.</param>
/// <param name="Since">The end of the window before.</param>
/// <param name="Horizon">The end of the window before that.</param>
internal sealed record Surroundings(IEnumerable<Neighbour> Neighbours, double[] Moments, double Since, double Horizon)
{
    /// <summary>
    /// Whether a moment is within about two windows of this one's end. The latest word from a partition that keeps
    /// pace with this one always is, in whatever order their windows close.
    /// </summary>
    public bool IsRecent(double moment) => Math.Abs(moment - Moments[^1]) < Moments[^1] - Horizon;
}
