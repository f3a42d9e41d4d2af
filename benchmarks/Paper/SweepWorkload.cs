using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using WfStream.Solvers.Numerics;
using WfStream.Solvers.Slicing;

namespace WfStream.Paper;

/// <summary>The sweep kernel on random orders, and beside it the floor that memory sets: the same loads and stores without the arithmetic.</summary>
internal sealed class SweepWorkload : IDisposable
{
    public const int Directions = 64;

    private readonly int records;
    private readonly Rank[] ranks;
    private readonly PooledBuffer<float> cells;

    public SweepWorkload(int records)
    {
        this.records = records;
        var random = new Random(1);
        ranks = new Rank[Directions * records];
        for (var place = 0; place < ranks.Length; place++)
        {
            ranks[place] = new Rank((uint)(place % records * SweepKernel.VectorsPerCell), random.NextSingle());
        }

        for (var start = 0; start < ranks.Length; start += records)
        {
            random.Shuffle(ranks.AsSpan(start, records));
        }

        cells = new PooledBuffer<float>(records * SweepKernel.VectorsPerCell * Lanes.Count);
        foreach (ref var value in cells.Span)
        {
            value = random.NextSingle() - 0.5f;
        }
    }

    private bool IsSplit => records >= SplitSweep.FewestPoints;

    private Span<Vector512<float>> Masses => Lanes.Of(cells.Span)[..records];

    private Span<Vector512<float>> Gradient => Lanes.Of(cells.Span)[records..];

    public void Sweep()
    {
        if (IsSplit)
        {
            SplitSweep.Absolute(ranks, Masses, Gradient);
            return;
        }

        for (var start = 0; start < ranks.Length; start += records)
        {
            SweepKernel.Absolute(ranks.AsSpan(start, records), Lanes.Of(cells.Span));
        }

        SweepKernel.AbsoluteDistance(Lanes.Of(cells.Span));
    }

    public void LoadAndStore()
    {
        if (IsSplit)
        {
            LoadThenStore();
            return;
        }

        for (var start = 0; start < ranks.Length; start += records)
        {
            TouchCells(ranks.AsSpan(start, records), ref Lanes.Of(cells.Span)[0]);
        }
    }

    public void Dispose() => cells.Dispose();

    private void LoadThenStore()
    {
        for (var start = 0; start < ranks.Length; start += records)
        {
            Gradient[0] = ReadMasses(ranks.AsSpan(start, records), ref Masses[0]);
        }

        for (var start = 0; start < ranks.Length; start += records)
        {
            TouchGradient(ranks.AsSpan(start, records), ref Gradient[0]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector512<float> ReadMasses(ReadOnlySpan<Rank> direction, ref Vector512<float> first)
    {
        var read = Vector512<float>.Zero;
        for (var place = 0; place < direction.Length; place++)
        {
            read ^= SplitSweep.Visit(ref first, direction, place);
        }

        return read;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TouchGradient(ReadOnlySpan<Rank> direction, ref Vector512<float> first)
    {
        for (var place = 0; place < direction.Length; place++)
        {
            SplitSweep.Visit(ref first, direction, place) ^= Vector512.Create(direction[place].Gap);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TouchCells(ReadOnlySpan<Rank> direction, ref Vector512<float> first)
    {
        var ahead = Lookahead.Of(direction);
        for (var place = 0; place < ahead.Length; place++)
        {
            Lookahead.FetchCell(ref Unsafe.Add(ref first, ahead[place].Cell));
            Touch(ref first, in direction[place]);
        }

        foreach (ref readonly var rank in direction[ahead.Length..])
        {
            Touch(ref first, in rank);
        }
    }

    /// <summary>The two exclusive-ors only keep the compiler from dropping the loads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Touch(ref Vector512<float> cells, in Rank rank)
    {
        ref var cell = ref Unsafe.Add(ref cells, rank.Cell);
        Unsafe.Add(ref cell, 1) ^= cell ^ Vector512.Create(rank.Gap);
    }
}
