using WfStream.Actors.Sharing;

namespace WfStream.Actors.Incidents;

/// <summary>An incident that may still grow. Its settable properties are what <see cref="IncidentState"/> stores.</summary>
internal sealed class OpenIncident(string id, Pattern pattern)
{
    public const int MostReadings = 64;

    private const double FullHeat = 6;

    /// <summary>A follower with fewer records than this is told of briefly and seldom.</summary>
    private const int FewRecords = 64;

    /// <summary>That it has doubled is news only if it has grown by this many.</summary>
    private const int LeastMinorGrowth = 16;

    /// <summary>A wide incident is taken for a narrower one that has this share of its records.</summary>
    private const double NarrowingShare = 0.75;

    private bool isToldCritical;
    private bool isEnded;

    public string Id { get; } = id;

    public Pattern Pattern { get; set; } = pattern;

    /// <summary>The fault that it is a part of, in a topic of several partitions.</summary>
    public SharedFault? Fault { get; set; }

    /// <summary>Whether its fault was open before it was.</summary>
    public bool IsFollower { get; set; }

    /// <summary>Whether it is a small part of a fault that another incident tells of in full.</summary>
    public bool IsMinor => IsFollower && Rejected < FewRecords;

    public Sighting First { get; set; }

    public Sighting Last { get; set; }

    /// <summary>How many records it has.</summary>
    public long Rejected { get; set; }

    public List<long> EarlyOffsets { get; init; } = [];

    /// <summary>What its check said of its latest record, or what was wrong with its first malformed one.</summary>
    public string? Detail { get; set; }

    /// <summary>The latest values of the pattern's field.</summary>
    public Queue<Reading> Readings { get; init; } = [];

    public BlameTally Blames { get; init; } = new();

    public Findings Findings { get; set; } = new(pattern.Field);

    public Prevalence Prevalence { get; set; } = new();

    public SeriesLog? Series { get; set; }

    public CommonCause? Cause { get; set; }

    /// <summary>Each of its records adds one and other records drain it, so a rare fault is waited for longer than a dense one.</summary>
    public double Heat { get; set; } = FullHeat;

    /// <summary>The windows in a row that it has had no heat.</summary>
    public int ColdWindows { get; set; }

    /// <summary>The fewest records since its latest before it may close. See <see cref="Recurrences"/>.</summary>
    public long Patience { get; init; }

    /// <summary>How many records its latest event told of; 0 before the first.</summary>
    public long Reported { get; set; }

    public DateTimeOffset ReportedAt { get; set; }

    public CauseSearch Causes { get; } = new();

    public FrozenFields Frozen { get; } = new();

    public EvidenceLog Evidence { get; } = new(pattern.Field);

    /// <summary>Whether the latest window made it critical, or is the first since a restart to find it so.</summary>
    public bool HasTurnedCritical { get; private set; }

    public long Records => Last.Position - First.Position + 1;

    /// <summary>One clean window is not enough: it may be a pause, or hold no record of the series at fault.</summary>
    public bool IsOverAt(long position) =>
        isEnded || (ColdWindows >= 2 && position - Last.Position > Patience && !Prevalence.Lingers);

    /// <summary>
    /// Whether a rejection that its pattern passes over is the same fault all the same, under another check's name.
    /// </summary>
    public bool Explains(Rejection rejection) =>
        Pattern.Likeness == Likeness.Check
        && Pattern.Metric == rejection.Metric
        && Blames.HasGroup(rejection.Group)
        && Findings.Explain(rejection);

    /// <summary>
    /// Whether it is a wide incident of a field that turns out to have been some like rejections all along. Then it
    /// narrows to their pattern, and keeps its id.
    /// </summary>
    public bool NarrowsTo(string? field, IEnumerable<Rejection> alike) =>
        Pattern.IsWide && Pattern.Field == field && alike.Count(each => each.Owner == this) >= NarrowingShare * Rejected;

    /// <summary>
    /// When its growth is next worth an event: soon at first, when the picture still changes, and about once a minute
    /// later on. A follower that has grown by only a few records always waits for that minute.
    /// </summary>
    public DateTimeOffset NewsDue(DateTimeOffset now) => ReportedAt.AddSeconds(
        IsFollower && Rejected - Reported < FewRecords ? 60 : Math.Clamp((now - First.Time).TotalSeconds / 10, 3, 60));

    public void Add(Rejection rejection)
    {
        rejection.Owner = this;
        Rejected++;
        First = rejection.Position < First.Position ? rejection.Seen : First;
        if (rejection.Position >= Last.Position)
        {
            Last = double.IsNaN(rejection.Seen.RecordTime) ? rejection.Seen with { RecordTime = Last.RecordTime } : rejection.Seen;
            Detail = rejection.Check is not null && rejection.Check == Pattern.Check ? rejection.Detail : Detail;
        }

        Blames.Add(rejection, withValue: !Pattern.IsDiagnosed);
        if (Pattern.Likeness == Likeness.Empty && Rejected > 1)
        {
            // Only a field that is empty in all of its records has the same fault.
            Findings.All.RemoveAll(finding => !rejection.Blames.Any(blame => blame.Field == finding.Field));
        }
        else if (Pattern.IsDiagnosed)
        {
            Findings.Add(rejection);
            if (rejection.Check != Pattern.Check && rejection.Check == Findings.Main?.Check)
            {
                (Pattern, Detail) = (Pattern with { Check = rejection.Check, Reason = rejection.Reason }, rejection.Detail);
            }
        }

        if (!rejection.IsMalformed && rejection.ReadingOf(Pattern.Field, Pattern.IsWide ? 1 : 0) is { } reading)
        {
            Readings.Push(reading, MostReadings);
        }
    }

    /// <summary>Takes in a window whose members have been added, and says whether that is worth an event.</summary>
    /// <param name="window">The window.</param>
    /// <param name="members">Its records that are the incident's, in order.</param>
    /// <param name="start">The position of its first record.</param>
    /// <param name="recent">The records before it.</param>
    public bool Advance(JudgedWindow window, List<Rejection> members, long start, RecentRecords recent)
    {
        Cool(window.Verdicts.Length, members.Count);
        Causes.Add(window, members);
        Follow(window, members, recent);
        Prevalence.Add(window, members, start);

        // Records that are kept go on coming after an acceptance. Any that are still rejected are beyond it, and need another.
        bool isAccepted = window.IsAccepted(Id) || (Fault is not null && window.IsAccepted(Fault.Id));
        isEnded = Pattern.IsDiagnosed && (members.Count == 0 || Pattern.Likeness == Likeness.Empty) && isAccepted;
        bool hasChangedSeverity = Prevalence.IsCritical != isToldCritical && !isEnded;
        (HasTurnedCritical, isToldCritical) = (hasChangedSeverity && Prevalence.IsCritical, Prevalence.IsCritical);
        var now = window.Window.ClosedAt;
        if (members.Count == 0)
        {
            // Strays of earlier windows open an incident once other partitions turn out to have had the like.
            bool isOwed = Reported == 0 || (IsMinor && Rejected > Reported && now >= NewsDue(now));
            (Reported, ReportedAt) = isOwed ? (Rejected, now) : (Reported, ReportedAt);
            return isOwed || hasChangedSeverity;
        }

        bool hasDoubled = Rejected >= 2 * Reported && !(IsMinor && Reported > 0 && Rejected - Reported < LeastMinorGrowth);
        bool isNews = hasChangedSeverity || now >= NewsDue(now) || hasDoubled;
        if (isNews)
        {
            (Reported, ReportedAt) = (Rejected, now);
            Evidence.Renew(window, Blames.Groups);
        }

        Evidence.Add(window, members, Blames.Groups);
        if (Pattern.Likeness == Likeness.Value || CheckNames.FindsExactValues(Pattern.Check))
        {
            Frozen.Add(window, members);
        }

        Pattern = Pattern.Around(Readings);
        return isNews;
    }

    private void Cool(double records, int members)
    {
        double chance = 1.5 * Pattern.Background;
        double drain = members > chance * records ? chance : Math.Clamp(Rejected / 4.0 / Records, chance, Math.Max(chance, 0.05));
        Heat = Math.Clamp(Heat + members - (drain * records), 0, FullHeat);
        ColdWindows = Heat > 0 ? 0 : Math.Min(2, ColdWindows + 1);
    }

    /// <summary>Its chart is of the series that has most of the records that open it.</summary>
    private void Follow(JudgedWindow window, List<Rejection> members, RecentRecords recent)
    {
        int column = window.ColumnOf(Pattern.Field);
        if (column < 0 || Pattern.Likeness is Likeness.Malformed or Likeness.Empty)
        {
            return;
        }

        // In a wide incident, a record that another field is to blame for says nothing of this one.
        var blamed = Pattern.IsWide ? members.FindAll(member => member.Field == Pattern.Field) : members;
        if (Series is null && blamed.Count > 0)
        {
            Series = new SeriesLog(blamed.CountBy(member => window.SeriesOf(member.Row)).MaxBy(series => series.Value).Key);
            Series.Begin(recent.Before(window, Series.Series, column), EarlyOffsets);
        }

        Series?.Add(window, column, blamed);
        if (double.IsNaN(Findings.Factor) && Series is { Leap: var leap } && double.IsFinite(leap))
        {
            Findings.Factor = leap;
        }
    }
}
