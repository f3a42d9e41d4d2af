using System.Runtime.InteropServices;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>
/// What one judged window teaches the devices. Each device's part depends on no other's, so a journal of lessons can
/// bring any one device up to date.
/// </summary>
/// <param name="Position">The stream's position of the first row.</param>
/// <param name="Rows">The window.</param>
/// <param name="Uses">What may be learned from each value, as [row][field].</param>
/// <param name="Fits">How each row fared against the baseline.</param>
/// <param name="Updates">The series whose excursion, notes or level changed.</param>
internal sealed record Lesson(long Position, Batch Rows, Use[] Uses, Fit[] Fits, List<SeriesUpdate> Updates)
{
    /// <summary>Teaches the window's devices, by their index in it. One that is null is passed over.</summary>
    public void Teach(Device?[] devices, bool freezes, int threads)
    {
        var changes = Updates.FindAll(update => update.Change is not null && devices[update.Device] is not null);
        var earlier = changes.ConvertAll(update => devices[update.Device]!.Series[update.Field]?.Copy() ?? new());
        var slices = Slice.Of(Rows, threads);
        Cores.Run(slices.Length, index => TeachSeries(slices[index], devices, freezes));
        for (var row = 0; row < Rows.Count; row++)
        {
            devices[Rows.DeviceOf(row)]?.Count(Position + row, Rows.Time(row), Fits[row]);
        }

        foreach (var update in Updates)
        {
            if (devices[update.Device]?.Series[update.Field] is { } series)
            {
                (series.Excursion, series.Notes) = (update.Excursion, update.Notes);
            }
        }

        foreach (var (update, before) in changes.Zip(earlier))
        {
            var (from, to) = update.Change!.Value;
            devices[update.Device]!.Series[update.Field]?.ChangeLevel(from, to, before, Position);
            devices[update.Device]!.Retry();
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Position);
        Rows.Write(writer);
        for (var row = 0; row < Rows.Count; row++)
        {
            var uses = Uses.AsSpan(row * Rows.Fields, Rows.Fields);
            var isPlain = !uses.ContainsAnyExcept(Use.Learn);
            writer.Write((byte)((2 * (byte)Fits[row]) + (isPlain ? 0 : 1)));
            writer.Write(MemoryMarshal.AsBytes(isPlain ? [] : uses));
        }

        writer.WriteList(Updates, update => update.Write(writer));
    }

    public static Lesson Read(BinaryReader reader, int fields)
    {
        var (position, rows) = (reader.ReadInt64(), Batch.Read(reader, fields));
        var (uses, fits) = (new Use[rows.Count * fields], new Fit[rows.Count]);
        for (var row = 0; row < rows.Count; row++)
        {
            var (fit, hasUses) = Math.DivRem(reader.ReadByte(), (byte)2);
            fits[row] = (Fit)fit;
            for (var field = 0; hasUses > 0 && field < fields; field++)
            {
                uses[(row * fields) + field] = (Use)reader.ReadByte();
            }
        }

        var updates = reader.ReadList(() => SeriesUpdate.Read(reader));
        Stored.Require(
            Array.TrueForAll(updates, update => (uint)update.Device < rows.Devices.Count && (uint)update.Field < fields),
            "its journal names an unknown series");
        return new Lesson(position, rows, uses, fits, [.. updates]);
    }

    /// <summary>The devices' clocks stay as they are, since another slice may be reading them.</summary>
    private void TeachSeries(Slice slice, Device?[] devices, bool freezes)
    {
        var values = Rows.Values;
        for (var index = slice.FirstDevice; index < slice.EndDevice; index++)
        {
            if (devices[index] is not { Series: var series, Clock: var clock })
            {
                continue;
            }

            foreach (var row in Rows.RowsOf(index))
            {
                clock.Advance(Rows.Time(row));
                for (var field = slice.FirstField; field < slice.EndField; field++)
                {
                    var at = (row * Rows.Fields) + field;
                    if (!double.IsNaN(values[at]))
                    {
                        (series[field] ??= new()).Add(values[at], Uses[at], clock, freezes);
                    }
                }
            }
        }
    }
}

/// <summary>A series' state after a window, beyond what its values tell.</summary>
internal sealed record SeriesUpdate(
    int Device, int Field, Excursion Excursion, Note[] Notes, (double Before, double After)? Change)
{
    public void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt(Device);
        writer.Write7BitEncodedInt(Field);
        Excursion.Write(writer);
        Note.Write(writer, Notes);
        writer.Write(Change is not null);
        if (Change is var (before, after))
        {
            writer.Write(before);
            writer.Write(after);
        }
    }

    public static SeriesUpdate Read(BinaryReader reader) => new(
        reader.Read7BitEncodedInt(),
        reader.Read7BitEncodedInt(),
        Excursion.Read(reader),
        Note.Read(reader),
        reader.ReadBoolean() ? (reader.ReadDouble(), reader.ReadDouble()) : null);
}
