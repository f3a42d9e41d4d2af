using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace WfStream.Accuracy.RealStreams;

/// <summary>A record of a CSV file. Its cells are as they were written, with their quotes.</summary>
/// <param name="Cells">One for each column.</param>
/// <param name="IsBad">The right verdict, or null where either is right.</param>
internal readonly record struct Row(string[] Cells, bool? IsBad)
{
    /// <summary>NaN unless the cell holds a finite number.</summary>
    public double Number(int column) =>
        double.TryParse(Cells[column], NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : double.NaN;
}

/// <summary>A stream in its own order, with the right verdicts. A cleaner is given all of it but those.</summary>
/// <param name="Source">What it is averaged within: who published it, or the fault that was written into it.</param>
/// <param name="Name">What the results call it.</param>
/// <param name="Columns">The header.</param>
/// <param name="Rows">The records.</param>
internal sealed record LabelledStream(string Source, string Name, string[] Columns, Row[] Rows)
{
    public const string Extension = ".csv.gz";

    /// <summary>Reads SOURCE_NAME.csv.gz, whose last column is <c>bad</c>: 1, 0 or empty.</summary>
    public static LabelledStream Read(string path)
    {
        using var reader = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        if (Records(reader.ReadToEnd()) is not [[.. var columns, "bad"], _, ..] records)
        {
            throw new InvalidDataException($"{path} needs a header whose last column is bad, and at least one record.");
        }

        var name = Path.GetFileName(path)[..^Extension.Length];
        return new LabelledStream(name.Split('_')[0], name, columns, [.. records.Skip(1).Select(RowOf)]);

        Row RowOf(string[] cells, int index) => cells.Length == columns.Length + 1 && cells[^1] is "1" or "0" or ""
            ? new Row(cells[..^1], cells[^1] is "" ? null : cells[^1] is "1")
            : throw new InvalidDataException(
                $"Record {index + 1} of {path} needs {columns.Length + 1} cells, the last of them 1, 0 or empty.");
    }

    public int ColumnOf(string name) => Array.IndexOf(Columns, name) is >= 0 and var column
        ? column
        : throw new InvalidDataException($"{Name} has no column {name}.");

    /// <summary>The file that a user would have.</summary>
    public byte[] ToCsv()
    {
        var text = new StringBuilder().AppendJoin(',', Columns).Append('\n');
        foreach (var row in Rows)
        {
            text.AppendJoin(',', row.Cells).Append('\n');
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }

    private static List<string[]> Records(string text)
    {
        text = text.ReplaceLineEndings("\n").TrimEnd('\n') + "\n";
        var (records, cells) = (new List<string[]>(), new List<string>());
        var (start, isQuoted) = (0, false);
        for (var at = 0; at < text.Length; at++)
        {
            isQuoted ^= text[at] == '"';
            if (!isQuoted && text[at] is ',' or '\n')
            {
                cells.Add(text[start..at]);
                start = at + 1;
                if (text[at] == '\n')
                {
                    records.Add([.. cells]);
                    cells.Clear();
                }
            }
        }

        return records;
    }
}
