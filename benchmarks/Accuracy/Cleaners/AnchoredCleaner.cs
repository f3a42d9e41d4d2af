using WfStream.Solvers.Anchored;

namespace WfStream.Accuracy.Cleaners;

/// <summary>The filter behind <c>--alpha auto</c>.</summary>
internal sealed class AnchoredCleaner(AnchoredOptions options) : ICleaner
{
    private AnchoredFilter? filter;

    public Call[] Clean(double[][] window)
    {
        filter ??= new AnchoredFilter(window[0].Length, options);
        var rows = new double[window.Length * filter.Fields];
        for (var row = 0; row < window.Length; row++)
        {
            window[row].CopyTo(rows, row * filter.Fields);
        }

        var judgement = filter.Clean(rows);
        return [.. window.Select((_, row) =>
            new Call(judgement.IsRejected(row), judgement.Blame(row) is [var first, ..] ? first.Field : null, judgement.RegimeChange?.Row == row))];
    }
}
