using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Geometry;

/// <summary>Picks the k nearest points from each row of distances, into [query][k] outputs.</summary>
internal readonly ref struct NearestSelection(int k, Span<float> distances, Span<int> indices)
{
    private readonly Span<float> distances = distances;
    private readonly Span<int> indices = indices;

    public void Read(int query, ReadOnlySpan<float> squaredDistances)
    {
        var nearest = distances.Slice(query * k, k);
        Select(squaredDistances, nearest, indices.Slice(query * k, k));
        foreach (ref var distance in nearest)
        {
            distance = MathF.Sqrt(distance);
        }
    }

    /// <summary>Writes the smallest values of a padded row, ascending, and their positions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Select(ReadOnlySpan<float> row, Span<float> smallest, Span<int> positions)
    {
        smallest.Fill(float.PositiveInfinity);
        positions.Fill(-1);
        var blocks = Lanes.Of(row);
        var bound = MathF.BitIncrement(UpperBound(blocks, smallest.Length));
        var found = 0;
        for (var block = 0; block < blocks.Length; block++)
        {
            var hits = Vector512.LessThan(blocks[block], Vector512.Create(bound)).ExtractMostSignificantBits();
            for (; hits != 0; hits &= hits - 1)
            {
                var position = (block * Lanes.Count) + BitOperations.TrailingZeroCount(hits);
                var value = row[position];
                if (value >= bound)
                {
                    continue;
                }

                var place = Math.Min(found++, smallest.Length - 1);
                for (; place > 0 && smallest[place - 1] > value; place--)
                {
                    (smallest[place], positions[place]) = (smallest[place - 1], positions[place - 1]);
                }

                (smallest[place], positions[place]) = (value, position);
                bound = float.MinNative(bound, smallest[^1]);
            }
        }
    }

    /// <summary>
    /// The k-th smallest of the sixteen lanes' minima. At least k values are that small and few more are, so most of
    /// a row is passed over without a mispredicted branch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float UpperBound(ReadOnlySpan<Vector512<float>> blocks, int k)
    {
        var minima = Vector512.Create(float.PositiveInfinity);
        foreach (var block in blocks)
        {
            minima = Vector512.MinNative(minima, block);
        }

        Span<float> values = stackalloc float[Lanes.Count];
        minima.CopyTo(values);
        var atOrBelow = Vector512<int>.Zero;
        foreach (var value in values)
        {
            atOrBelow -= Vector512.LessThanOrEqual(Vector512.Create(value), minima).AsInt32();
        }

        var isEnough = Vector512.GreaterThanOrEqual(atOrBelow, Vector512.Create(k)).AsSingle();
        return -Lanes.Largest(-Vector512.ConditionalSelect(isEnough, minima, Vector512.Create(float.PositiveInfinity)));
    }
}
