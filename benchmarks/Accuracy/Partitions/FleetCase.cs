using System.Globalization;
using MathNet.Numerics.Distributions;
using WfStream.Host.Settings;

namespace WfStream.Accuracy.Partitions;

/// <summary>A generated fleet with one fault: 100 devices, each of which sends a record a second for 130 seconds.</summary>
/// <param name="Name">What the results call it.</param>
/// <param name="Fault">The temperature that a device sends in a second, in place of the right one, or null.</param>
/// <param name="IsKeyed">Whether the device is the message key. If not, it is given by <c>--group-by</c>.</param>
internal sealed record FleetCase(string Name, Func<FleetCase.Reading, double?> Fault, bool IsKeyed = true)
{
    private const int Seconds = 130;
    private const int Onset = 30;

    public static IReadOnlyList<FleetCase> All { get; } =
    [
        new("error code in a tenth", at => at is { Second: >= Onset, Chance: < 0.1 } ? -999 : null),
        new("brief error code", at => at is { Second: >= 60 and < 64, Chance: < 0.4 } ? -999 : null),
        new("wrong unit", at => at is { Second: >= Onset, Device: 7 } ? 1000 * at.Right : null),
        new("wrong unit from the start", at => at.Device == 7 ? 1000 * at.Right : null),
        new("unkeyed, rare error code", at => at is { Second: >= Onset, Chance: < 0.002 } ? -999 : null, IsKeyed: false),
        new("unkeyed, wrong unit", at => at is { Second: >= Onset, Device: 7 } ? 1000 * at.Right : null, IsKeyed: false),
        new("device offset", at => at is { Second: >= 60, Device: 7 } ? at.Right + 8 : null),
        new("no fault", _ => null),
        new("no fault, the fleet moves", _ => null) { Shift = 8 },
    ];

    /// <summary>How far every device's temperature truly moves, in the 62nd second.</summary>
    public double Shift { get; init; }

    public SettingValues Settings => IsKeyed ? new([]) : new SettingValues([]).With(FieldSettings.GroupBy, "device");

    public List<Message> Messages(int seed)
    {
        var random = new Random(seed);
        double[] levels = [.. Enumerable.Range(0, PartitionedTopic.MessagesPerSecond).Select(_ => Normal.Sample(random, 20, 1))];
        return [.. Enumerable.Range(0, Seconds * levels.Length).Select(index => Of(index / levels.Length, index % levels.Length))];

        Message Of(int second, int device)
        {
            double level = levels[device] + (second >= 62 ? Shift : 0);
            var reading = new Reading(second, device, Normal.Sample(random, level, 0.3), random.NextDouble());
            var (name, wrong, pressure) = ($"pump-{device:D2}", Fault(reading), Normal.Sample(random, 101, 0.5));
            var (time, temperature) = (1_893_456_000 + second, wrong ?? reading.Right);
            string json = string.Create(CultureInfo.InvariantCulture, $$"""
                {"device":"{{name}}","time":{{time}},"temperature":{{temperature:F2}},"pressure":{{pressure:F2}}}
                """);
            return new Message(IsKeyed ? name : null, json, IsBad: wrong is not null);
        }
    }

    /// <summary>What a device should send, with a uniform random number for a fault to decide by.</summary>
    internal sealed record Reading(int Second, int Device, double Right, double Chance);
}
