namespace WfStream.Accuracy.RealStreams;

/// <summary>How a cleaner did on one stream. A figure that the stream cannot give is NaN.</summary>
/// <param name="Source">The stream's source.</param>
/// <param name="F1">By record.</param>
/// <param name="RunsFound">The share of the runs of bad records that have a rejection.</param>
/// <param name="PercentLost">Of the good records.</param>
internal sealed record StreamScore(string Source, double F1, double RunsFound, double PercentLost)
{
    /// <summary>Bad records that are no further apart than this are one run.</summary>
    private const int WithinRun = 10;

    public static StreamScore Of(LabelledStream stream, bool[] isRejected)
    {
        var (good, lost, bad, caught) = (0, 0, 0, 0);
        var (runs, lastBad) = (new List<bool>(), 0);
        for (var row = 0; row < stream.Rows.Length; row++)
        {
            var rejections = isRejected[row] ? 1 : 0;
            if (stream.Rows[row].IsBad == false)
            {
                (good, lost) = (good + 1, lost + rejections);
            }
            else if (stream.Rows[row].IsBad == true)
            {
                if (bad == 0 || row - lastBad > WithinRun)
                {
                    runs.Add(false);
                }

                runs[^1] |= isRejected[row];
                (bad, caught, lastBad) = (bad + 1, caught + rejections, row);
            }
        }

        var f1 = bad == 0 ? double.NaN : 2.0 * caught / (bad + caught + lost);
        return new StreamScore(stream.Source, f1, (double)runs.Count(isFound => isFound) / runs.Count, 100.0 * lost / good);
    }

    /// <summary>The mean in which each source counts once, however many streams it has.</summary>
    public static double Mean(IEnumerable<StreamScore> scores, Func<StreamScore, double> figure) => scores
        .Where(score => !double.IsNaN(figure(score)))
        .GroupBy(score => score.Source, (_, ofSource) => ofSource.Average(figure))
        .DefaultIfEmpty(double.NaN)
        .Average();
}
