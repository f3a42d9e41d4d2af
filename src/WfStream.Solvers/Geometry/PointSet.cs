using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Geometry;

/// <summary>Finite points, as [point][field].</summary>
internal readonly record struct PointSet(ReadOnlyMemory<float> Values, int Fields)
{
    public int Count => Values.Length / Fields;

    public ReadOnlySpan<float> this[int point] => Values.Span.Slice(point * Fields, Fields);

    public PointSet this[Range points] => this with { Values = Values[(points.Start.Value * Fields)..(points.End.Value * Fields)] };

    /// <summary>Some of the points, in the order given, copied to a buffer of just their size.</summary>
    public PointSet Pick(ReadOnlySpan<int> chosen, PooledBuffer<float> buffer)
    {
        for (var place = 0; place < chosen.Length; place++)
        {
            this[chosen[place]].CopyTo(buffer.Span[(place * Fields)..]);
        }

        return this with { Values = buffer.Memory };
    }

    /// <summary>An index of some of the points, in the order given.</summary>
    public NeighbourIndex Index(ReadOnlySpan<int> chosen)
    {
        using var subset = new PooledBuffer<float>(chosen.Length * Fields);
        return new NeighbourIndex(Pick(chosen, subset).Values.Span, Fields);
    }
}
