using WfStream.Actors.Errors;
using WfStream.Connectors.Fields;

namespace WfStream.Connectors.Files.Text;

/// <summary>Decides whether 1,234 is about one or about a thousand, from the cells that can be read only one way.</summary>
internal static class DecimalMarks
{
    private const int EnoughEvidence = 20;

    public static List<ValueKind> Find(List<CsvRow> rows, List<string> columns, byte delimiter, string name, bool? decimalComma)
    {
        if (decimalComma is { } given)
        {
            return columns.ConvertAll(_ => KindOf(given));
        }

        var evidence = columns.Select((_, column) => new Evidence(rows, column)).ToList();
        int points = evidence.Sum(column => column.Points), commas = evidence.Sum(column => column.Commas);
        return [.. evidence.Select((column, index) => column switch
        {
            _ when column.Points + column.Commas > 0 => KindOf(column.Commas > column.Points),
            _ when (points == 0) != (commas == 0) => KindOf(commas > 0),
            { Ambiguous: null } => ValueKind.Cell,

            // Where a point groups thousands, a semicolon separates cells.
            _ when delimiter != ';' && column.Ambiguous.Contains((byte)'.') => ValueKind.PointCell,
            { GroupsThousands: true } => KindOf(column.Ambiguous.Contains((byte)'.')),
            _ => throw new SettingException(
                $"In {name}, {Utf8Text.Decode(column.Ambiguous)} in column {columns[index]} may have decimals or thousands. Name the decimal mark with --decimal point or --decimal comma."),
        })];
    }

    private static ValueKind KindOf(bool decimalComma) => decimalComma ? ValueKind.CommaCell : ValueKind.PointCell;

    private sealed class Evidence
    {
        private int ambiguous;
        private int hundreds;

        public Evidence(List<CsvRow> rows, int column)
        {
            for (var i = 0; i < rows.Count && Points + Commas < EnoughEvidence; i++)
            {
                Weigh(rows[i].Cells.ElementAtOrDefault(column) ?? []);
            }
        }

        public int Points { get; private set; }

        public int Commas { get; private set; }

        /// <summary>A cell that can be read both ways.</summary>
        public byte[]? Ambiguous { get; private set; }

        // A writer that leaves 987 bare would write 987.5 too. Always three digits after the mark then means thousands.
        // An error code such as 999 among three-decimal readings looks the same, so this is the last evidence to be heard.
        public bool GroupsThousands => ambiguous >= EnoughEvidence && hundreds > 0.02 * ambiguous;

        private void Weigh(byte[] cell)
        {
            if (!cell.AsSpan().ContainsAny((byte)'.', (byte)','))
            {
                hundreds += cell.Length == 3 && CsvTable.IsNumber(cell) ? 1 : 0;
                return;
            }

            var asPoint = NumberText.Read(ValueKind.PointCell, cell, out _) == Reading.Number;
            var asComma = NumberText.Read(ValueKind.CommaCell, cell, out _) == Reading.Number;
            Points += asPoint && !asComma ? 1 : 0;
            Commas += asComma && !asPoint ? 1 : 0;
            if (asPoint && asComma)
            {
                Ambiguous ??= cell;
                ambiguous++;
            }
        }
    }
}
