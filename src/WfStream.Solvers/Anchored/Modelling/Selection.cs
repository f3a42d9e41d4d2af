using System.Numerics;
using System.Runtime.CompilerServices;

namespace WfStream.Solvers.Anchored.Modelling;

/// <summary>Order statistics without a full sort. No value may be NaN, unless that is said.</summary>
internal static class Selection
{
    /// <summary>The value of a rank, from 0. Afterwards no value before that place is larger, and none after it smaller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T At<T>(Span<T> values, int rank)
        where T : INumber<T>
    {
        for (var rounds = 0; values.Length > 8 && rounds < 40; rounds++)
        {
            var (a, b, c) = (values[values.Length / 4], values[values.Length / 2], values[values.Length * 3 / 4]);
            var pivot = T.Max(T.Min(a, b), T.Min(T.Max(a, b), c));
            var smaller = MoveToFront(values, pivot, orEqual: false);
            if (rank < smaller)
            {
                values = values[..smaller];
                continue;
            }

            // Ties are set aside only when they stop progress.
            var passed = smaller > values.Length / 8 ? smaller : smaller + MoveToFront(values[smaller..], pivot, orEqual: true);
            if (rank < passed)
            {
                return pivot;
            }

            values = values[passed..];
            rank -= passed;
        }

        values.Sort();
        return values[rank];
    }

    public static T Median<T>(ReadOnlySpan<T> values)
        where T : INumber<T> => At<T>(values.ToArray(), values.Length / 2);

    /// <summary>The upper median of a few values, without those that are NaN. It is NaN if there are none.</summary>
    public static double MedianOfPresent(ReadOnlySpan<double> values) =>
        values.Length <= 7 ? MedianOfSeven(values) : MedianOfMore(values);

    // The four smallest are kept in order, with no branch on the values.
    private static double MedianOfSeven(ReadOnlySpan<double> values)
    {
        double first = double.PositiveInfinity, second = first, third = first, fourth = first;
        var count = 0;
        foreach (var value in values)
        {
            if (!double.IsNaN(value))
            {
                fourth = double.MinNative(fourth, double.MaxNative(third, value));
                third = double.MinNative(third, double.MaxNative(second, value));
                second = double.MinNative(second, double.MaxNative(first, value));
                first = double.MinNative(first, value);
                count++;
            }
        }

        return count >= 6 ? fourth : count >= 4 ? third : count >= 2 ? second : count == 1 ? first : double.NaN;
    }

    private static double MedianOfMore(ReadOnlySpan<double> values)
    {
        Span<double> present = stackalloc double[values.Length];
        var count = 0;
        foreach (var value in values)
        {
            present[count] = value;
            count += double.IsNaN(value) ? 0 : 1;
        }

        return count > 0 ? At(present[..count], count / 2) : double.NaN;
    }

    // It swaps at every step, because a branch on random data costs more.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int MoveToFront<T>(Span<T> values, T pivot, bool orEqual)
        where T : INumber<T>
    {
        var front = 0;
        for (var index = 0; index < values.Length; index++)
        {
            var value = values[index];
            values[index] = values[front];
            values[front] = value;
            front += (orEqual ? value <= pivot : value < pivot) ? 1 : 0;
        }

        return front;
    }
}
