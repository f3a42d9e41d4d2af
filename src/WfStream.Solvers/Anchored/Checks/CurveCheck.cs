using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Views;

namespace WfStream.Solvers.Anchored.Checks;

/// <summary>
/// A faint spike: a value that is off the curve through its neighbours, in a series so smooth that its curve says far
/// more than its steps do, such as a tide.
/// </summary>
internal sealed class CurveCheck : ISeriesCheck
{
    // The series' rare bend must be under this share of its rare step.
    private const double Silky = 0.25;

    // A value is off the curve by this many rare bends, and by this many times as much as its neighbours typically are.
    private const double Height = 2.5;
    private const double LocalHeight = 8;

    private const int Reach = RobustCubic.Reach;

    public string Name => "curve";

    public void Check(SeriesView series)
    {
        var statistics = series.Statistics;
        if (!series.Profile.HasPast || !statistics.IsSmooth || statistics.RareBend > Silky * statistics.RareStep)
        {
            return;
        }

        var limit = Height * statistics.RareBend / Math.Sqrt(series.Sensitivity);
        List<(int Index, Evidence Evidence)> found = [];
        for (var index = SeriesView.First; index < series.Count - 2; index++)
        {
            if (!double.IsNaN(series[index])
                && !IsPlainlyOnCurve(series, index, limit / 4)
                && Examine(series, index, limit) is { } evidence)
            {
                found.Add((index, evidence));
            }
        }

        foreach (var (index, evidence) in found)
        {
            series.Reject(index, evidence);
        }
    }

    private static bool IsPlainlyOnCurve(SeriesView series, int index, double tolerance)
    {
        var curve = ((4 * (series[index - 1] + series[index + 1])) - (series[index - 2] + series[index + 2])) / 6;
        return Math.Abs(series[index] - curve) < tolerance;
    }

    private static Evidence? Examine(SeriesView series, int index, double limit)
    {
        Span<double> around = stackalloc double[(2 * Reach) + 1];
        for (var place = 0; place < around.Length; place++)
        {
            var other = index - Reach + place;
            if (other < series.Count && !double.IsNaN(series[other]) && other > index - Reach && series.FollowsGap(other))
            {
                return null;
            }

            around[place] = other < series.Count && other != index
                ? series.Step(series[index], series[other]) / limit
                : double.NaN;
        }

        // The curve must hold on both sides, or this is a corner and no spike.
        var off = -RobustCubic.Fit(around);
        var typical = Math.Max(TypicalResidual(around[..Reach]), TypicalResidual(around[(Reach + 1)..]));
        var score = Math.Abs(off) / Math.Max(1, LocalHeight * typical);
        if (!(score > 1))
        {
            return null;
        }

        var (distance, rare) = (Evidence.Rough(Math.Abs(off) * limit), Evidence.Rough(series.Statistics.RareBend));
        return new Evidence(score, $"is {Evidence.Exact(series[index])}, which is {distance} off the curve through "
            + $"its neighbours; it is rarely more than {rare} off");
    }

    /// <summary>The lower median of the residuals that there are.</summary>
    private static double TypicalResidual(Span<double> residuals)
    {
        var count = 0;
        foreach (var residual in residuals)
        {
            residuals[count] = Math.Abs(residual);
            count += double.IsNaN(residual) ? 0 : 1;
        }

        return count >= 2 ? Selection.At(residuals[..count], (count - 1) / 2) : double.PositiveInfinity;
    }
}
