namespace WfStream.Host.Demo;

/// <summary>One of the demo's simulated pumps.</summary>
internal sealed record Pump(string Name, string Site, string Firmware);

/// <summary>What a pump reports: its mode, and then °C, bar, m³/h, revolutions a minute, mm/s and kW.</summary>
internal readonly record struct Reading(
    string Mode, double Temperature, double Pressure, double Flow, double Speed, double Vibration, double Power);

/// <summary>A pump that is about to report, as a fault finds it.</summary>
/// <param name="Pump">The pump.</param>
/// <param name="Reading">What it should report.</param>
/// <param name="Previous">What it reported last.</param>
/// <param name="Random">The fleet's source of chance.</param>
internal readonly record struct Turn(Pump Pump, Reading Reading, Reading Previous, Random Random);
