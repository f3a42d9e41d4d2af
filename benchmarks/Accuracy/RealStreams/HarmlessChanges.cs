using WfStream.Accuracy.Streams;

namespace WfStream.Accuracy.RealStreams;

/// <summary>Changes that are written into real streams, and should cost no record.</summary>
internal static class HarmlessChanges
{
    /// <summary>Where a lasting change starts: well after the warm-up, and inside a window.</summary>
    private const int Start = 6300;

    public static IReadOnlyList<Change> All { get; } =
    [
        new("new value", roles => roles is { Text: not [], Novel: not null }, NewValue),
        new("empty cells", roles => roles.Measures is not [], EmptyCells),
        new("new device", roles => roles.Device is not null, NewDevice),
        new("modest step", roles => roles.Smooth is not [], ModestStep),
        new("late upload", roles => roles.Device is not null, LateUpload),
    ];

    private static void NewValue(StreamEditor stream) =>
        stream.Write(stream.Share(stream.From(Start), 0.1), stream.Roles.Text[0], _ => stream.Roles.Novel!, isBad: false);

    private static void EmptyCells(StreamEditor stream)
    {
        foreach (var episode in stream.Episodes())
        {
            stream.Write(stream.Share(episode, 0.3), stream.Random.One(stream.Roles.Measures), _ => "", isBad: false);
        }
    }

    /// <summary>The busiest device has not been heard from before.</summary>
    private static void NewDevice(StreamEditor stream)
    {
        var newcomer = stream.From(Start).CountBy(stream.DeviceOf).MaxBy(device => device.Value).Key;
        stream.Rows = [.. stream.Rows.Where((_, row) => row >= Start || stream.DeviceOf(row) != newcomer)];
    }

    /// <summary>Each device rises by one of its deviations, and stays there.</summary>
    private static void ModestStep(StreamEditor stream)
    {
        var column = stream.Random.One(stream.Roles.Smooth);
        var values = stream.GoodValues(column);
        var deviations = stream.ByDevice(values, Faults.Deviation);
        stream.Write(stream.From(Start), column, row => values[row] + deviations[stream.DeviceOf(row)], isBad: false);
    }

    /// <summary>One device's records of each episode all come at its end.</summary>
    private static void LateUpload(StreamEditor stream)
    {
        foreach (var episode in stream.Episodes())
        {
            var late = stream.OfOneDevice(episode);
            Row[] arriving = [.. episode.Except(late).Concat(late).Select(row => stream.Rows[row])];
            arriving.CopyTo(stream.Rows, episode[0]);
        }
    }
}
