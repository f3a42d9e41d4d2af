using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Geometry;

/// <summary>
/// Exact Euclidean distances to a fixed set of finite points, by brute force: on a few thousand points, vectors beat
/// a tree. It keeps its own copy of the points, as [block of 16 points][field][point]. Queries are [query][field].
/// </summary>
internal sealed class NeighbourIndex : IDisposable
{
    private const int Batch = 4;

    // Points that outgrow the cache are fetched once for this many queries, and not once for each batch.
    private const int LargeTile = 32;
    private const int MostCachedValues = 64 << 10;

    private readonly PooledBuffer<float> blocks;
    private readonly int fields;
    private readonly int padded;

    public NeighbourIndex(ReadOnlySpan<float> points, int fields)
    {
        this.fields = fields;
        Count = points.Length / fields;
        padded = (Count + Lanes.Count - 1) / Lanes.Count * Lanes.Count;
        this.blocks = new PooledBuffer<float>(padded * fields);
        var blocks = this.blocks.Span;
        for (var point = 0; point < padded; point++)
        {
            var start = (point / Lanes.Count * Lanes.Count * fields) + (point % Lanes.Count);
            for (var field = 0; field < fields; field++)
            {
                blocks[start + (field * Lanes.Count)] = point < Count ? points[(point * fields) + field] : float.PositiveInfinity;
            }
        }
    }

    /// <summary>Takes one query's squared distances to the points, padded with infinities to a multiple of 16.</summary>
    public interface IRowReader
    {
        void Read(int query, ReadOnlySpan<float> squaredDistances);
    }

    public int Count { get; }

    /// <summary>Hands each query's row of distances to a reader, in order, without ever holding the whole matrix.</summary>
    public void Scan<TReader>(ReadOnlySpan<float> queries, ref TReader reader)
        where TReader : IRowReader, allows ref struct
    {
        var tile = blocks.Length > MostCachedValues ? LargeTile : Batch;
        var (count, blockCount, blocksAtOnce) = (queries.Length / fields, padded / Lanes.Count, Math.Max(1, MostCachedValues / (fields * Lanes.Count)));
        using var rows = new PooledBuffer<float>(tile * padded);
        for (var first = 0; first < count; first += tile)
        {
            var taken = Math.Min(tile, count - first);
            for (var block = 0; block < blockCount; block += blocksAtOnce)
            {
                for (var query = 0; query < taken; query += Batch)
                {
                    var batch = queries.Slice((first + query) * fields, Math.Min(Batch, taken - query) * fields);
                    Measure(batch, block, Math.Min(block + blocksAtOnce, blockCount), Lanes.Of(rows.Span[(query * padded)..]));
                }
            }

            for (var query = 0; query < taken; query++)
            {
                reader.Read(first + query, rows.Span.Slice(query * padded, padded));
            }
        }
    }

    /// <summary>How many of a row's squared distances are at most <paramref name="squaredRadius"/>, which is finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int CountWithin(ReadOnlySpan<float> row, float squaredRadius)
    {
        var radius = Vector512.Create(squaredRadius);
        var count = 0;
        foreach (var block in Lanes.Of(row))
        {
            count += BitOperations.PopCount(Vector512.LessThanOrEqual(block, radius).ExtractMostSignificantBits());
        }

        return count;
    }

    public void Dispose() => blocks.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(ReadOnlySpan<float> queries, int firstBlock, int endBlock, Span<Vector512<float>> rows)
    {
        // A short batch repeats its last query.
        var (fields, last, blocks) = (this.fields, queries.Length - this.fields, padded / Lanes.Count);
        var a = queries[..fields];
        var b = queries.Slice(Math.Min(fields, last), fields);
        var c = queries.Slice(Math.Min(2 * fields, last), fields);
        var d = queries.Slice(last, fields);
        var points = Lanes.Of(this.blocks.Span);
        for (var block = firstBlock; block < endBlock; block++)
        {
            var columns = points.Slice(block * fields, fields);
            Vector512<float> sumA = default, sumB = default, sumC = default, sumD = default;
            for (var field = 0; field < columns.Length; field++)
            {
                var column = columns[field];
                sumA = AddSquare(sumA, column - Vector512.Create(a[field]));
                sumB = AddSquare(sumB, column - Vector512.Create(b[field]));
                sumC = AddSquare(sumC, column - Vector512.Create(c[field]));
                sumD = AddSquare(sumD, column - Vector512.Create(d[field]));
            }

            rows[block] = sumA;
            rows[blocks + block] = sumB;
            rows[(2 * blocks) + block] = sumC;
            rows[(3 * blocks) + block] = sumD;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> AddSquare(Vector512<float> sum, Vector512<float> value) =>
        Vector512.MultiplyAddEstimate(value, value, sum);
}
