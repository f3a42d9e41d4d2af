using System.Numerics.Tensors;
using WfStream.Solvers.Geometry;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Modelling;

/// <summary>All that is fitted to a baseline: how to measure a row, and how its own rows measure as if they were new.</summary>
internal sealed class BaselineModel : IDisposable
{
    // In deviations: the least edge of a field's tail, and the margin of its cuts.
    private const float LeastEdge = 2.5f;
    private const float FieldMargin = 0.3f;
    private const float WholeRowMargin = 0.02f;
    private const int GrownRows = 750;

    private readonly Whitening whitening;
    private readonly NeighbourSearch search;
    private readonly PooledBuffer<float> points;
    private readonly float[] edges;
    private readonly int threads;

    public BaselineModel(IRows rows, AnchoredOptions options)
    {
        Count = rows.Count;
        (threads, Scales) = (options.Threads, new FieldScale[rows.Fields]);
        Cores.ForEach(rows.Fields, Count, threads, field => Scales[field] = new FieldScale(rows, field, !options.Freeze));
        Records = RecordKeys.CommonnessOf(rows);

        using var cloud = Scale(rows);
        whitening = new Whitening(cloud.Scaled, rows.Fields, !options.Without.Contains(Whitening.Name));
        whitening.Apply(cloud);
        points = new PooledBuffer<float>(cloud.Whitened.Length);
        cloud.Whitened.CopyTo(points.Span);
        Gauge = new Gauge(Points, options.Seed);
        Dispersion = Gauge.DispersionWithin(Points);

        using var near = new Neighbourhood(Count);
        search = new NeighbourSearch(Points, near, threads);
        (Spacing, Popularity) = (new float[Count], new float[Count]);
        MeasureAsNew(cloud, near);
        TypicalSpacing = Math.Max(0.01f, Spacing.Average());
        Tails = new Tail[cloud.Views];
        FitTails(cloud, Cloud.WholeRowViews, cloud.Views, FieldMargin);
        edges = [.. Tails.Skip(Cloud.WholeRowViews).Select(tail => Math.Max(LeastEdge, tail.Edge))];
        ViewWholeRows(cloud, near, Spacing);
        FitTails(cloud, 0, Cloud.WholeRowViews, WholeRowMargin);
    }

    public int Count { get; }

    public FieldScale[] Scales { get; }

    /// <summary>How often each whole record occurs.</summary>
    public Commonness Records { get; }

    public PointSet Points => new(points.Memory, Scales.Length);

    /// <summary>Each baseline row's mean distance to its nearest neighbours.</summary>
    public float[] Spacing { get; }

    public float TypicalSpacing { get; }

    /// <summary>How many other rows of the baseline each is nearest to, smoothed.</summary>
    public float[] Popularity { get; }

    /// <summary>One for each view of a <see cref="Cloud"/>.</summary>
    public Tail[] Tails { get; }

    public Gauge Gauge { get; }

    /// <summary>The dispersion among the baseline's own rows.</summary>
    public float Dispersion { get; }

    /// <summary>Whether it has so few rows that it may have missed a whole tail.</summary>
    public bool IsYoung => Count < GrownRows;

    /// <summary>Whether any field drifts steadily.</summary>
    public bool HasTrend => Array.Exists(Scales, scale => scale.Slope != 0);

    /// <summary>About how much memory a model holds.</summary>
    public static long Bytes(int rows, int fields) =>
        rows == 0 ? 0 : (rows * (16L + (12 * fields))) + (fields * (1200L + (12 * Math.Min(fields, Whitening.MostFields)))) + 3000;

    /// <summary>Scales and whitens new rows, and leaves their views of the whole row unset. The caller disposes the cloud.</summary>
    public Cloud Whiten(IRows rows)
    {
        var cloud = Scale(rows);
        whitening.Apply(cloud);
        return cloud;
    }

    /// <summary>Measures new rows. The caller disposes the cloud.</summary>
    public Cloud Measure(IRows rows)
    {
        var cloud = Whiten(rows);
        using var near = new Neighbourhood(cloud.Count);
        search.Find(cloud.Points, near);
        ViewWholeRows(cloud, near, null);
        return cloud;
    }

    /// <summary>A scaled value or a residual over the edge of its field's tail on that side.</summary>
    public float Beyond(int field, bool isResidual, float value) =>
        Math.Abs(value) / edges[Cloud.ViewOf(field, isResidual, value < 0) - Cloud.WholeRowViews];

    public void Dispose()
    {
        search.Dispose();
        points.Dispose();
    }

    private Cloud Scale(IRows rows)
    {
        var cloud = new Cloud(rows.Count, rows.Fields);
        var scaled = cloud.Scaled;
        for (var row = 0; row < cloud.Count; row++)
        {
            var values = rows[row];
            var position = rows.Position(row);
            for (var field = 0; field < values.Length; field++)
            {
                scaled[(row * values.Length) + field] = Scales[field].Scale(values[field], position);
            }
        }

        return cloud;
    }

    /// <summary>The whitening was fitted to the baseline's rows, so each seems tamer than a new row would, by its leverage.</summary>
    private void MeasureAsNew(Cloud cloud, Neighbourhood near)
    {
        for (var row = 0; row < Count; row++)
        {
            var unfitted = 1 - (whitening.HasRelations ? Math.Min(0.5f, TensorPrimitives.SumOfSquares(Points[row]) / Count) : 0);
            var residuals = cloud.Residuals.Slice(row * cloud.Fields, cloud.Fields);
            TensorPrimitives.Divide(residuals, unfitted, residuals);
            Spacing[row] = near.MeanDistance(row) / MathF.Sqrt(unfitted);
            foreach (var neighbour in near.Of(row))
            {
                Popularity[neighbour] += 1f / Neighbourhood.Size;
            }
        }
    }

    private void ViewWholeRows(Cloud cloud, Neighbourhood near, float[]? distances)
    {
        for (var row = 0; row < cloud.Count; row++)
        {
            var spacing = 0f;
            foreach (var neighbour in near.Of(row))
            {
                spacing += Spacing[neighbour] / Neighbourhood.Size;
            }

            cloud.Nearest[row] = near.Of(row)[0];
            cloud.Distance[row] = distances?[row] ?? near.MeanDistance(row);
            cloud.Isolation[row] = cloud.Distance[row] / (spacing + (TypicalSpacing / 2));
            cloud.Extremity[row] = ExtremityOf(cloud, row);
        }
    }

    private float ExtremityOf(Cloud cloud, int row)
    {
        var scaled = cloud.Scaled.Slice(row * cloud.Fields, cloud.Fields);
        var residuals = cloud.Residuals.Slice(row * cloud.Fields, cloud.Fields);
        var worst = 0f;
        for (var field = 0; field < scaled.Length; field++)
        {
            worst = float.MaxNative(worst, float.MaxNative(Beyond(field, false, scaled[field]), Beyond(field, true, residuals[field])));
        }

        return worst;
    }

    private void FitTails(Cloud cloud, int first, int end, float margin) => Cores.ForEach(end - first, Count, threads, index =>
    {
        using var values = new PooledBuffer<float>(Count);
        cloud.Read(first + index, values.Span);
        Tails[first + index] = new Tail(values.Span, margin);
    });
}
