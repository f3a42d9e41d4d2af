using System.Text.Json;
using MathNet.Numerics.Distributions;

namespace WfStream.Host.Demo;

/// <summary>A message of the fleet, with the truth about it, which the stage never sees.</summary>
internal sealed record FleetMessage(long Number, string Key, byte[] Value, Fault? Fault);

/// <summary>Forty simulated pumps that report in turn, and go through every <see cref="Fault"/> once in a cycle.</summary>
/// <param name="cycle">The records in one cycle.</param>
/// <param name="seed">Fixes the readings.</param>
internal sealed class Fleet(long cycle, int seed)
{
    private static readonly string[] Sites = ["airport", "brewery", "dairy", "harbour", "hospital", "mill", "quarry", "tannery"];

    private static readonly Pump[] Pumps = [.. Enumerable.Range(0, 40).Select(PumpAt)];

    private readonly Random random = new(seed);
    private readonly Dictionary<Pump, Reading> reported = [];
    private long number;

    public FleetMessage Next(DateTimeOffset now)
    {
        var pump = Pumps[number % Pumps.Length];
        var reading = Measure();
        var turn = new Turn(pump, reading, reported.GetValueOrDefault(pump, reading), random);
        var fault = Fault.At(number % cycle / (double)cycle) is { } active && active.Strikes(turn) ? active : null;
        reported[pump] = fault?.Spoil?.Invoke(turn) ?? reading;
        byte[] json = Json(pump, reported[pump], now);
        byte[] value = fault is { Spoil: null } ? json[..random.Next(20, json.Length - 1)] : json;
        return new FleetMessage(number++, pump.Name, value, fault);
    }

    private static Pump PumpAt(int index) => new(
        $"pump-{index + 1:00}",
        Sites[index % Sites.Length],
        Firmware: index % 9 == 0 ? "2.1" : index % 2 == 0 ? "2.0" : "1.8");

    /// <summary>The fields follow the pump's load, so one can be wrong for the others while within its own range.</summary>
    private Reading Measure()
    {
        double load = 1 + Noise(0.08);
        return new Reading(
            Mode: random.NextDouble() < 0.9 ? "auto" : "manual",
            Temperature: 40 + (21 * load) + Noise(1.5),
            Pressure: (2.75 * load * load) + Noise(0.08),
            Flow: (42 * load) + Noise(0.7),
            Speed: (1450 * load) + Noise(10),
            Vibration: 1.9 * load * Math.Exp(Noise(0.12)),
            Power: (7.4 * load * load * load) + Noise(0.25));
    }

    private double Noise(double deviation) => Normal.Sample(random, 0, deviation);

    private byte[] Json(Pump pump, Reading reading, DateTimeOffset now) => JsonSerializer.SerializeToUtf8Bytes(
        new
        {
            Id = number,
            Time = now.ToUnixTimeMilliseconds(),
            Pump = pump.Name,
            pump.Site,
            pump.Firmware,
            reading.Mode,
            Temperature = Math.Round(reading.Temperature, 1),
            Pressure = Math.Round(reading.Pressure, 2),
            Flow = Math.Round(reading.Flow, 1),
            Speed = Math.Round(reading.Speed),
            Vibration = Math.Round(reading.Vibration, 2),
            Power = Math.Round(reading.Power, 2),
        },
        JsonSerializerOptions.Web);
}
