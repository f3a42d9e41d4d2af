using System.Globalization;
using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;
using WfStream.Accuracy.Streams;

namespace WfStream.Accuracy.RealStreams;

/// <summary>The faults that are written into real streams, most of them as three episodes.</summary>
internal static partial class Faults
{
    private const int Replayed = 200;

    public static IReadOnlyList<Change> All { get; } =
    [
        new("error code", roles => roles.Measures is not [], ErrorCode),
        new("wrong unit", roles => roles.Measures is not [], WrongUnit),
        new("frozen field", roles => roles.Measures is not [], FrozenField),
        new("frozen device", roles => roles is { Measures: not [], Device: not null }, FrozenDevice),
        new("device offset", roles => roles is { Smooth: not [], Fleet: true }, DeviceOffset),
        new("small spikes", roles => roles.Smooth is not [], SmallSpikes),
        new("faint spikes", roles => roles.Silky is not [], FaintSpikes),
        new("placeholder", roles => roles.Text is not [], Placeholder),
        new("misplaced text", roles => roles.Text is not [], MisplacedText),
        new("wrong clock", roles => roles.Time is not null, WrongClock),
        new("replay", roles => roles is { Time: not null, Smooth: not [] }, Replay),
    ];

    public static double Deviation(double[] series) => series.Where(double.IsFinite).StandardDeviation();

    private static void ErrorCode(StreamEditor stream)
    {
        foreach (var episode in stream.Episodes())
        {
            var code = stream.Random.One(["-999", "-9999", "65535"]);
            stream.Write(episode, stream.Random.One(stream.Roles.Measures), _ => code);
        }
    }

    private static void WrongUnit(StreamEditor stream)
    {
        foreach (var episode in stream.Episodes())
        {
            var column = stream.Random.One(stream.Roles.Measures);
            var values = stream.GoodValues(column);
            stream.Write(episode, column, row => 1000 * values[row]);
        }
    }

    private static void FrozenField(StreamEditor stream)
    {
        foreach (var episode in stream.Episodes())
        {
            Freeze(stream, episode, [stream.Random.One(stream.Roles.Measures)]);
        }
    }

    private static void FrozenDevice(StreamEditor stream)
    {
        foreach (var episode in stream.Episodes())
        {
            Freeze(stream, stream.OfOneDevice(episode), stream.Roles.Measures);
        }
    }

    /// <summary>Each device repeats the first good value that it has in these rows.</summary>
    private static void Freeze(StreamEditor stream, int[] rows, string[] columns)
    {
        foreach (var (column, values) in Array.ConvertAll(columns, column => (column, stream.GoodValues(column))))
        {
            var held = rows.GroupBy(stream.DeviceOf, row => values[row])
                .ToDictionary(series => series.Key, series => series.FirstOrDefault(double.IsFinite, double.NaN));
            stream.Write(rows, column, row => held[stream.DeviceOf(row)]);
        }
    }

    /// <summary>One device reads high by three of its deviations or ten of its rare steps, whichever is more.</summary>
    private static void DeviceOffset(StreamEditor stream)
    {
        foreach (var episode in stream.Episodes())
        {
            var column = stream.Random.One(stream.Roles.Smooth);
            var values = stream.GoodValues(column);
            var offsets = stream.ByDevice(values, series => Math.Max(3 * Deviation(series), 10 * RareStep(series)));
            stream.Write(stream.OfOneDevice(episode), column, row => values[row] + offsets[stream.DeviceOf(row)]);
        }
    }

    /// <summary>One value in 200 jumps by four rare steps, which mostly leaves it inside the field's range.</summary>
    private static void SmallSpikes(StreamEditor stream)
    {
        var column = stream.Random.One(stream.Roles.Smooth);
        var values = stream.GoodValues(column);
        var steps = stream.ByDevice(values, RareStep);
        var rows = stream.Share(stream.From(StreamEditor.Untouched), 0.005);
        stream.Write(rows, column, row => values[row] + (4 * steps[stream.DeviceOf(row)] * stream.Random.Sign()));
    }

    /// <summary>In each episode, 15% of the values lie 8 to 40 times the noise off the curve, all to one side.</summary>
    private static void FaintSpikes(StreamEditor stream)
    {
        var column = stream.Random.One(stream.Roles.Silky);
        var values = stream.GoodValues(column);

        // Fourth differences take the curve away. Their middle weight is 6, and 1.4826 makes a median a deviation.
        var noise = Steps(Steps(Steps(Steps(values)))).Where(double.IsFinite).Select(Math.Abs).Median() * 1.4826 / 6;
        foreach (var episode in stream.Episodes())
        {
            var unit = noise * stream.Random.Sign();
            stream.Write(stream.Share(episode, 0.15), column, row =>
                Math.Round(values[row] + (unit * stream.Random.Between(8, 40)), 3));
        }
    }

    private static void Placeholder(StreamEditor stream)
    {
        foreach (var episode in stream.Episodes())
        {
            var word = stream.Random.One(["undefined", "[object Object]", "???"]);
            stream.Write(stream.Share(episode, 0.2), stream.Random.One(stream.Roles.Text), _ => word);
        }
    }

    private static void MisplacedText(StreamEditor stream)
    {
        foreach (var episode in stream.Episodes())
        {
            stream.Write(stream.Share(episode, 0.2), stream.Random.One(stream.Roles.Text), _ => Digits());
        }

        string Digits() => stream.Random.Next(10_000, 1_000_000).ToString(CultureInfo.InvariantCulture);
    }

    private static void WrongClock(StreamEditor stream)
    {
        var time = stream.Roles.Time!;
        foreach (var episode in stream.Episodes())
        {
            var year = stream.Random.One(["1970", "2099"]);
            stream.Write(stream.Share(episode, 0.2), time, row => Year().Replace(stream.Cell(row, time), year, count: 1));
        }
    }

    /// <summary>Where each episode would start, the records before it come again, with their times.</summary>
    private static void Replay(StreamEditor stream)
    {
        foreach (var start in stream.Episodes().Select(episode => episode[0]).OrderDescending())
        {
            var copies = stream.Rows[(start - Replayed)..start].Select(row => row with { IsBad = true });
            stream.Rows = [.. stream.Rows[..start], .. copies, .. stream.Rows[start..]];
        }
    }

    private static double[] Steps(double[] series) => [.. series.Zip(series.Skip(1), (before, after) => after - before)];

    /// <summary>The step that one in 200 exceeds.</summary>
    private static double RareStep(double[] series) =>
        Steps(series).Where(double.IsFinite).Select(Math.Abs).QuantileCustom(0.995, QuantileDefinition.R7);

    [GeneratedRegex(@"(19|20)\d\d")]
    private static partial Regex Year();
}
