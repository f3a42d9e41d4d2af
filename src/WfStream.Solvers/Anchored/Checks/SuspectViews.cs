using System.Numerics.Tensors;
using WfStream.Solvers.Anchored.Views;
using WfStream.Solvers.Geometry;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Checks;

/// <summary>
/// Views that are made from a set of suspects, for the window's rows and for the baseline's. No suspect counts as
/// evidence for itself.
/// </summary>
internal static class SuspectViews
{
    /// <summary>How many of the nearest suspects a row is compared with.</summary>
    public const int Kin = 3;

    /// <summary>How far each row lies in the direction of the suspects' mean. In whitened space that is Fisher's discriminant.</summary>
    public static void Along(RecordView records, int[] suspects, Span<float> window, Span<float> baseline)
    {
        var points = records.Cloud.Points;
        var sum = new float[points.Fields];
        foreach (var row in suspects)
        {
            TensorPrimitives.Add(sum, points[row], sum);
        }

        var length = Math.Max(1e-6f, TensorPrimitives.Norm(sum));
        Project(records.Model.Points, sum, length, baseline);
        Project(points, sum, length, window);
        foreach (var row in suspects)
        {
            window[row] -= TensorPrimitives.SumOfSquares(points[row]) / length;
        }
    }

    /// <summary>How many times nearer each row is to the suspects than to the baseline.</summary>
    public static void Near(RecordView records, int[] suspects, Span<float> window, Span<float> baseline)
    {
        using var buffer = new PooledBuffer<float>(suspects.Length * records.Cloud.Fields);
        var points = records.Cloud.Points.Pick(suspects, buffer);
        Compare(points, records.Model.Points, records.Model.Calibration.Spacing, [], baseline);
        Compare(points, records.Cloud.Points, records.Cloud.Distance, suspects, window);
    }

    private static void Project(PointSet points, float[] direction, float length, Span<float> view)
    {
        for (var row = 0; row < view.Length; row++)
        {
            view[row] = TensorPrimitives.Dot(points[row], direction) / length;
        }
    }

    private static void Compare(
        PointSet suspects, PointSet points, ReadOnlySpan<float> toBaseline, int[] ownRows, Span<float> view)
    {
        const float Tie = 0.01f;
        var k = Kin + 1;
        using var distances = new PooledBuffer<float>(view.Length * k);
        NearestOfFew.Search(suspects, points, k, distances.Span, positions: []);
        foreach (var row in ownRows)
        {
            distances.Span[row * k] = distances.Span[(row * k) + Kin];
        }

        for (var row = 0; row < view.Length; row++)
        {
            view[row] = (toBaseline[row] + Tie) / ((TensorPrimitives.Sum(distances.Span.Slice(row * k, Kin)) / Kin) + Tie);
        }
    }
}
