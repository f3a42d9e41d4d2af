using WfStream.Solvers.Anchored;
using WfStream.Solvers.Anchored.Judging;

namespace WfStream.Accuracy.Cleaners;

/// <summary>Turns parts of the default mode off, to show what each is worth.</summary>
internal static class Ablations
{
    /// <exception cref="ArgumentException">A name is of no part.</exception>
    public static Func<AnchoredOptions, AnchoredOptions> Without(string[] names) =>
        names.Except(Checklist.Names).FirstOrDefault() is { } unknown
            ? throw new ArgumentException($"No part is called '{unknown}'. There are: {string.Join(", ", Checklist.Names)}.")
            : options => options with { Without = names };
}
