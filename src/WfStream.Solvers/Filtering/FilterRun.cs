using WfStream.Solvers.Geometry;
using WfStream.Solvers.Numerics;
using WfStream.Solvers.Optimisation;
using WfStream.Solvers.Slicing;
using WfStream.Solvers.Transport;

namespace WfStream.Solvers.Filtering;

/// <summary>One window's filtering, as solves that the library or the coordinator drives: scale, weigh, score and cut.</summary>
internal sealed class FilterRun
{
    private readonly ReadOnlyMemory<double> rows;
    private readonly int fields;
    private readonly int count;
    private readonly FilterOptions options;
    private readonly CancellationToken cancellation;
    private FilterResult? result;
    private UsualRanges? usualRanges;

    /// <param name="values">The rows, as [row][field], which must not change while the run is in use. NaN is missing.</param>
    /// <param name="fields">How many fields a row has, at least 1.</param>
    /// <param name="options">The settings.</param>
    /// <param name="cancellation">Stops the work that happens between solves, which is all of it for the Sinkhorn solvers.</param>
    public FilterRun(ReadOnlyMemory<double> values, int fields, FilterOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentOutOfRangeException.ThrowIfLessThan(fields, 1);
        if (values.Length % fields != 0)
        {
            throw new ArgumentException($"{values.Length} values are not a whole number of rows of {fields} fields.", nameof(values));
        }

        options.Validate();
        (rows, this.fields, count, this.options, this.cancellation) = (values, fields, values.Length / fields, options, cancellation);
    }

    public FilterResult Result => result ?? throw new InvalidOperationException("The run's solves have not all been driven.");

    /// <summary>Finish each solve before asking for the next. After a failure, enumerate again to start afresh.</summary>
    public IEnumerable<SlicedSolve> Solves()
    {
        if (count < 2)
        {
            result = new FilterResult(new bool[count], new double[count], [.. Enumerable.Repeat(1.0, count)], null, new(true, 0, 0, 0, 0));
            yield break;
        }

        using var scaled = new PooledBuffer<float>(rows.Length);
        FieldScaler.Scale(rows.Span, fields, options.ScalingOf(fields), scaled.Span);
        var points = new PointSet(scaled.Memory, fields);
        var most = Cut.Count(options.AdaptiveAlpha ? options.MaxAlpha : options.Alpha, count);
        if (options.Solver == Solver.Marginal)
        {
            result = Screen(points, most);
            yield break;
        }

        // The penalty form adapts α as it goes. Projected weights saturate, so their gap only ever confirms the α
        // they were given: a first solve at the most allowed finds a core, and the gap is in the distances from it.
        var removed = most;
        if (options is { AdaptiveAlpha: true, Constraint: Constraint.Projection })
        {
            var survey = new Weighing(points, most, options, cancellation);
            foreach (var solve in survey.Solves())
            {
                yield return solve;
            }

            removed = Cut.AtLargestScoreGap(survey.Scores(Scoring.Distance), most);
        }

        var weighing = new Weighing(points, removed, options, cancellation);
        foreach (var solve in weighing.Solves())
        {
            yield return solve;
        }

        var (restarts, scores) = (weighing.Restarts, weighing.Scores(options.ScoreKind));
        if (options is { AdaptiveAlpha: true, Constraint: Constraint.Penalty })
        {
            removed = options.ScoreKind == Scoring.Weight ? Cut.AtLargestGap([.. restarts.Weights().Order()], most) : Cut.AtLargestScoreGap(scores, most);
        }

        result = new FilterResult(Cut.Highest(scores, removed), scores, restarts.Weights(), restarts.Distance, restarts.Convergence);
    }

    /// <summary>The fields most to blame for a row, the most guilty first. The kept rows are summarised on the first call.</summary>
    public FieldDeviation[] Blame(int row, int most = 3) =>
        (usualRanges ??= new UsualRanges(rows.Span, fields, Result.Rejected)).Blame(rows.Span.Slice(row * fields, fields), most);

    private FilterResult Screen(PointSet points, int most)
    {
        var (scores, convergence) = LeaveOneOut.Score(points, options, cancellation);
        var removed = options.AdaptiveAlpha ? Cut.AtLargestScoreGap(scores, most) : most;
        var rejected = Cut.Highest(scores, removed);
        var weights = Array.ConvertAll(rejected, isRejected => isRejected ? 0 : 1.0 / (count - removed));
        return new FilterResult(rejected, scores, weights, null, convergence);
    }
}
