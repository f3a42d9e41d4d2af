using System.Globalization;
using WfStream.Accuracy.Streams;

namespace WfStream.Accuracy.RealStreams;

/// <summary>A copy of a real stream that one kind of change is written into. Rows are given by their places.</summary>
internal sealed class StreamEditor(LabelledStream stream, Roles roles, Random random)
{
    /// <summary>No change starts before this row, so that every cleaner has a past to learn from.</summary>
    public const int Untouched = 3000;

    /// <summary>Each episode lies in a stretch of its own, and starts at least this long before the stretch ends.</summary>
    private const int Room = 2000;

    private static readonly int[] Lengths = [60, 400, 1500];

    private readonly int? device = roles.Device is null ? null : stream.ColumnOf(roles.Device);

    public Roles Roles => roles;

    public Random Random => random;

    public Row[] Rows { get; set; } = [.. stream.Rows];

    /// <summary>
    /// The rows of three episodes, a short, a middling and a long one, in any order and anywhere in their windows.
    /// </summary>
    public int[][] Episodes()
    {
        var stretch = (Rows.Length - Untouched) / Lengths.Length;
        if (stretch <= Room)
        {
            throw new InvalidDataException(
                $"{stream.Name} needs {Untouched + ((Room + 1) * Lengths.Length)} records to hold episodes.");
        }

        return [.. random.Some(Lengths, Lengths.Length).Select((length, place) =>
            Enumerable.Range(Untouched + (place * stretch) + random.Next(stretch - Room), length).ToArray())];
    }

    public int[] From(int first) => [.. Enumerable.Range(first, Rows.Length - first)];

    public int[] Share(int[] rows, double share) => Array.FindAll(rows, _ => random.NextDouble() < share);

    public string DeviceOf(int row) => device is { } column ? Rows[row].Cells[column] : "";

    public int[] OfOneDevice(int[] rows)
    {
        var chosen = DeviceOf(random.One(rows));
        return Array.FindAll(rows, row => DeviceOf(row) == chosen);
    }

    public string Cell(int row, string column) => Rows[row].Cells[stream.ColumnOf(column)];

    /// <summary>The column's values, with NaN in each row that is not known to be good.</summary>
    public double[] GoodValues(string column)
    {
        var index = stream.ColumnOf(column);
        return Array.ConvertAll(Rows, row => row.IsBad == false ? row.Number(index) : double.NaN);
    }

    /// <summary>A measure of each device's values in their order, by device.</summary>
    public Dictionary<string, double> ByDevice(double[] values, Func<double[], double> measure) =>
        From(0).GroupBy(DeviceOf, row => values[row]).ToDictionary(series => series.Key, series => measure([.. series]));

    /// <summary>Writes numbers to ten digits. A row whose number is NaN stays as it is, and is no longer scored.</summary>
    public void Write(int[] rows, string column, Func<int, double> number, bool isBad = true) => Write(
        rows,
        column,
        row => number(row) is var value && double.IsNaN(value)
            ? Cell(row, column)
            : value.ToString("G10", CultureInfo.InvariantCulture),
        isBad);

    /// <summary>
    /// Sets cells and labels their rows. A row that does not change is no longer scored, and an unscored row stays so.
    /// </summary>
    public void Write(int[] rows, string column, Func<int, string> text, bool isBad = true)
    {
        var index = stream.ColumnOf(column);
        foreach (var row in rows)
        {
            var (before, after) = (Rows[row], new Row([.. Rows[row].Cells], IsBad: null));
            after.Cells[index] = text(row);
            var isSame = after.Cells[index] == before.Cells[index] || after.Number(index) == before.Number(index);
            Rows[row] = isSame || before.IsBad is null ? after : after with { IsBad = isBad };
        }
    }
}
