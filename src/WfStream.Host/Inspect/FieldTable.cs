using WfStream.Actors.Decoding;
using WfStream.Actors.Events;
using WfStream.Connectors.Fields;

namespace WfStream.Host.Inspect;

/// <summary>Each field of a sample: its role, whether it is judged, why, and what it holds.</summary>
internal static class FieldTable
{
    private static readonly string[] Titles = ["field", "judged", "role", "present", "min", "median", "max", "distinct", "why"];

    public static IEnumerable<string> Lines(FieldChoice choice, RecordSample sample)
    {
        var families = sample.Fields.ToLookup(field => field.Field.Stem);
        List<string[]> rows = [Titles, .. choice.Notes.Select(note => Row(note, [.. families[note.Field]], sample.Records))];
        var widths = Titles.Select((_, column) => rows.Max(row => row[column].Length)).ToList();
        return rows.Select(row => string.Join("  ", row.Select((cell, column) =>
            column < 3 || column == Titles.Length - 1
                ? cell.PadRight(widths[column])
                : cell.PadLeft(widths[column]))).TrimEnd());
    }

    private static string[] Row(FieldNote note, List<FieldSample> family, int records)
    {
        var numbers = family.Where(field => !MeasurementTest.IsText(field))
            .SelectMany(field => field.Numbers).Select(number => number.Value).Order().ToList();
        var distinct = numbers.Count > 0 ? numbers.Distinct().Count() : family.Max(field => field.DistinctTexts);
        return
        [
            Words.Short(note.Field),
            note.Chosen ? "yes" : "no",
            note.Role ?? "",
            Words.Percent((double)family.Max(field => field.Values) / records),
            At(0),
            At(numbers.Count / 2),
            At(numbers.Count - 1),
            Words.Count(distinct) + (numbers.Count == 0 && distinct == FieldSample.MostTextsTracked ? "+" : ""),
            note.Why,
        ];

        string At(int rank) => numbers.Count == 0 ? "" : Words.Number(numbers[rank], digits: 5);
    }
}
