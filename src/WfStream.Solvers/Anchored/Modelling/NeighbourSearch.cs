using WfStream.Solvers.Geometry;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Modelling;

/// <summary>
/// Finds neighbours in a baseline, for new rows and for its own rows in the same way, so that the two compare fairly.
/// A large baseline is searched roughly first, and exactly for the rows that then seem remote.
/// </summary>
internal sealed class NeighbourSearch : IDisposable
{
    private const double ExactShare = 0.03;

    private readonly NeighbourIndex exact;
    private readonly CellIndex? rough;
    private readonly float remote;
    private readonly int threads;

    /// <summary>Indexes a baseline, and finds its own rows' neighbours.</summary>
    public NeighbourSearch(PointSet baseline, Neighbourhood own, int threads = 1)
    {
        var count = baseline.Count;
        (this.threads, exact) = (threads, new NeighbourIndex(baseline.Values.Span, baseline.Fields));
        if (count >= CellIndex.FewestPoints)
        {
            rough = new CellIndex(baseline);
            Cores.Run(count, baseline.Fields, threads, rows => rough.Search(baseline, rows, areOwn: true, own));
            float[] spacings = [.. Enumerable.Range(0, count).Select(own.MeanDistance)];
            remote = Selection.At<float>(spacings, (int)((1 - ExactShare) * count));
        }

        Cores.Run(count, baseline.Fields, threads, rows => FindExactly(baseline, rows, areOwn: true, own));
    }

    public void Find(PointSet points, Neighbourhood near) => Cores.Run(points.Count, points.Fields, threads, rows =>
    {
        rough?.Search(points, rows, areOwn: false, near);
        FindExactly(points, rows, areOwn: false, near);
    });

    public void Dispose()
    {
        exact.Dispose();
        rough?.Dispose();
    }

    /// <summary>Searches for those of some rows that need it. A row of the baseline does not find itself.</summary>
    private void FindExactly(PointSet points, Range some, bool areOwn, Neighbourhood near)
    {
        var (first, count) = some.GetOffsetAndLength(points.Count);
        int[] rows = [.. Enumerable.Range(first, count).Where(row => rough is null || near.MeanDistance(row) > remote)];
        using var queries = new PooledBuffer<float>(rows.Length * points.Fields);
        using var scratch = new PooledBuffer<float>(exact.Count + Lanes.Count);
        var nearest = new NearestSelection(Neighbourhood.Size, near.Distances, near.Neighbours);
        var reader = new Reader(nearest, rows, scratch.Span, areOwn);
        exact.Scan(points.Pick(rows, queries).Values.Span, ref reader);
    }

    private readonly ref struct Reader(NearestSelection nearest, int[] rows, Span<float> scratch, bool areOwn) : NeighbourIndex.IRowReader
    {
        private readonly NearestSelection nearest = nearest;
        private readonly Span<float> scratch = scratch;

        public void Read(int query, ReadOnlySpan<float> squaredDistances)
        {
            var row = rows[query];
            if (!areOwn)
            {
                nearest.Read(row, squaredDistances);
                return;
            }

            var masked = scratch[..squaredDistances.Length];
            squaredDistances.CopyTo(masked);
            masked[row] = float.PositiveInfinity;
            nearest.Read(row, masked);
        }
    }
}
