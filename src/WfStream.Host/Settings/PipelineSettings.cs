using WfStream.Actors.Errors;
using WfStream.Actors.Judging;
using WfStream.Actors.Solving;
using WfStream.Actors.Windows;
using WfStream.Connectors.Files;
using WfStream.Connectors.Kafka.Options;
using WfStream.Solvers;
using WfStream.Solvers.Anchored;

namespace WfStream.Host.Settings;

internal enum SmallWindows
{
    Joined,
    Apart,
}

/// <summary>The settings of windows and of judging, which <c>run</c>, <c>clean</c> and the demo share.</summary>
internal static class PipelineSettings
{
    private const string Auto = "auto";
    private const string Adaptive = "adaptive";

    public static readonly Setting<int> Window = Setting.Integer(
        "window", "A window closes at this many records.", new WindowLimits().Count, min: 1, max: 10_000_000);

    public static readonly Setting<TimeSpan> MaxWait = Setting.Duration(
        "max-wait", "A window closes this long after its first record arrived, also when the topic is idle.", "5s");

    public static readonly Setting<long> WindowBytes = Setting.Size(
        "window-bytes", "A window closes at this size. The default is 16KiB for each record of --window, and at least 16MiB.", null);

    public static readonly Setting<TimeSpan> WindowTime = Setting.Duration(
        "window-time", "A window closes at each multiple of this in record time. A late record joins the open window.", null);

    public static readonly Setting<SmallWindows> SmallWindows = Setting.Choice<SmallWindows>(
        "small-windows",
        "Whether the small windows of many thin partitions are joined, to share an id, an event and a change of baseline. "
        + "They are, unless a limit of windows or --alpha is given.",
        null);

    public static readonly Setting<string> Alpha = Setting.Of(
        "alpha", "auto|adaptive|X", "The share of each window to reject: what the baseline shows to be bad, the paper's estimate, or exactly X.", Auto, ParseAlpha);

    public static readonly Setting<double> MaxAlpha = Setting.Number(
        "max-alpha",
        "The most of a window that auto or adaptive may reject. Unless it is given, auto leaves out the records with a fault's mark.",
        new AnchoredOptions().MaxAlpha, min: 0, max: 0.99);

    public static readonly Setting<double> Sensitivity = Setting.Number(
        "sensitivity", "Above 1 catches more faults and loses more good records; below 1 does the reverse.", 1, min: 0.01, max: 100);

    public static readonly Setting<string?> Baseline = Setting.Text(
        "baseline", "FILE", "Start from these known-good records, where no baseline is stored yet.");

    public static readonly Setting<bool> FreezeBaseline = Setting.Switch(
        "freeze-baseline", "Keep the baseline fixed, so that a slow slide is reported and not learned.");

    public static readonly Setting<int> MaxGroups = Setting.Integer(
        "max-groups", "The most groups, such as devices, that each partition remembers. The least recently used goes first.", new JudgingOptions().MostGroups, min: 1);

    public static readonly Setting<long> GroupMemory = Setting.Size(
        "group-memory", "The most memory for each partition's baselines.", $"{new JudgingOptions().GroupBytes >> 20}MiB");

    public static readonly Setting<Solver> Solver = Setting.Choice<Solver>(
        "solver", "The algorithm. Try sinkhorn for embeddings and other wide records.", Solvers.Solver.Sliced);

    public static readonly Setting<int> Workers = Setting.Integer(
        "workers",
        "Projection workers in this process, and the most cores for one partition. The default is one for each core. "
        + "It changes no verdict.",
        null,
        min: 1,
        max: 1024);

    public static readonly Setting<long> Seed = Setting.Of(
        "seed", "N", "The same records, windows and seed give the same verdicts.", "0", text => SettingText.Integer(text, 0, long.MaxValue));

    public static readonly Setting<bool> Shadow = Setting.Switch(
        "shadow", "Pass every record as clean, and report what would have been rejected.");

    public static readonly Setting<bool> HideValues = Setting.Switch(
        "hide-values", "Keep the values, keys and groups of records out of events, and so out of logs and the dashboard.");

    /// <summary>The settings of a command that reads a file.</summary>
    public static IReadOnlyList<Setting> Shared =>
    [
        Window, WindowBytes, WindowTime, Alpha, MaxAlpha, Sensitivity, Baseline, FreezeBaseline, MaxGroups, GroupMemory,
        Shadow, HideValues, Workers, Seed, Solver, .. SolverSettings.All,
    ];

    /// <summary>The settings of a command that reads a topic.</summary>
    public static IReadOnlyList<Setting> All => [MaxWait, SmallWindows, .. Shared];

    public static PipelineOptions ForFile(SettingValues values) => Read(values, age: null) with { IsFinite = true, StoresState = false };

    public static PipelineOptions ForTopic(SettingValues values) =>
        Read(values, values.Get(MaxWait)) with { Joining = AreWindowsJoined(values) ? new JoiningOptions() : null };

    /// <summary>A limit that the user gave holds for a window as readers of the output see it, and so does a share to reject.</summary>
    private static bool AreWindowsJoined(SettingValues values)
    {
        var (emit, delivery) = (values.Get(DeliverySettings.Emit), values.Get(DeliverySettings.Delivery));
        string? obstacle = emit == Emit.Windows ? "--emit windows, whose keys are windows' ids"
            : delivery == Delivery.AtLeastOnce ? "--delivery at-least-once, where a crash could lose counts"
            : null;
        Setting[] limits = [Window, MaxWait, WindowBytes, WindowTime];
        return values.Given(SmallWindows) switch
        {
            Settings.SmallWindows.Joined when obstacle is not null =>
                throw new SettingException($"{SmallWindows.Flag} joined does not go with {obstacle}."),
            { } given => given == Settings.SmallWindows.Joined,
            null => obstacle is null && values.Get(Alpha) == Auto && !limits.Any(values.IsSet),
        };
    }

    private static PipelineOptions Read(SettingValues values, TimeSpan? age) => new()
    {
        Windows = new WindowLimits
        {
            Count = values.Get(Window),
            Age = age,
            Bytes = values.Given(WindowBytes) ?? Math.Max(new WindowLimits().Bytes, (long)values.Get(Window) << 14),
            RecordTime = values.Given(WindowTime),
        },
        Judging = values.Get(Alpha) == Auto ? Anchored(values) : Trimming(values),
        Solving = new SolvingOptions { Workers = values.Given(Workers) ?? Environment.ProcessorCount },
        Shadow = values.Get(Shadow),
        SampleValues = !values.Get(HideValues),
    };

    private static JudgingOptions Anchored(SettingValues values)
    {
        values.Refuse("needs --alpha with a number or adaptive", SolverSettings.All);
        if (values.Get(Solver) == Solvers.Solver.Marginal)
        {
            throw new SettingException($"--solver {Setting.Spell(values.Get(Solver))} needs --alpha with a number or adaptive.");
        }

        var options = new AnchoredOptions
        {
            Sensitivity = values.Get(Sensitivity),
            Seed = (ulong)values.Get(Seed),
            Freeze = values.Get(FreezeBaseline),
            Solver = values.Get(Solver),
        };
        return new JudgingOptions
        {
            Anchored = values.Given(MaxAlpha) is { } given ? options with { MaxAlpha = given } : options,
            Grouping = FieldSettings.Grouping(values),
            MostGroups = values.Get(MaxGroups),
            GroupBytes = values.Get(GroupMemory),
            KnownGood = values.Get(Baseline) is { } path ? KnownGoodFile(path, values) : null,
        };
    }

    /// <summary>The file is read once the fields are known, which on a quiet topic is late, so a wrong path is refused now.</summary>
    private static KnownGood KnownGoodFile(string path, SettingValues values)
    {
        return File.Exists(path) ? Read : throw new SettingException($"{Baseline.Flag} names {path}, and there is no such file.");

        (double[], string[]?) Read(IReadOnlyList<string> fields)
        {
            var (rows, groups) = KnownGoodRecords.Read(path, FormatSettings.Read(values), fields, FileSettings.ForBaseline(values));
            return (rows, groups);
        }
    }

    private static JudgingOptions Trimming(SettingValues values)
    {
        values.Refuse("needs --alpha auto: with any other there is no baseline", Sensitivity, Baseline, FreezeBaseline, MaxGroups, GroupMemory);
        RefuseOversizedMatrix(values.Get(Solver), values.Get(Window));
        var options = new FilterOptions { Solver = values.Get(Solver), Seed = (ulong)values.Get(Seed) };
        if (SettingText.TryNumber(values.Get(Alpha), out double alpha))
        {
            values.Refuse("needs --alpha auto or adaptive: a number is rejected exactly", MaxAlpha);
            options = options with { Alpha = alpha };
        }
        else
        {
            options = options with { AdaptiveAlpha = true, MaxAlpha = values.Get(MaxAlpha) };
        }

        return new JudgingOptions { Trimming = SolverSettings.Apply(values, options) };
    }

    /// <summary>Half of the memory that the process may use is left for all else, such as a second partition.</summary>
    private static void RefuseOversizedMatrix(Solver solver, int window)
    {
        long allowed = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2, 8L << 30);
        if (WassersteinFilter.MatrixBytes(solver, window) is var needed && needed > allowed)
        {
            int fits = Enumerable.Range(1, 460).Select(hundreds => 100 * hundreds).LastOrDefault(n => WassersteinFilter.MatrixBytes(solver, n) <= allowed, 100);
            throw new SettingException(
                $"--solver {Setting.Spell(solver)} would need {needed / (double)(1 << 30):F1} GiB of memory for --window {window}, and may use {allowed / (double)(1 << 30):F1} GiB here. "
                + $"Use --window {fits} or less, or --solver sliced, whose memory is linear in the window.");
        }
    }

    private static string ParseAlpha(string text) =>
        text is Auto or Adaptive || (SettingText.TryNumber(text, out double alpha) && alpha is >= 0 and < 1)
            ? text
            : throw new FormatException("must be auto, adaptive, or a share from 0 to below 1, such as 0.1");
}
