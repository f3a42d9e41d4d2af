using System.Globalization;

namespace WfStream.Host.Settings;

/// <summary>Reads values as users type them. Each failure is a <see cref="FormatException"/> that says what was expected.</summary>
internal static class SettingText
{
    private static readonly (string Unit, double Factor)[] Milliseconds =
        [("ms", 1), ("s", 1e3), ("m", 60e3), ("h", 3600e3), ("d", 86400e3)];

    private static readonly (string Unit, double Factor)[] Bytes =
        [("KiB", 1 << 10), ("MiB", 1 << 20), ("GiB", 1 << 30), ("kB", 1e3), ("MB", 1e6), ("GB", 1e9), ("B", 1), ("", 1)];

    public static string NotEmpty(string text) =>
        string.IsNullOrWhiteSpace(text) ? throw new FormatException("must not be empty") : text;

    public static bool Boolean(string text) => text.Trim().ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "1" => true,
        "false" or "no" or "off" or "0" => false,
        _ => throw new FormatException("must be true or false"),
    };

    public static long Integer(string text, long min, long max) =>
        long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value) && value >= min && value <= max
            ? value
            : throw new FormatException($"must be a whole number from {min} to {max}");

    public static double Number(string text, double min, double max) =>
        TryNumber(text, out double value) && value >= min && value <= max
            ? value
            : throw new FormatException(
                max == double.MaxValue ? $"must be a number, at least {min}" : $"must be a number from {min} to {max}");

    /// <summary>At most 24 days, which is as far as timers reach.</summary>
    public static TimeSpan Duration(string text) =>
        Measure(text, Milliseconds) is >= 1 and <= 24 * 86400e3 and var milliseconds
            ? TimeSpan.FromMilliseconds(milliseconds)
            : throw new FormatException("must be a time from 1ms to 24d, such as 250ms, 5s, 10m or 1h");

    public static long Size(string text) =>
        Measure(text, Bytes) is >= 1 and < 1e18 and var bytes
            ? (long)bytes
            : throw new FormatException("must be a size, such as 512KiB, 16MiB or 2GiB");

    public static IReadOnlyDictionary<string, string> Pairs(IReadOnlyList<string> texts)
    {
        var pairs = new Dictionary<string, string>();
        foreach (string text in texts)
        {
            if (text.Split('=', 2) is not [{ Length: > 0 } key, var value])
            {
                throw new FormatException("must be key=value");
            }

            pairs[key.Trim()] = value;
        }

        return pairs;
    }

    public static bool TryNumber(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    private static double Measure(string text, (string Unit, double Factor)[] units)
    {
        var trimmed = text.AsSpan().Trim();
        foreach (var (unit, factor) in units)
        {
            if (trimmed.EndsWith(unit, StringComparison.OrdinalIgnoreCase) && TryNumber(trimmed[..^unit.Length], out double count))
            {
                return count * factor;
            }
        }

        return double.NaN;
    }
}
