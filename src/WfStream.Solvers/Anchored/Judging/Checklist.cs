using WfStream.Solvers.Anchored.Checks;
using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Views;

namespace WfStream.Solvers.Anchored.Judging;

/// <summary>
/// The checks, in the order that they run. A value or record that one rejects is not shown to those after it, so the
/// plainest explanations come first. To add a check, write its file and name it here.
/// </summary>
internal sealed class Checklist(AnchoredOptions options)
{
    private static readonly ISeriesCheck[] AllMarks =
    [
        new ErrorCodeCheck(),
        new RefusedLevelCheck(),
        new WrongUnitCheck(),
        new OwnCodeCheck(),
        new FlatLineCheck(),
        new ImpossibleCheck(),
        new FleetCheck(),
    ];

    private static readonly ISeriesCheck[] AllOutliers = [new GrossRangeCheck(), new SpikeCheck(), new CurveCheck()];
    private static readonly IRecordCheck[] AllRecords = [new DistanceCheck(), new RepeatCheck(), new CrowdCheck()];

    /// <summary>No check at all.</summary>
    public static Checklist None { get; } = new(new AnchoredOptions { Without = [.. Names] });

    /// <summary>All that an ablation can turn off.</summary>
    public static IEnumerable<string> Names =>
    [
        .. AllMarks.Concat<ICheck>(AllOutliers).Concat(AllRecords).Select(check => check.Name).Distinct(),
        ResidualTable.Name, Whitening.Name,
    ];

    /// <summary>Checks of a series for the marks of a fault.</summary>
    public Entry[] Marks { get; } = Array.ConvertAll(InUse(AllMarks, options), Entry.Of);

    /// <summary>Checks of a series for strange values. They do not see a return to an earlier level.</summary>
    public Entry[] Outliers { get; } = Array.ConvertAll(InUse(AllOutliers, options), Entry.Of);

    public IRecordCheck[] Records { get; } = InUse(AllRecords, options);

    /// <summary>The check of whole records while there is no baseline.</summary>
    public StrayCheck? FirstRecords { get; } = InUse([new StrayCheck()], options).FirstOrDefault();

    /// <summary>Of two marks on one record, that of the lower rank explains it.</summary>
    public static int RankOf(ICheck check) => Array.IndexOf(AllMarks, check) is >= 0 and var rank ? rank : AllMarks.Length;

    private static T[] InUse<T>(T[] checks, AnchoredOptions options)
        where T : ICheck => Array.FindAll(checks, check => !options.Without.Contains(check.Name));

    /// <summary>A check with its method bound. Calling ten types in turn through one interface costs more than most do.</summary>
    public sealed record Entry(ICheck Check, Action<SeriesView> Run)
    {
        public static Entry Of(ISeriesCheck check) => new(check, check.Check);
    }
}
