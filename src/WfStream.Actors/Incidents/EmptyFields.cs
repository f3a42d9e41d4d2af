using WfStream.Actors.Decoding;
using WfStream.Actors.Verdicts;

namespace WfStream.Actors.Incidents;

/// <summary>Notices a field that starts to be empty in records that are kept. What it has learned is not stored.</summary>
internal sealed class EmptyFields(OpenIncidents open)
{
    private const int MostMetrics = 1024;
    private const int MostNamed = 8;

    /// <summary>
    /// Each metric of name-and-value records has fields of its own. Other records are all of one, with the empty name.
    /// </summary>
    private readonly Dictionary<string, Metric> metrics = [];
    private readonly List<int> empty = [];
    private FieldChoice? choice;

    /// <summary>The numbers, then the texts, then the time.</summary>
    private string[] fields = [];

    /// <summary>Gives the window's kept records that lack a field to its incident, and returns those.</summary>
    /// <param name="window">The window.</param>
    /// <param name="start">The position of its first record.</param>
    public List<Rejection> Assign(JudgedWindow window, long start)
    {
        Adopt(window.Decoded);
        var noted = new List<Rejection>();
        var only = window.Decoded.Metrics is null ? MetricOf("") : null;
        for (int row = 0; row < window.Verdicts.Length; row++)
        {
            if (!FindEmpty(window, row) || (only ?? MetricOf(window.Decoded.Metrics![row])) is not { } metric)
            {
                continue;
            }

            var note = empty.Count == 0 ? null : Join(window, row, start, metric) ?? Weigh(window, row, start, metric);
            metric.Seen += note is { IsTaken: true } ? 0 : 1;
            if (note is not null)
            {
                noted.Add(note);
            }
        }

        return noted.FindAll(note => note.IsTaken);
    }

    private void Adopt(DecodedWindow decoded)
    {
        if (!ReferenceEquals(choice, decoded.Fields))
        {
            choice = decoded.Fields;
            string[] time = choice.Time is { IsJudged: true, Path: var path } ? [path] : [];
            string[] names = [.. choice.Names, .. choice.Texts, .. time];
            if (!names.SequenceEqual(fields))
            {
                fields = names;
                metrics.Clear();
            }
        }
    }

    private Metric? MetricOf(string name) =>
        metrics.GetValueOrDefault(name) ?? (metrics.Count < MostMetrics ? metrics[name] = new Metric() : null);

    /// <summary>Lists the columns that a record has no value in. It is false for a record that says nothing of that.</summary>
    private bool FindEmpty(JudgedWindow window, int row)
    {
        empty.Clear();
        var bypass = window.Decoded.Bypasses[row];
        if (window.Verdicts[row].IsRejected || bypass is { Reason: not Reasons.Missing })
        {
            return false;
        }

        var values = window.Decoded.Row(row);
        for (int column = 0; column < values.Length; column++)
        {
            if (bypass is null ? double.IsNaN(values[column]) : (bypass.Field ?? fields[column]) == fields[column])
            {
                empty.Add(column);
            }
        }

        var (texts, firstText) = (window.Decoded.Texts, values.Length);
        for (int column = 0; column < texts?.Fields.Count; column++)
        {
            if (texts.IsEmpty(row, column))
            {
                empty.Add(firstText + column);
            }
        }

        // A time is also unknown if it was absurd, and its record was spared.
        bool wasSpared = window.Verdicts[row].Reason is Reasons.Accepted or Reasons.MaxAlpha;
        if (choice!.Time is { IsJudged: true } && window.Decoded.Times?[row] is double.NaN && !wasSpared)
        {
            empty.Add(fields.Length - 1);
        }

        return true;
    }

    private Rejection? Join(JudgedWindow window, int row, long start, Metric metric)
    {
        foreach (var incident in open)
        {
            bool isOfMetric = incident.Pattern.Likeness == Likeness.Empty && incident.Pattern.Metric == window.MetricOf(row);
            if (isOfMetric && empty.FindIndex(column => fields[column] == incident.Pattern.Field) is >= 0 and var own)
            {
                var member = Note(window, row, start, empty[own], metric);
                incident.Add(member);
                return member;
            }
        }

        return null;
    }

    private Rejection? Weigh(JudgedWindow window, int row, long start, Metric metric)
    {
        Rejection? note = null;
        foreach (int column in empty)
        {
            var gaps = metric.GapsOf(column);
            if (!gaps.Weigh(metric.Seen) || window.IsAccepted(fields[column], CheckNames.Empty))
            {
                continue;
            }

            gaps.Run.Add(note ??= Note(window, row, start, column, metric));
            if (gaps.HasRisen)
            {
                var pattern = new Pattern(Likeness.Empty, Reasons.Missing, Rejection.Cut(fields[column]), gaps.UsualShare);
                open.TryOpen(window, pattern with { Check = CheckNames.Empty, Metric = note.Metric }, [.. gaps.Run]);
                metric.ForgetTaken();
                break;
            }
        }

        return note;
    }

    /// <summary>It blames one field first, and then the record's other empty fields that are not optional.</summary>
    private Rejection Note(JudgedWindow window, int row, long start, int first, Metric metric)
    {
        var named = empty.Where(column => column != first && !metric.GapsOf(column).IsOptional).Prepend(first).Take(MostNamed);
        FieldBlame[] blames = [.. named.Select(column => new FieldBlame(fields[column], double.NaN, double.NaN, double.NaN, 1))];
        var why = new Explanation(blames, window.Decoded.Groups?[row]) { Check = CheckNames.Empty };
        return new Rejection(window.Sight(row, start), Reasons.Missing, why) { Row = row, Metric = window.MetricOf(row) };
    }

    private sealed class Metric
    {
        private readonly Dictionary<int, Gaps> gaps = [];

        /// <summary>Its kept records, but for those of incidents.</summary>
        public long Seen { get; set; }

        public Gaps GapsOf(int column) => gaps.GetValueOrDefault(column) ?? (gaps[column] = new Gaps());

        public void ForgetTaken()
        {
            foreach (var each in gaps.Values)
            {
                each.ForgetTaken();
            }
        }
    }
}
