namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>A stream's devices, in the order of their latest records.</summary>
internal sealed class Fleet(int fields)
{
    private readonly Dictionary<string, LinkedListNode<Member>> byName = [];
    private readonly LinkedList<Member> byLastRecord = [];

    public int Count => byName.Count;

    /// <summary>About how much memory the devices hold.</summary>
    public long Bytes { get; private set; }

    /// <summary>The device that has been silent for longest.</summary>
    public Device? Stalest => byLastRecord.First?.Value.Device;

    /// <summary>The devices, from the one that spoke last.</summary>
    public IEnumerable<Device> Latest
    {
        get
        {
            for (var node = byLastRecord.Last; node is not null; node = node.Previous)
            {
                yield return node.Value.Device;
            }
        }
    }

    public Device? Find(string name) => byName.GetValueOrDefault(name)?.Value.Device;

    /// <summary>The devices of some names. One that is new is made, but not added.</summary>
    public Device[] FindOrMake(IReadOnlyList<string> names)
    {
        var devices = new Device[names.Count];
        for (var index = 0; index < devices.Length; index++)
        {
            devices[index] = Find(names[index]) ?? new Device(names[index], fields);
        }

        return devices;
    }

    /// <summary>Adds a device if it is new, and notes that it has had the latest record.</summary>
    public void Touch(Device device)
    {
        if (byName.TryGetValue(device.Name, out var node))
        {
            byLastRecord.Remove(node);
            byLastRecord.AddLast(node);
        }
        else
        {
            byName[device.Name] = node = byLastRecord.AddLast(new Member(device, 0));
        }

        var bytes = device.Bytes;
        Bytes += bytes - node.Value.Bytes;
        node.Value = new Member(device, bytes);
    }

    public void Remove(string name)
    {
        if (byName.Remove(name, out var node))
        {
            byLastRecord.Remove(node);
            Bytes -= node.Value.Bytes;
        }
    }

    /// <summary>
    /// Teaches a lesson to those of its devices that have not had it, and returns them by their index in it.
    /// </summary>
    public Device?[] Learn(Lesson lesson, bool freezes, int threads = 1)
    {
        var rows = lesson.Rows;
        var devices = Array.ConvertAll(FindOrMake(rows.Devices), each => each.LastPosition < lesson.Position ? each : null);
        lesson.Teach(devices, freezes, threads);
        for (var row = 0; row < rows.Count; row++)
        {
            if (devices[rows.DeviceOf(row)] is { } device && device.LastPosition == lesson.Position + row)
            {
                Touch(device);
            }
        }

        return devices;
    }

    private readonly record struct Member(Device Device, long Bytes);
}
