using WfStream.Actors.Errors;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Files.Access;

namespace WfStream.Connectors.Files.Text;

/// <summary>Finds the header of a table, which may stand under a title or be absent.</summary>
internal static class CsvHeader
{
    private const int RowsForTypes = 40;

    /// <summary>The header if there is one, and where the records start.</summary>
    public static (CsvRow? Header, int FirstRow) Find(CsvTable table, string name, FileHints hints)
    {
        if (table.Rows.Count == 0)
        {
            return (null, 0);
        }

        var numeric = Enumerable.Range(0, table.Width).Where(column => HoldsNumbers(table, column)).ToList();
        var index = hints.SkipLines is null ? Math.Max(0, table.Rows.FindIndex(row => !IsTitle(row, table, numeric))) : 0;

        // A title can have as many cells as the table by chance. The header is then the last line of words above the numbers.
        while (hints.SkipLines is null && index + 1 < table.Rows.Count && IsNames(table.Rows[index + 1], table, numeric) && IsProse(table.Rows[index]))
        {
            index++;
        }

        var first = table.Rows[index];
        if (!(hints.HasHeader ?? IsHeader(first, numeric, name)))
        {
            // Names above rows of another width mean a wrong split, not a title.
            if (hints is { HasHeader: null, SkipLines: null } && index > 0 && table.Rows[index - 1] is { Filled: > 1 } above && !IsProse(above) && above.Cells.Exists(CsvTable.IsText))
            {
                throw new SettingException($"{name} has a line of {above.Cells.Count} names above rows of {table.Width} cells. If it is a title, pass over it with --skip-lines; otherwise check --delimiter.");
            }

            return (null, hints.SkipLines is null && !table.Rows[0].Cells.Exists(CsvTable.IsText) ? table.Rows[0].Start : first.Start);
        }

        return (first, table.Rows.ElementAtOrDefault(index + 1) is { } next && IsUnits(next, table, numeric) ? next.End : first.End);
    }

    public static List<string> Names(CsvRow? header, CsvTable table)
    {
        var cells = header?.Cells.ConvertAll(cell => Utf8Text.Decode(cell).Replace("\"\"", "\"").ReplaceLineEndings(" ").Trim()) ?? [];

        // R writes no name above its row names.
        if (header is not null && cells.Count == table.Width - 1 && table.Body.Exists(row => row.Cells[^1].Length > 0))
        {
            cells.Insert(0, "");
        }

        // pandas and R leave the name above their index empty.
        if (cells is ["", _, ..])
        {
            cells[0] = "row_id";
        }

        // A delimiter at the end of each line makes no column.
        var width = header is null ? table.Width : cells.Count;
        while (width > 1 && cells.ElementAtOrDefault(width - 1) is null or "" && table.Body.TrueForAll(row => row.Cells.ElementAtOrDefault(width - 1) is null or []))
        {
            width--;
        }

        List<string> names = [];
        HashSet<string> taken = [];
        for (var column = 0; column < width; column++)
        {
            var given = cells.ElementAtOrDefault(column) is { Length: > 0 } cell ? cell : $"column{column + 1}";
            var unique = given;
            for (var copy = column + 1; !taken.Add(unique); copy++)
            {
                unique = $"{given}_{copy}";
            }

            names.Add(unique);
        }

        return names;
    }

    private static bool HoldsNumbers(CsvTable table, int column)
    {
        var cells = table.Body.Skip(1).TakeLast(RowsForTypes).Select(row => row.Cells[column]).ToList();
        return cells.Count(CsvTable.IsNumber) > cells.Count(CsvTable.IsText) / 2;
    }

    // Spreadsheets pad a title with delimiters to the table's width.
    private static bool IsTitle(CsvRow row, CsvTable table, List<int> numeric) =>
        row.Cells.Count == table.Width
            ? row.Filled * 2 <= table.UsedWidth && !numeric.Exists(column => CsvTable.IsNumber(row.Cells[column])) && row.Cells[0].Length > 0
            : !(Math.Abs(row.Cells.Count - table.Width) == 1 && row.Filled >= Math.Max(2, table.Width - 1) && !row.Cells.Exists(CsvTable.IsNumber) && !IsProse(row));

    // One word over and over is a record of errors.
    private static bool IsNames(CsvRow row, CsvTable table, List<int> numeric) =>
        row.Cells.Count == table.Width && numeric.Count > 0 && numeric.TrueForAll(column => CsvTable.IsText(row.Cells[column]))
        && (numeric.Count == 1 || numeric.DistinctBy(column => Utf8Text.Decode(row.Cells[column])).Count() > 1);

    // A broken first record has no numbers either, but it keeps its text cells, or repeats one error in every column.
    private static bool IsUnits(CsvRow row, CsvTable table, List<int> numeric)
    {
        if (row.Cells.Count != table.Width || numeric.Count == 0 || row.Cells.Exists(CsvTable.IsNumber))
        {
            return false;
        }

        return row.Cells.TrueForAll(cell => cell is [] or [(byte)'(', .., (byte)')'] or [(byte)'[', .., (byte)']'])
            || (Enumerable.Range(0, table.Width).Except(numeric).All(column => !CsvTable.IsText(row.Cells[column]))
                && (numeric.Count < table.Width || row.Cells.Where(CsvTable.IsText).DistinctBy(cell => Utf8Text.Decode(cell)).Count() > 1));
    }

    private static bool IsProse(CsvRow row) =>
        row.Cells[0] is [(byte)'#', ..] or [.., (byte)':'] || row.Cells.Exists(cell => cell.AsSpan().Count((byte)' ') >= 3 || cell.AsSpan().IndexOf(": "u8) >= 0);

    private static bool IsHeader(CsvRow row, List<int> numeric, string name)
    {
        if (!row.Cells.Exists(CsvTable.IsNumber))
        {
            return numeric.Count == 0 || row.Cells.Exists(CsvTable.IsText);
        }

        var above = numeric.Where(column => column < row.Cells.Count).Select(column => row.Cells[column]).ToList();
        var words = above.Count(CsvTable.IsText);
        if (words * 2 > above.Count || CountsUp(above.FindAll(CsvTable.IsNumber)))
        {
            return true;
        }

        return words == 0
            ? false
            : throw new SettingException($"The first row of {name} has both words and numbers above columns of numbers. Say whether it is a header with --header yes or --header no.");
    }

    // pandas numbers unnamed columns from 0, and a wide table may have a column for each year.
    private static bool CountsUp(List<byte[]> cells)
    {
        var numbers = cells.ConvertAll(cell => int.TryParse(cell, out var number) ? number : -1);
        return numbers is [0 or (> 1800 and < 2200), _, _, ..] && numbers.SequenceEqual(Enumerable.Range(numbers[0], numbers.Count));
    }
}
