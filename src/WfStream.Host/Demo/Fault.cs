namespace WfStream.Host.Demo;

/// <summary>One way in which the demo's fleet goes wrong.</summary>
/// <param name="Name">What the scoreboard calls it.</param>
/// <param name="Strikes">Whether it strikes a pump's next record while it lasts.</param>
/// <param name="Spoil">The reading that it leaves, or null if it cuts the message short instead.</param>
internal sealed record Fault(string Name, Func<Turn, bool> Strikes, Func<Turn, Reading>? Spoil)
{
    /// <summary>A reading in the middle of the normal ones, so that only its frequency gives it away.</summary>
    private static readonly Reading Cached = new("auto", 61.3, 2.78, 41.9, 1452, 1.94, 7.41);

    /// <summary>In the order that they come.</summary>
    public static IReadOnlyList<Fault> All { get; } =
    [
        new("Error code: firmware 2.1 sends pressure -999",
            turn => turn.Pump.Firmware == "2.1",
            turn => turn.Reading with { Pressure = -999 }),
        new("Frozen device: pump-17's thermometer stops moving",
            turn => turn.Pump.Name == "pump-17",
            turn => turn.Reading with { Temperature = turn.Previous.Temperature }),
        new("Bad text: the dairy sends the mode \"undefined\"",
            turn => turn.Pump.Site == "dairy",
            turn => turn.Reading with { Mode = "undefined" }),
        new("Whole fleet: every pump sends watts for kilowatts",
            _ => true,
            turn => turn.Reading with { Power = turn.Reading.Power * 1000 }),
        new("Stuck: the harbour's gateway repeats a valid reading",
            turn => turn.Pump.Site == "harbour",
            _ => Cached),
        new("Wrong unit: the quarry sends Fahrenheit",
            turn => turn.Pump.Site == "quarry",
            turn => turn.Reading with { Temperature = (turn.Reading.Temperature * 1.8) + 32 }),
        new("Miscalibrated: the mill's flow reads 15% high",
            turn => turn.Pump.Site == "mill",
            turn => turn.Reading with { Flow = turn.Reading.Flow * 1.15 }),
        new("Spikes in vibration, on any pump",
            turn => turn.Random.NextDouble() < 0.02,
            turn => turn.Reading with { Vibration = turn.Reading.Vibration + 2 + (8 * turn.Random.NextDouble()) }),
        new("Messages cut short",
            turn => turn.Random.NextDouble() < 0.01,
            Spoil: null),
    ];

    /// <summary>The fault at a point of the cycle, from 0 to 1. A cycle starts clean, and a rest follows each fault.</summary>
    public static Fault? At(double point)
    {
        const double CleanStart = 0.08, Lasts = 0.6;
        double place = (point - CleanStart) / (1 - CleanStart) * All.Count;
        return place >= 0 && place % 1 < Lasts ? All[(int)place] : null;
    }
}
