using System.Text.Json;
using WfStream.Actors.Events;
using WfStream.Actors.Publishing;

namespace WfStream.Host.Dashboard;

/// <summary>Each field's measures in a few steps of time, or of a file's records. Its memory is bounded.</summary>
/// <param name="step">The width of a step, in seconds or records.</param>
/// <param name="keepsAll">Whether steps widen so that all fit. Otherwise the oldest go.</param>
internal sealed class FieldTimeline(long step, bool keepsAll = false)
{
    private const int MostSteps = 60;
    private const int MostFields = 500;

    private SortedDictionary<long, Step> steps = [];

    public void Add(long position, FieldMeasures measures)
    {
        while (keepsAll && position / step >= MostSteps)
        {
            var narrow = steps;
            (steps, step) = ([], 2 * step);
            narrow.ToList().ForEach(each => At(each.Key / 2).Add(each.Value.Records, each.Value.Fields.Values));
        }

        At(position / step).Add(measures.Records, measures.Fields.Select(Cell.Of));
        while (steps.Count > 2 * MostSteps)
        {
            steps.Remove(steps.Keys.First());
        }
    }

    /// <summary>Writes the latest steps that start by <paramref name="end"/>, with a list of values for each field.</summary>
    public void Write(Utf8JsonWriter json, long end)
    {
        var past = steps.Where(each => each.Key <= end / step && each.Value.Records > 0).ToList();
        var shown = past.FindAll(each => each.Key > past[^1].Key - MostSteps);
        json.WriteStartObject();
        WriteList(json, "at", shown.Select(each => (double?)each.Key * step));
        WriteList(json, "records", shown.Select(each => (double?)each.Value.Records));
        json.WriteStartArray("fields");
        foreach (string field in shown.SelectMany(each => each.Value.Fields.Keys).Distinct().Take(MostFields))
        {
            var cells = shown.ConvertAll(each => each.Value.Fields.GetValueOrDefault(field));
            json.WriteStartObject();
            json.WriteString("field", field);
            WriteList(json, "rejected", cells.Select(cell => (double?)(cell?.Rejected ?? 0)));
            WriteList(json, "empty", cells.Select(cell => (double?)cell?.Empty));
            WriteList(json, "low", cells.Select(cell => cell?.Low));
            WriteList(json, "high", cells.Select(cell => cell?.High));
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteList(Utf8JsonWriter json, string name, IEnumerable<double?> values)
    {
        json.WriteStartArray(name);
        foreach (double? value in values)
        {
            FiniteNumber.Write(json, value ?? double.NaN);
        }

        json.WriteEndArray();
    }

    private Step At(long index) => steps.TryGetValue(index, out var known) ? known : steps[index] = new Step();

    private sealed record Cell(string Field, long Rejected, long? Empty, double? Low, double? High)
    {
        public static Cell Of(FieldMeasure measure) =>
            new(measure.Field, measure.Rejected, measure.Empty, measure.Low, measure.High);

        public Cell With(Cell other) => new(
            Field,
            Rejected + other.Rejected,
            (Empty + other.Empty) ?? Empty ?? other.Empty,
            Low is null || other.Low < Low ? other.Low : Low,
            High is null || other.High > High ? other.High : High);
    }

    private sealed class Step
    {
        public long Records { get; private set; }

        public OrderedDictionary<string, Cell> Fields { get; } = [];

        public void Add(long records, IEnumerable<Cell> cells)
        {
            Records += records;
            foreach (var cell in cells.Where(cell => Fields.Count < MostFields || Fields.ContainsKey(cell.Field)))
            {
                Fields[cell.Field] = Fields.GetValueOrDefault(cell.Field)?.With(cell) ?? cell;
            }
        }
    }
}
