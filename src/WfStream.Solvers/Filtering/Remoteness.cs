using WfStream.Solvers.Geometry;
using WfStream.Solvers.Numerics;
using WfStream.Solvers.Optimisation;

namespace WfStream.Solvers.Filtering;

/// <summary>
/// How far each record must reach to gather a share of the others. The share is larger than α, so that a crowd cannot
/// vouch for itself. It ranks better than the weights do, which saturate at 0 and at the cap.
/// </summary>
internal sealed class Remoteness(PointSet points, int removed, ulong seed, int threads, CancellationToken cancellation)
{
    // A record counts as at most this many times as tightly packed as the usual one, or every duplicate would be a crowd.
    private const double MostTightness = 2;

    private readonly double share = Math.Clamp(1.5 * removed / (points.Count - removed), 0.03, 0.25);

    /// <summary>The reach among all the records, before any is removed.</summary>
    public double[] FromAll => field ??= NeighbourRadius.Of(points, ReferenceSample.OfAll(points.Count, points.Fields, seed), share, threads, cancellation);

    /// <summary>
    /// The score of <see cref="Scoring.Distance"/> or <see cref="Scoring.Crowding"/>: two parts the reach among the
    /// heaviest records, and one part <see cref="FromAll"/>, which steadies it when the solver cut off one end of good data.
    /// </summary>
    public double[] Scores(double[] weights, Scoring scoring)
    {
        var kept = ReferenceSample.OfKept(Cut.Highest(Array.ConvertAll(weights, weight => -weight), removed), points.Fields, seed);
        using var decorrelated = Decorrelation.Apply(points, kept);
        var space = decorrelated.Length > 0 ? points with { Values = decorrelated.Memory } : points;
        var scores = NeighbourRadius.Of(space, kept, share, threads, cancellation);
        for (var record = 0; record < scores.Length; record++)
        {
            scores[record] = ((2 * scores[record]) + FromAll[record]) / 3;
        }

        if (scoring == Scoring.Crowding)
        {
            WeighByTightness(scores);
        }

        return scores;
    }

    /// <summary>Raises the scores of records whose nearest few are unusually near: a crowd can hide inside the data, where nothing is far.</summary>
    private void WeighByTightness(double[] scores)
    {
        var innerShare = Math.Clamp(0.5 * removed / points.Count, 0.01, 0.1);
        var radii = NeighbourRadius.Of(points, ReferenceSample.OfAll(points.Count, points.Fields, seed), innerShare, threads, cancellation);
        var usual = Quantiles.Of([.. radii.Order()], 0.5);
        for (var record = 0; record < scores.Length; record++)
        {
            var tightness = radii[record] >= usual ? 1 : Math.Min(usual / radii[record], MostTightness);
            scores[record] *= tightness * tightness;
        }
    }
}
