using WfStream.Accuracy.Cleaners;

namespace WfStream.Accuracy.RealStreams;

/// <summary>
/// A peer, which is given every numeric column and knows nothing of devices. An empty cell repeats the value before it.
/// </summary>
internal sealed class PeerContender(CleanerKind kind, int window, int seed) : IContender
{
    public string Name => kind.ToString().ToLowerInvariant();

    public Task<bool[]> CleanAsync(LabelledStream stream)
    {
        var columns = stream.Columns.Select((_, column) => Numbers(stream.Rows, column)).OfType<double[]>().ToArray();
        if (columns is [])
        {
            return Task.FromResult(new bool[stream.Rows.Length]);
        }

        var records = stream.Rows.Select((_, row) => Array.ConvertAll(columns, column => column[row]));
        return Task.FromResult(
            records.Chunk(window).SelectMany(Peers.Create(kind, seed).Clean).Select(call => call.IsRejected).ToArray());
    }

    /// <summary>Null if the column holds text, or no number at all.</summary>
    private static double[]? Numbers(Row[] rows, int column)
    {
        var values = new double[rows.Length];
        for (var row = 0; row < rows.Length; row++)
        {
            values[row] = rows[row].Number(column);
            if (double.IsNaN(values[row]) && rows[row].Cells[column] is not ("" or "NA" or "NaN" or "nan" or "null"))
            {
                return null;
            }
        }

        var latest = values.FirstOrDefault(double.IsFinite, double.NaN);
        return double.IsNaN(latest) ? null : Array.ConvertAll(values, value => latest = double.IsNaN(value) ? latest : value);
    }
}
