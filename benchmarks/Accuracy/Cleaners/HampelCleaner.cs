namespace WfStream.Accuracy.Cleaners;

/// <summary>
/// A peer: Hampel's filter. It rejects a record with any field more than six robust deviations from the median of the
/// 31 records around it. A window is mirrored at its ends.
/// </summary>
internal sealed class HampelCleaner : ICleaner
{
    private const int Reach = 15;

    public Call[] Clean(double[][] window)
    {
        var calls = new Call[window.Length];
        for (var field = 0; field < window[0].Length; field++)
        {
            var values = Array.ConvertAll(window, row => row[field]);
            double[] residuals = [.. values.Zip(RunningMedian(values), (value, median) => Math.Abs(value - median))];
            var usual = RunningMedian(residuals);
            for (var row = 0; row < window.Length; row++)
            {
                if (usual[row] > 0 && residuals[row] > 6 * 1.4826 * usual[row])
                {
                    calls[row] = new Call(IsRejected: true, field);
                }
            }
        }

        return calls;
    }

    private static double[] RunningMedian(double[] values)
    {
        var medians = new double[values.Length];
        List<double> around = [.. Enumerable.Range(-Reach, (2 * Reach) + 1).Select(Mirrored).Order()];
        for (var row = 0; row < values.Length; row++)
        {
            medians[row] = around[Reach];
            around.RemoveAt(around.BinarySearch(Mirrored(row - Reach)));
            var entering = Mirrored(row + Reach + 1);
            var place = around.BinarySearch(entering);
            around.Insert(place < 0 ? ~place : place, entering);
        }

        return medians;

        double Mirrored(int row)
        {
            var place = (row < 0 ? ~row : row) % (2 * values.Length);
            return values[Math.Min(place, (2 * values.Length) - 1 - place)];
        }
    }
}
