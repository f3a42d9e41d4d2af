using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Modelling;

/// <summary>Hashes whole records to numbers, so that a repeated record is counted as a repeated value is.</summary>
internal static class RecordKeys
{
    public static double Of(ReadOnlySpan<double> record)
    {
        ulong hash = 0;
        foreach (var value in record)
        {
            hash = (ulong.RotateLeft(hash, 29) ^ BitConverter.DoubleToUInt64Bits(value)) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 32;
        }

        return hash >> 11;
    }

    public static Commonness CommonnessOf(IRows rows)
    {
        using var keys = new PooledBuffer<double>(rows.Count);
        for (var row = 0; row < rows.Count; row++)
        {
            keys.Span[row] = Of(rows[row]);
        }

        return new Commonness(keys.Span);
    }
}
