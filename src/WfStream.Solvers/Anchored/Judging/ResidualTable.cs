using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Anchored.Views;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Judging;

/// <summary>
/// A window's residuals: each value less what its own series predicts. They are near to the exchangeable sample that
/// the checks of whole records assume, also when the stream cycles, wanders, or comes from unlike devices.
/// </summary>
internal sealed class ResidualTable : IDisposable
{
    /// <summary>What an ablation calls them.</summary>
    public const string Name = "residuals";

    // A step is taken from the median of this many values.
    private const int Recent = 7;

    // Whole records are not judged if more than this share of the fields come in spells.
    private const double MostInSpells = 1.0 / 3;

    private readonly Batch batch;
    private readonly AnchoredOptions options;
    private readonly PooledBuffer<double> values;
    private readonly bool usesSteps;

    public ResidualTable(StreamProfile profile, Batch batch, AnchoredOptions options)
    {
        (this.batch, this.options) = (batch, options);
        (Kinds, Affinities) = ([.. profile.Records.Kinds], [.. profile.Affinities]);
        values = new PooledBuffer<double>(batch.Values.Length);
        values.Span.Fill(double.NaN);

        // A frozen baseline must see a series slide, which steps would hide.
        var isOff = options.Without.Contains(Name);
        usesSteps = !options.Freeze && !isOff;
        var fleet = new FleetView(profile.Fleet, batch, profile.Position, metric: "");
        for (var field = 0; field < Kinds.Length && batch.IsGrouped; field++)
        {
            var areAlike = batch.Metrics is null && fleet.AreAlike(field, Kinds[field] == ResidualKind.Value);
            Kinds[field] = areAlike || isOff ? ResidualKind.Value : ResidualKind.Deviation;
        }
    }

    /// <summary>As [row][field], with NaN where there is none.</summary>
    public PooledBuffer<double> Values => values;

    public ResidualKind[] Kinds { get; }

    public Affinity[] Affinities { get; }

    /// <summary>Whether so many fields come in spells that whole records are not to be judged.</summary>
    public bool ComesInSpells { get; private set; }

    public ReadOnlySpan<double> this[int row] => values.Span.Slice(row * batch.Fields, batch.Fields);

    /// <summary>Takes the values of a series that its checks have passed.</summary>
    public void Add(SeriesView series)
    {
        var (field, isStep) = (series.Field, usesSteps && series.Statistics.IsSerial);
        var kind = batch.IsGrouped ? Kinds[field] : Kinds[field] = isStep ? ResidualKind.Step : ResidualKind.Value;
        var table = values.Span;
        for (var index = SeriesView.First; index < series.Count; index++)
        {
            var residual = kind == ResidualKind.Value ? series[index]
                : isStep ? StepOf(series, index)
                : series.Profile.HasPast ? series[index] - series.Profile.Level
                : double.NaN;
            table[(series.RowOf(index) * batch.Fields) + field] =
                kind == ResidualKind.Deviation ? Column.Tame(residual / series.Statistics.Noise) : residual;
        }

        // The recent values lag behind a leap that lasts, and behind its end.
        foreach (var departure in series.Departures)
        {
            var lags = isStep && kind != ResidualKind.Value && departure.Excursion.Length > Recent;
            foreach (var edge in lags ? (int[])[departure.Start, departure.End] : [])
            {
                for (var index = edge; index < Math.Min(edge + Recent, series.Count); index++)
                {
                    table[(series.RowOf(index) * batch.Fields) + field] = double.NaN;
                }
            }
        }
    }

    /// <summary>Once all series are in: leaves out the fields that come in spells, if they are only a few.</summary>
    /// <param name="ballots">Each slice's votes, by field.</param>
    public void Close(Ballot[][] ballots)
    {
        for (var field = 0; field < Affinities.Length; field++)
        {
            var sum = default(Ballot);
            foreach (var slice in ballots)
            {
                sum += slice[field];
            }

            Affinities[field] = Affinities[field].With(sum);
        }

        var inSpells = Affinities.Count(affinity => affinity.IsClear);
        ComesInSpells = inSpells > MostInSpells * Affinities.Count(affinity => affinity.Votes > 0);
        for (var field = 0; field < Kinds.Length && !ComesInSpells && !options.Freeze; field++)
        {
            if (Affinities[field].IsClear)
            {
                Kinds[field] = ResidualKind.None;
                for (var at = field; at < values.Length; at += Kinds.Length)
                {
                    values.Span[at] = double.NaN;
                }
            }
        }
    }

    public void Dispose() => values.Dispose();

    private static double StepOf(SeriesView series, int index)
    {
        var step = series.Step(series.Median(index - Recent, index), series[index]);
        return series.FollowsGap(index) || series.IsReset(0, step) ? double.NaN : step;
    }
}
