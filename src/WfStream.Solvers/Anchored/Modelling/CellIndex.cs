using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using WfStream.Solvers.Geometry;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Modelling;

/// <summary>
/// Finds neighbours that are nearly the nearest, in a fifth of the time: the points are split into compact cells, and a
/// query visits only the cells with the nearest centres. No split follows an axis, so the order of the fields is nothing to it.
/// </summary>
internal sealed class CellIndex : IDisposable
{
    /// <summary>With fewer points than this, a query would visit most of the cells.</summary>
    public const int FewestPoints = 768;

    private const int CellSize = 2 * Lanes.Count;
    private const int Visited = 6;
    private const int SplitRounds = 3;

    private readonly int fields;
    private readonly int cells;

    // The points cell by cell: their numbers, and their values as [cell][field][point].
    private readonly PooledBuffer<int> order;
    private readonly PooledBuffer<float> values;
    private readonly PooledBuffer<float> centres;

    public CellIndex(PointSet points)
    {
        (fields, cells) = (points.Fields, (points.Count + CellSize - 1) / CellSize);
        order = new PooledBuffer<int>(points.Count);
        values = new PooledBuffer<float>(cells * CellSize * fields);
        for (var point = 0; point < points.Count; point++)
        {
            order.Span[point] = point;
        }

        Split(points, order.Span, new float[fields]);
        values.Span.Fill(float.PositiveInfinity);
        centres = PooledBuffer<float>.Cleared(cells * fields);
        for (var cell = 0; cell < cells; cell++)
        {
            var members = order.Span[(cell * CellSize)..Math.Min(points.Count, (cell + 1) * CellSize)];
            AddMean(points, members, 1, centres.Span.Slice(cell * fields, fields));
            for (var place = 0; place < members.Length; place++)
            {
                var point = points[members[place]];
                for (var field = 0; field < point.Length; field++)
                {
                    values.Span[(((cell * fields) + field) * CellSize) + place] = point[field];
                }
            }
        }
    }

    /// <summary>Finds some queries' neighbours, nearest first. A query that is one of the points does not find itself.</summary>
    public void Search(PointSet queries, Range some, bool areOwn, Neighbourhood near)
    {
        const int K = Neighbourhood.Size;
        var (first, count) = some.GetOffsetAndLength(queries.Count);
        using var nearestCells = new PooledBuffer<int>(count * Visited);
        using var buffer = new PooledBuffer<float>(Visited * CellSize);
        NearestOfFew.Search(new PointSet(centres.Memory, fields), queries[some], Visited, distances: [], nearestCells.Span);
        var selection = new NearestSelection(K, near.Distances, near.Neighbours);
        var squares = buffer.Span;
        var order = this.order.Span;
        for (var query = first; query < first + count; query++)
        {
            var visited = nearestCells.Span.Slice((query - first) * Visited, Visited);
            Measure(queries[query], visited, squares);
            for (var visit = 0; areOwn && visit < visited.Length; visit++)
            {
                var members = order[(visited[visit] * CellSize)..Math.Min(order.Length, (visited[visit] + 1) * CellSize)];
                if (members.IndexOf(query) is >= 0 and var place)
                {
                    squares[(visit * CellSize) + place] = float.PositiveInfinity;
                }
            }

            selection.Read(query, squares);
            foreach (ref var found in near.Neighbours.Slice(query * K, K))
            {
                found = order[(visited[found / CellSize] * CellSize) + (found % CellSize)];
            }
        }
    }

    public void Dispose()
    {
        order.Dispose();
        values.Dispose();
        centres.Dispose();
    }

    /// <summary>Halves the members again and again, each time across the line between the halves' means.</summary>
    private static void Split(PointSet points, Span<int> members, float[] direction)
    {
        if (members.Length <= CellSize)
        {
            return;
        }

        var half = (members.Length + CellSize - 1) / CellSize / 2 * CellSize;
        using (var buffer = new PooledBuffer<ulong>(members.Length))
        {
            var keys = buffer.Span;
            TensorPrimitives.Subtract(points[members[0]], points[members[^1]], direction);
            for (var round = 0; round < SplitRounds; round++)
            {
                if (round > 0)
                {
                    Array.Clear(direction);
                    AddMean(points, members[..half], -1, direction);
                    AddMean(points, members[half..], 1, direction);
                }

                for (var place = 0; place < keys.Length; place++)
                {
                    keys[place] = RadixSort.Pack(TensorPrimitives.Dot(points[members[place]], direction), members[place]);
                }

                Selection.At(keys, half);
                for (var place = 0; place < keys.Length; place++)
                {
                    members[place] = RadixSort.IndexOf(keys[place]);
                }
            }
        }

        Split(points, members[..half], direction);
        Split(points, members[half..], direction);
    }

    private static void AddMean(PointSet points, ReadOnlySpan<int> members, float sign, Span<float> sum)
    {
        foreach (var member in members)
        {
            TensorPrimitives.MultiplyAdd(points[member], sign / members.Length, sum, sum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(ReadOnlySpan<float> query, ReadOnlySpan<int> visited, Span<float> distances)
    {
        var squares = Lanes.Of(distances);
        var all = Lanes.Of(values.Span);
        for (var visit = 0; visit < visited.Length; visit++)
        {
            var columns = all.Slice(visited[visit] * 2 * query.Length, 2 * query.Length);
            Vector512<float> first = default, second = default;
            for (var field = 0; field < query.Length; field++)
            {
                var value = Vector512.Create(query[field]);
                var (a, b) = (columns[2 * field] - value, columns[(2 * field) + 1] - value);
                first = Vector512.MultiplyAddEstimate(a, a, first);
                second = Vector512.MultiplyAddEstimate(b, b, second);
            }

            squares[2 * visit] = first;
            squares[(2 * visit) + 1] = second;
        }
    }
}
