using System.Runtime.CompilerServices;
using WfStream.Solvers.Anchored.Modelling;

namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>All that is known of one series: one field of one device. Time is counted in its device's ticks.</summary>
internal sealed class SeriesProfile
{
    /// <summary>How many of the latest values it holds.</summary>
    public const int Context = 8;

    /// <summary>With this many values a series has a past.</summary>
    public const int FewestValues = 16;

    /// <summary>A frozen series learns this many values.</summary>
    public const int FrozenValues = 2048;

    /// <summary>About how large its stored form is.</summary>
    public const int StoredBytes = 320;

    // The level follows about this many values.
    private const int LevelMemory = 256;

    // In rare steps: the most that one step teaches, so that a change of level or a fault cannot blind the checks.
    private const double LargestLesson = 2.5;

    private Latest latest;
    private SeriesHistory history;
    private SeriesStatistics statistics;
    private RunLengths runs = new();
    private Milestones milestones = Milestones.None;

    public SeriesProfile() => ((Span<double>)latest).Fill(double.NaN);

    /// <summary>How many values it has learned.</summary>
    public long Count { get; private set; }

    /// <summary>How many values it has had, kept or not.</summary>
    public long Seen { get; private set; }

    /// <summary>How many records its device had before it had this field.</summary>
    public long Born { get; private set; }

    public bool HasPast => Count >= FewestValues;

    public ref readonly SeriesHistory History => ref history;

    public ref readonly SeriesStatistics Statistics => ref statistics;

    public ref readonly RunLengths Runs => ref runs;

    /// <summary>The latest values, oldest first, with NaN for a fault and for what came before a gap.</summary>
    public ReadOnlySpan<double> Recent => latest;

    /// <summary>The latest value that was no fault.</summary>
    public double Last { get; private set; } = double.NaN;

    public double LastTick { get; private set; }

    /// <summary>A slow and robust running mean, which jumps at a change of level.</summary>
    public double Level { get; private set; }

    /// <summary>The level before the latest change, or NaN. A return to it loses nothing.</summary>
    public double EarlierLevel => milestones.EarlierLevel;

    /// <summary>Whether it was given known-good values.</summary>
    public bool IsSeeded
    {
        get => milestones.IsSeeded;
        set => milestones = milestones with { IsSeeded = value };
    }

    public Excursion Excursion { get; set; }

    public Note[] Notes { get; set; } = [];

    /// <summary>The series as it was before its latest change of level, for an operator who calls that a fault.</summary>
    public SeriesProfile? BeforeChange => milestones.BeforeChange;

    /// <summary>Where the window began that made that change.</summary>
    public long ChangedAt => milestones.ChangedAt;

    /// <summary>The level that it changed to.</summary>
    public double ChangedTo => milestones.ChangedTo;

    /// <summary>The series as it was before it learned an accepted value, for an operator who takes that back.</summary>
    public SeriesProfile? BeforeAcceptance => milestones.BeforeAcceptance;

    /// <summary>About how much memory it holds.</summary>
    public int Bytes => 600 + (BeforeChange?.Bytes ?? 0) + (BeforeAcceptance?.Bytes ?? 0);

    public bool IsFrozen(bool freezes) => freezes && (IsSeeded ? HasPast : Count >= FrozenValues);

    /// <summary>A copy with no earlier states of its own.</summary>
    public SeriesProfile Copy()
    {
        var copy = (SeriesProfile)MemberwiseClone();
        copy.milestones = (milestones with { BeforeChange = null, BeforeAcceptance = null }).OrNone();
        return copy;
    }

    /// <summary>Takes the series' next value.</summary>
    public void Add(double value, Use use, in DeviceClock clock, bool freezes)
    {
        value = Column.Tame(value);
        Born = Seen++ == 0 ? clock.Records - 1 : Born;
        if (use == Use.Accept && BeforeAcceptance is null)
        {
            milestones = milestones with { BeforeAcceptance = Copy() };
        }

        var learns = use is Use.Learn or Use.Accept;
        runs.Add(value, isKept: learns);
        if (Count < Context)
        {
            Start(learns ? value : double.NaN, clock.Tick);
            return;
        }

        // A field may be in only some of its device's records, and then its values are usually further apart.
        var isNext = (clock.Tick - LastTick) * Seen <= DeviceClock.LongestStep * (clock.Records - Born);
        var teaches = !IsFrozen(freezes) || use == Use.Accept;
        if (teaches && isNext && (learns || use == Use.Widen))
        {
            LearnStep(value, isOnCurve: learns);
        }

        if (teaches && learns)
        {
            LearnValue(value);
        }

        if (use is Use.Skip or Use.Widen)
        {
            Push(double.NaN);
            return;
        }

        if (!isNext)
        {
            ((Span<double>)latest).Fill(double.NaN);
        }

        Push(value);
        (Last, LastTick) = (value, clock.Tick);
    }

    /// <summary>Adopts a new level. Nothing is forgotten, so the old level stays within the series' range.</summary>
    /// <param name="before">The level that it left.</param>
    /// <param name="after">The new level.</param>
    /// <param name="earlier">The series as it was before the window.</param>
    /// <param name="position">Where that window began.</param>
    public void ChangeLevel(double before, double after, SeriesProfile earlier, long position)
    {
        Level = after;
        milestones = milestones with { EarlierLevel = before, ChangedTo = after, BeforeChange = earlier, ChangedAt = position };
    }

    /// <summary>Takes runs of one value up to this long as harmless, though it has not seen them.</summary>
    public void AllowRun(int length) => runs.Allow(length);

    public void Write(BinaryWriter writer)
    {
        foreach (var count in (ReadOnlySpan<long>)[Count, Seen, Born, ChangedAt])
        {
            writer.Write7BitEncodedInt64(count);
        }

        writer.WriteAll([Last, LastTick, Level, EarlierLevel, ChangedTo]);
        writer.WriteAll(Recent);
        writer.Write(IsSeeded);
        history.Write(writer);
        statistics.Write(writer);
        runs.Write(writer);
        Excursion.Write(writer);
        Note.Write(writer, Notes);
        foreach (var earlier in (ReadOnlySpan<SeriesProfile?>)[BeforeChange, BeforeAcceptance])
        {
            writer.Write(earlier is not null);
            earlier?.Write(writer);
        }
    }

    public static SeriesProfile Read(BinaryReader reader, bool isEarlier = false)
    {
        var profile = new SeriesProfile
        {
            Count = reader.Read7BitEncodedInt64(),
            Seen = reader.Read7BitEncodedInt64(),
            Born = reader.Read7BitEncodedInt64(),
        };
        var changedAt = reader.Read7BitEncodedInt64();
        (profile.Last, profile.LastTick, profile.Level) = (reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());
        var (earlierLevel, changedTo) = (reader.ReadDouble(), reader.ReadDouble());
        foreach (ref var value in profile.latest)
        {
            value = reader.ReadDouble();
        }

        var isSeeded = reader.ReadBoolean();
        profile.history = SeriesHistory.Read(reader);
        profile.statistics = SeriesStatistics.Read(reader);
        profile.runs = RunLengths.Read(reader);
        profile.Excursion = Excursion.Read(reader);
        profile.Notes = Note.Read(reader);
        profile.milestones = new Milestones(isSeeded, earlierLevel, changedTo, changedAt, ReadEarlier(), ReadEarlier()).OrNone();
        return profile;

        SeriesProfile? ReadEarlier()
        {
            var exists = reader.ReadBoolean();
            Stored.Require(!(exists && isEarlier), "a series is nested too deeply");
            return exists ? Read(reader, isEarlier: true) : null;
        }
    }

    /// <summary>The first values wait until their median can anchor the sketch.</summary>
    private void Start(double value, double tick)
    {
        if (double.IsNaN(value))
        {
            return;
        }

        Push(value);
        (Last, LastTick) = (value, tick);
        if (++Count == Context)
        {
            Level = Selection.Median(Recent);
            history = new SeriesHistory(Level);
            foreach (var first in Recent)
            {
                history.AddValue(first);
            }

            for (var index = 1; index < Context; index++)
            {
                history.AddStep(Angles.Step(latest[index - 1], latest[index]));
            }

            statistics = history.Summarise(wasSerial: false);
        }
    }

    private void LearnStep(double value, bool isOnCurve)
    {
        var step = statistics.IsSerial ? Angles.Step(Last, value) : value - Last;

        // Costs, disk writes and the like mostly stand still, and their next move may be of any size.
        var isBounded = history.Moves >= FewestValues && (statistics.IsSerial || history.Liveliness > 0.5);
        var most = isBounded ? LargestLesson * statistics.RareStep : double.MaxValue;
        history.AddStep(Math.Abs(step) > most ? Math.CopySign(most, step) : step);
        if (isOnCurve)
        {
            var curve = ((4 * (latest[^3] + latest[^1])) - (latest[^4] + value)) / 6;
            history.AddBend(Math.Min(Math.Abs(latest[^2] - curve), most));
        }
    }

    private void LearnValue(double value)
    {
        history.AddValue(value);
        var reach = 2 * statistics.Noise;
        Level += Math.Max(-reach, Math.Min(value - Level, reach)) / Math.Min(++Count, LevelMemory);

        // After every 4 values at first, and after every 64 in the end.
        var interval = Math.Clamp(1L << (int)long.Log2(Count / 4), 4, 64);
        if ((Count & (interval - 1)) == 0)
        {
            statistics = history.Summarise(statistics.IsSerial);
        }
    }

    private void Push(double value)
    {
        Span<double> values = latest;
        values[1..].CopyTo(values);
        values[^1] = value;
    }

    [InlineArray(Context)]
    private struct Latest
    {
        private double first;
    }
}
