using WfStream.Actors.Errors;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Files.Access;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Csv;

namespace WfStream.Connectors.Files.Text;

/// <summary>Works out a table's delimiter, title, header and decimal marks from its head, and refuses to guess.</summary>
internal static class CsvSniffer
{
    private const int RowsForDelimiter = 60;
    private const int RowsForColumns = 1000;

    public static TextLayout Sniff(ReadOnlySpan<byte> head, string name, FileHints hints, RecordLimits limits)
    {
        var start = 0;
        for (var line = 0; line < hints.SkipLines && start < head.Length; line++)
        {
            start += LineSplitter.LineLength(head[start..], isAtEnd: true);
        }

        // Excel's own way of naming the delimiter.
        var declared = head[start..] is [(byte)'s', (byte)'e', (byte)'p', (byte)'=', var mark, (byte)'\r' or (byte)'\n', ..] ? mark : (byte?)null;
        start += declared is null ? 0 : LineSplitter.LineLength(head[start..], isAtEnd: true);

        var table = new CsvTable(head, start, hints.Delimiter ?? declared ?? FindDelimiter(head, start, name, hints), RowsForColumns);
        if (table.Width > limits.MaxFields)
        {
            throw new SettingException($"{name} has {table.Width} columns, which is more than --max-fields ({limits.MaxFields}).");
        }

        var (header, firstRow) = CsvHeader.Find(table, name, hints);
        var rows = table.Body.FindAll(row => row.Start >= firstRow);
        var names = CsvHeader.Names(header, table);
        var kinds = DecimalMarks.Find(rows, names, table.Delimiter, name, hints.DecimalComma);
        var format = new CsvFormat(table.Delimiter, [.. names.Zip(kinds, (column, kind) => new CsvColumn(column, kind))]);
        var splitter = new CsvSplitter(table.Delimiter, header is null ? null : head[header.Start..header.End].TrimEnd("\r\n"u8).ToArray());
        var titleLines = table.Rows.Count(row => row.Start < (header?.Start ?? firstRow));
        return new(Describe(table.Delimiter, kinds.Contains(ValueKind.CommaCell), header is not null, titleLines), firstRow, splitter, format);
    }

    private static byte FindDelimiter(ReadOnlySpan<byte> head, int start, string name, FileHints hints)
    {
        CsvTable? best = null;
        var bestFitness = 0.0;
        foreach (var delimiter in "\t;|, "u8)
        {
            // Spaces also group digits and pad cells, so they are the last resort.
            if (head.Contains(delimiter) && (delimiter != ' ' || best is null) && (delimiter != ',' || hints.DecimalComma != true || head.Contains((byte)'"')))
            {
                var table = new CsvTable(head, start, delimiter, RowsForDelimiter);
                var fitness = table.Fitness();
                var isSplitHeader = delimiter != ' ' || table.Body.Count == table.Rows.Count || table.Width > 2;
                (best, bestFitness) = fitness > bestFitness && isSplitHeader ? (table, fitness) : (best, bestFitness);
            }
        }

        if (best is { Delimiter: (byte)',', Width: 2, Rows: [{ Cells.Count: 1 }, ..] } && best.Body.TrueForAll(row => row.Cells.TrueForAll(CsvTable.IsNumber)))
        {
            throw new SettingException($"{name} may be one column with decimal commas, or two columns under a title. Say which with --decimal comma or --delimiter comma.");
        }

        return best?.Delimiter ?? (hints.DecimalComma == true ? (byte)';' : (byte)',');
    }

    private static string Describe(byte delimiter, bool hasDecimalComma, bool hasHeader, int titleLines)
    {
        string?[] parts =
        [
            (char)delimiter switch { ',' => "CSV", '\t' => "TSV", ' ' => "columns split at spaces", var other => $"CSV split at '{other}'" },
            hasDecimalComma ? "decimal commas" : null,
            hasHeader ? null : "no header",
            titleLines == 0 ? null : titleLines == 1 ? "a title line" : $"{titleLines} title lines",
        ];
        return string.Join(", ", parts.OfType<string>());
    }
}
