using System.Globalization;
using Microsoft.Extensions.Logging;
using WfStream.Actors.Events;
using WfStream.Actors.Incidents;
using WfStream.Actors.Publishing;

namespace WfStream.Host.Dashboard;

/// <summary>Events as lines of plain words. Windows are too many to read, so they are summed into a line now and then.</summary>
/// <param name="output">Where the lines go.</param>
/// <param name="everything">Whether each window and each update of an incident gets a line too.</param>
/// <param name="label">What each line starts with after its time, such as the topic among many.</param>
internal sealed class TerminalTail(TextWriter output, bool everything, string label = "")
{
    private const int MostPastLines = 1000;
    private static readonly TimeSpan SummaryInterval = TimeSpan.FromSeconds(10);

    private readonly Dictionary<int, long> lags = [];
    private readonly HashSet<string> announced = [];
    private readonly FaultRoll faults = new();
    private Queue<EventEnvelope>? past = new();
    private (DateTimeOffset From, DateTimeOffset To, long Records, long Rejected, bool Shadow) tally;

    public void Add(EventEnvelope envelope) => faults.Fold(envelope.Data).ForEach(told => Tell(envelope with { Data = told }));

    private void Tell(EventEnvelope envelope)
    {
        // An incident that opened before the history starts is known only by its updates.
        bool isFirstNews = envelope.Data is IncidentEvent news && (news is IncidentClosed ? !announced.Remove(news.Incident.Id) : announced.Add(news.Incident.Id));
        if (everything || isFirstNews || envelope.Data.Level > LogLevel.Debug)
        {
            if (past is null)
            {
                Write(envelope);
            }
            else
            {
                past.Push(envelope, MostPastLines);
            }
        }

        if (envelope.Data is WindowCleaned window)
        {
            Count(envelope.Time, window);
        }
    }

    /// <summary>Writes the history, which came one partition after another, in order of time. Lines are written at once from here on.</summary>
    public void CatchUp()
    {
        foreach (var envelope in past?.OrderBy(envelope => envelope.Time).ToList() ?? [])
        {
            Write(envelope);
        }

        past = null;
        Summarise();
    }

    private void Count(DateTimeOffset time, WindowCleaned window)
    {
        var (from, to) = tally.Records == 0 ? (time, time) : (tally.From, tally.To);
        tally = (time < from ? time : from, time > to ? time : to, tally.Records + window.Records, tally.Rejected + window.Rejected, window.Shadow);
        lags[window.Partition] = window.Lag ?? 0;
        if (past is null && tally.To - tally.From >= SummaryInterval)
        {
            Summarise();
        }
    }

    private void Summarise()
    {
        if (tally.Records > 0)
        {
            Write(tally.To, "", $"{Words.Count(tally.Records)} records since {Stamp(tally.From)}, {Words.Count(tally.Rejected)} "
                + $"{(tally.Shadow ? "would have been " : "")}rejected ({Words.Percent((double)tally.Rejected / tally.Records)}); "
                + $"lag {Words.Count((long)lags.Values.Sum(lag => (double)lag))}; open incidents {announced.Count}");
        }

        tally = default;
    }

    private void Write(EventEnvelope envelope) => Write(
        envelope.Time,
        envelope.Data.Level >= LogLevel.Warning ? "!" : "",
        $"{(envelope.Partition is { } partition ? $"[{partition}] " : "")}{envelope.Data.Describe()}");

    private void Write(DateTimeOffset time, string mark, string text) => output.WriteLine($"{Stamp(time)} {mark,1} {label}{Words.OneLine(text)}");

    private static string Stamp(DateTimeOffset time) => time.ToLocalTime().ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
}
