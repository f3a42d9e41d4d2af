using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Geometry;

/// <summary>
/// Finds, for each of many queries, its nearest among a few points. Sixteen queries share a vector, and each point is
/// sorted into all their lists at once, with no branch to mispredict.
/// </summary>
internal static class NearestOfFew
{
    /// <summary>Nearest first, ties by position. Places that cannot be filled get infinity and −1.</summary>
    /// <param name="points">The few.</param>
    /// <param name="queries">The many.</param>
    /// <param name="k">How many neighbours to find.</param>
    /// <param name="distances">Receives the distances, not squared, as [query][k], unless it is empty.</param>
    /// <param name="positions">Receives the neighbours' positions likewise.</param>
    public static void Search(PointSet points, PointSet queries, int k, Span<float> distances, Span<int> positions)
    {
        using var index = new NeighbourIndex(queries.Values.Span, queries.Fields);
        var length = (queries.Count + Lanes.Count - 1) / Lanes.Count * Lanes.Count * k;
        using var nearest = new PooledBuffer<float>(length);
        using var which = new PooledBuffer<float>(length);
        var lists = new Lists(k, nearest.Span, which.Span);
        index.Scan(points.Values.Span, ref lists);
        for (var query = 0; query < queries.Count; query++)
        {
            lists.CopyTo(query, distances, positions);
        }
    }

    /// <summary>Squared distances and positions, as [block of queries][rank][query].</summary>
    private readonly ref struct Lists : NeighbourIndex.IRowReader
    {
        private readonly int k;
        private readonly Span<float> nearest;
        private readonly Span<float> which;

        public Lists(int k, Span<float> nearest, Span<float> which)
        {
            this.k = k;
            this.nearest = nearest;
            this.which = which;
            nearest.Fill(float.PositiveInfinity);
            which.Fill(-1);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Read(int query, ReadOnlySpan<float> squaredDistances)
        {
            var blocks = Lanes.Of(squaredDistances);
            for (var block = 0; block < blocks.Length; block++)
            {
                var distances = Lanes.Of(nearest).Slice(block * k, k);
                var positions = Lanes.Of(which).Slice(block * k, k);
                var fresh = blocks[block];
                var (distance, position) = (fresh, Vector512.Create((float)query));
                for (var rank = 0; rank < distances.Length; rank++)
                {
                    var (held, heldPosition) = (distances[rank], positions[rank]);
                    var givesWay = Vector512.LessThan(fresh, held);
                    distances[rank] = Vector512.MinNative(held, distance);
                    distance = Vector512.MaxNative(held, distance);
                    positions[rank] = Vector512.ConditionalSelect(givesWay, position, heldPosition);
                    position = Vector512.ConditionalSelect(givesWay, heldPosition, position);
                }
            }
        }

        public void CopyTo(int query, Span<float> distances, Span<int> positions)
        {
            var at = (query / Lanes.Count * Lanes.Count * k) + (query % Lanes.Count);
            for (var place = query * k; place < (query + 1) * k; (place, at) = (place + 1, at + Lanes.Count))
            {
                if (!distances.IsEmpty)
                {
                    distances[place] = MathF.Sqrt(nearest[at]);
                }

                if (!positions.IsEmpty)
                {
                    positions[place] = (int)which[at];
                }
            }
        }
    }
}
