using WfStream.Solvers.Geometry;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Modelling;

/// <summary>All that is fitted to a baseline. Its rows must stay as they are for as long as it is used.</summary>
internal sealed class BaselineModel : IDisposable
{
    private const int GrownRows = 750;

    private readonly IRows baseline;
    private readonly int threads;
    private readonly Whitening whitening;
    private readonly PooledBuffer<float> points;
    private Calibration? calibration;

    public BaselineModel(IRows rows, AnchoredOptions options)
    {
        (baseline, threads, Scales) = (rows, options.Threads, new FieldScale[rows.Fields]);
        Cores.ForEach(rows.Fields, Count, threads, field => Scales[field] = new FieldScale(rows, field, !options.Freeze));

        using var cloud = Scale(rows);
        whitening = new Whitening(cloud.Scaled, rows.Fields, !options.Without.Contains(Whitening.Name));
        whitening.Apply(cloud);
        points = new PooledBuffer<float>(cloud.Whitened.Length);
        cloud.Whitened.CopyTo(points.Span);
        Gauge = new Gauge(Points, options.Seed);
        Dispersion = Gauge.DispersionWithin(Points);
    }

    public int Count => baseline.Count;

    public FieldScale[] Scales { get; }

    public PointSet Points => new(points.Memory, Scales.Length);

    /// <summary>It is most of a fit's cost, and a stream that is too restless for the checks never asks for it.</summary>
    public Calibration Calibration => calibration ??= Calibrate();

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
        Calibration.Measure(cloud);
        return cloud;
    }

    public void Dispose()
    {
        calibration?.Dispose();
        points.Dispose();
    }

    private Calibration Calibrate()
    {
        using var cloud = Whiten(baseline);
        return new Calibration(baseline, cloud, whitening.HasRelations, threads);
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
}
