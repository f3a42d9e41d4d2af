using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Views;
using WfStream.Solvers.Slicing;

namespace WfStream.Solvers.Anchored.Checks;

/// <summary>
/// A record that is far from every record of the baseline, or has a field that its other fields do not explain.
/// </summary>
internal sealed class DistanceCheck : IRecordCheck
{
    // The limit of each measure of a Cloud is this many times the 99.5th percentile of the baseline's own rows.
    private const float DistanceMargin = 2;
    private const float IsolationMargin = 2.6f;
    private const float ExtremityMargin = 1.7f;

    // In deviations: a row this near to its neighbours is never far from them.
    private const float LeastDistance = 1.5f;

    // A baseline of this many rows doubles the limits, as it knows little of its tails.
    private const double FewRows = 40;

    // A baseline that never learned what it rejects would lose its tails, and reject ever more. So while far rows are
    // as few as chance makes them, it learns those that are not far beyond the limit.
    private const float MildScore = 2;
    private const double FewShare = 0.015;

    public string Name => "distance";

    public IEnumerable<SlicedSolve> Check(RecordView records)
    {
        var scores = Score(records.Model, records.Cloud, records.Options.Sensitivity);
        var areFew = scores.Count(score => score > 1) <= Math.Max(1, FewShare * scores.Length);
        for (var row = 0; row < scores.Length; row++)
        {
            records.Scores[row] = Math.Max(records.Scores[row], scores[row]);
            if (scores[row] > 1)
            {
                var status = areFew && scores[row] < MildScore ? RowStatus.Trusted : RowStatus.Suspect;
                records.Reject(
                    row, new RecordFinding(new Evidence(scores[row], "puts the record far from all usual ones"), status));
            }
        }

        return [];
    }

    /// <summary>Each row's worst measure over its limit.</summary>
    public static float[] Score(BaselineModel model, Cloud cloud, double sensitivity)
    {
        var tails = model.Calibration.Tails;
        var leeway = (float)((1 + (FewRows / model.Count)) / Math.Sqrt(sensitivity));
        var distanceLimit = leeway * Math.Max(LeastDistance, DistanceMargin * tails[0].Edge);
        var isolationLimit = leeway * IsolationMargin * Math.Max(1, tails[1].Edge);
        var extremityLimit = leeway * ExtremityMargin * Math.Max(1.2f, tails[2].Edge);
        var scores = new float[cloud.Count];
        for (var row = 0; row < scores.Length; row++)
        {
            var isolation = Math.Min(cloud.Isolation[row] / isolationLimit, cloud.Distance[row] / (leeway * LeastDistance));
            scores[row] =
                Math.Max(Math.Max(cloud.Distance[row] / distanceLimit, isolation), cloud.Extremity[row] / extremityLimit);
        }

        return scores;
    }
}
