namespace WfStream.Solvers.Anchored.Checks;

/// <summary>
/// How a value in a wrong unit comes from the right one: wrong = right × <paramref name="Factor"/> + <paramref
/// name="Offset"/>.
/// </summary>
/// <param name="Factor">What it is multiplied by.</param>
/// <param name="Offset">What is then added.</param>
/// <param name="Words">What a user would call it.</param>
internal sealed record Conversion(double Factor, double Offset, string Words)
{
    /// <summary>
    /// The likeliest first. Small ratios, such as miles to kilometres, are left out: a real change of level lands on
    /// one of them too often.
    /// </summary>
    public static Conversion[] All { get; } =
    [
        .. new double[] { 1000, 100, 10, 1e6, 1e9, 60, 3600, 1024 }.SelectMany(factor => new Conversion[]
        {
            new(factor, 0, FormattableString.Invariant($"{factor:N0} times too large")),
            new(1 / factor, 0, FormattableString.Invariant($"{factor:N0} times too small")),
        }),
        new(1.8, 32, "like Fahrenheit, where it was Celsius"),
        new(1 / 1.8, -32 / 1.8, "like Celsius, where it was Fahrenheit"),
        new(1, 273.15, "like kelvin, where it was Celsius"),
        new(1, -273.15, "like Celsius, where it was kelvin"),
    ];

    /// <summary>Whether no real change of level is likely to be as large.</summary>
    public bool IsVast => Factor is >= 1000 or <= 0.001;

    public double Undo(double wrong) => (wrong - Offset) / Factor;
}
