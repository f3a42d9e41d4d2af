using System.Numerics.Tensors;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Modelling;

/// <summary>How a baseline's own rows measure as if they were new, which gives the checks of whole records their limits.</summary>
internal sealed class Calibration : IDisposable
{
    // In deviations: the least edge of a field's tail, and the margin of its cuts.
    private const float LeastEdge = 2.5f;
    private const float FieldMargin = 0.3f;
    private const float WholeRowMargin = 0.02f;

    private readonly NeighbourSearch search;
    private readonly float[] edges;

    /// <param name="rows">The baseline.</param>
    /// <param name="cloud">The same, whitened. It is used up.</param>
    /// <param name="hasRelations">Whether the whitening has fitted relations between the fields.</param>
    /// <param name="threads">The most threads to use.</param>
    public Calibration(IRows rows, Cloud cloud, bool hasRelations, int threads)
    {
        (Records, Values) = (RecordKeys.CommonnessOf(rows), new Commonness[rows.Fields]);
        Cores.ForEach(rows.Fields, rows.Count, threads, field => Values[field] = Commonness.OfField(rows, field));

        using var near = new Neighbourhood(rows.Count);
        search = new NeighbourSearch(cloud.Points, near, threads);
        (Spacing, Popularity) = (new float[rows.Count], new float[rows.Count]);
        MeasureAsNew(cloud, near, hasRelations);
        TypicalSpacing = Math.Max(0.01f, TensorPrimitives.Sum<float>(Spacing) / rows.Count);
        Tails = new Tail[cloud.Views];
        FitTails(cloud, Cloud.WholeRowViews, cloud.Views, FieldMargin, threads);
        edges = Array.ConvertAll(Tails[Cloud.WholeRowViews..], tail => Math.Max(LeastEdge, tail.Edge));
        ViewWholeRows(cloud, near, Spacing);
        FitTails(cloud, 0, Cloud.WholeRowViews, WholeRowMargin, threads);
    }

    /// <summary>How often each whole record occurs.</summary>
    public Commonness Records { get; }

    /// <summary>How often each value of each field occurs.</summary>
    public Commonness[] Values { get; }

    /// <summary>Each baseline row's mean distance to its nearest neighbours.</summary>
    public float[] Spacing { get; }

    public float TypicalSpacing { get; }

    /// <summary>How many other rows of the baseline each is nearest to, smoothed.</summary>
    public float[] Popularity { get; }

    /// <summary>One for each view of a <see cref="Cloud"/>.</summary>
    public Tail[] Tails { get; }

    /// <summary>Sets the views of the whole row for new, whitened rows.</summary>
    public void Measure(Cloud cloud)
    {
        using var near = new Neighbourhood(cloud.Count);
        search.Find(cloud.Points, near);
        ViewWholeRows(cloud, near, null);
    }

    /// <summary>A scaled value or a residual over the edge of its field's tail on that side.</summary>
    public float Beyond(int field, bool isResidual, float value) =>
        Math.Abs(value) / edges[Cloud.ViewOf(field, isResidual, value < 0) - Cloud.WholeRowViews];

    public void Dispose() => search.Dispose();

    /// <summary>The whitening was fitted to the baseline's rows, so each seems tamer than a new row would, by its leverage.</summary>
    private void MeasureAsNew(Cloud cloud, Neighbourhood near, bool hasRelations)
    {
        for (var row = 0; row < cloud.Count; row++)
        {
            var leverage = hasRelations ? TensorPrimitives.SumOfSquares(cloud.Points[row]) / cloud.Count : 0;
            var unfitted = 1 - Math.Min(0.5f, leverage);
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
            worst = float.MaxNative(worst, Beyond(field, isResidual: false, scaled[field]));
            worst = float.MaxNative(worst, Beyond(field, isResidual: true, residuals[field]));
        }

        return worst;
    }

    private void FitTails(Cloud cloud, int first, int end, float margin, int threads) =>
        Cores.ForEach(end - first, cloud.Count, threads, index =>
        {
            using var values = new PooledBuffer<float>(cloud.Count);
            cloud.Read(first + index, values.Span);
            Tails[first + index] = new Tail(values.Span, margin);
        });
}
