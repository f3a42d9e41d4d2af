using System.Runtime.CompilerServices;

namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>
/// Counts positive numbers in bins of half an octave, so that any quantile is known to within a few tenths of itself.
/// It covers sixteen octaves down from the largest number, and the last bin takes all that is smaller.
/// </summary>
internal struct MagnitudeSketch
{
    private const int Bins = 32;

    // A double's exponent and the first bit of its fraction are the number of its bin.
    private const int BinShift = 51;
    private const int HighestBin = 4091;

    private Counts counts;
    private short top;
    private ushort total;

    public readonly int Total => total;

    /// <summary>Counts a number, unless it is 0. The owner calls <see cref="Halve"/> before the counts can overflow.</summary>
    public void Add(double magnitude)
    {
        if (!(magnitude > 0))
        {
            return;
        }

        var bin = (short)Math.Min(BitConverter.DoubleToInt64Bits(magnitude) >> BinShift, HighestBin);
        if (Total == 0)
        {
            top = bin;
        }
        else if (bin > top)
        {
            RaiseTop(bin);
        }

        counts[Math.Min(top - bin, Bins - 1)]++;
        total++;
    }

    /// <summary>The magnitude that about this many of the numbers exceed. It is 0 if there are not that many.</summary>
    public readonly double ExceededBy(double count)
    {
        // Tails fall off geometrically, so a bin is read on a log scale. The prior keeps the logarithm of 0 out.
        const double Prior = 0.25;
        var above = 0;
        for (var bin = 0; bin < Bins && count < Total; above += counts[bin++])
        {
            if (above + counts[bin] > count)
            {
                var depth = Math.Log((count + Prior) / (above + Prior))
                    / Math.Log((above + counts[bin] + Prior) / (above + Prior));
                return double.Lerp(EdgeOf(top - bin + 1), EdgeOf(top - bin), depth);
            }
        }

        return 0;
    }

    public readonly double Quantile(double level) => ExceededBy((1 - level) * Total);

    /// <summary>Halves the weight of all that it has counted, which forgets what came only once.</summary>
    public void Halve()
    {
        total = 0;
        foreach (ref var count in counts)
        {
            count /= 2;
            total += count;
        }
    }

    public readonly void Write(BinaryWriter writer)
    {
        var used = ((ReadOnlySpan<ushort>)counts).TrimEnd((ushort)0);
        writer.Write(top);
        writer.Write((byte)used.Length);

        // What Write7BitEncodedInt would write, in one call.
        Span<byte> bytes = stackalloc byte[3 * Bins];
        var length = 0;
        foreach (int count in used)
        {
            var rest = count;
            for (; rest > 0x7F; rest >>= 7)
            {
                bytes[length++] = (byte)(rest | 0x80);
            }

            bytes[length++] = (byte)rest;
        }

        writer.Write(bytes[..length]);
    }

    public static MagnitudeSketch Read(BinaryReader reader)
    {
        var sketch = new MagnitudeSketch { top = reader.ReadInt16() };
        var used = reader.ReadByte();
        Stored.Require(used <= Bins && sketch.top is >= 0 and <= HighestBin, "a sketch is out of range");
        for (var bin = 0; bin < used; bin++)
        {
            sketch.total += sketch.counts[bin] = (ushort)reader.Read7BitEncodedInt();
        }

        return sketch;
    }

    private static double EdgeOf(int bin) => BitConverter.Int64BitsToDouble((long)Math.Max(bin, 0) << BinShift);

    private void RaiseTop(short bin)
    {
        var old = counts;
        counts = default;
        for (var index = 0; index < Bins; index++)
        {
            counts[Math.Min(index + bin - top, Bins - 1)] += old[index];
        }

        top = bin;
    }

    [InlineArray(Bins)]
    private struct Counts
    {
        private ushort first;
    }
}
