using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>Some fields of some of a window's devices. No two slices share a series, so each can have a thread.</summary>
internal readonly record struct Slice(int FirstDevice, int EndDevice, int FirstField, int EndField)
{
    /// <summary>Cuts a window by device or, if it has more fields than devices, by field. A row's fields stay in order.</summary>
    public static Slice[] Of(Batch window, int threads)
    {
        var (devices, fields) = (window.Devices.Count, window.Fields);
        var slices = new Slice[Math.Min(Cores.PartsFor(window.Values.Length, threads), Math.Max(devices, fields))];
        for (var index = 0; index < slices.Length; index++)
        {
            var part = Cores.Part(index, slices.Length, Math.Max(devices, fields));
            slices[index] = devices >= fields
                ? new Slice(part.Start.Value, part.End.Value, 0, fields)
                : new Slice(0, devices, part.Start.Value, part.End.Value);
        }

        return slices;
    }
}
