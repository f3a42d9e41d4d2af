namespace WfStream.Solvers.Anchored;

/// <summary>The settings of an <see cref="AnchoredFilter"/>. The defaults need no tuning.</summary>
public sealed record AnchoredOptions
{
    /// <summary>Above 1 it rejects more and below 1 less. It must be positive.</summary>
    public double Sensitivity { get; init; } = 1;

    /// <summary>
    /// The largest share of a window that may be rejected, from 0 to 1. Unless it is 0, one record always may. If it is
    /// not set, it is 0.45, and leaves out the records with a fault's mark, such as an error code or a flat line.
    /// </summary>
    public double MaxAlpha
    {
        get;
        init => (field, IsMaxAlphaGiven) = (value, true);
    } = 0.45;

    /// <summary>Fixes the solver's directions. The same records, windows and seed give the same verdicts.</summary>
    public ulong Seed { get; init; }

    /// <summary>
    /// Whether the baseline stays as it is once it is seeded or full, so that a slide is reported and not learned.
    /// </summary>
    public bool Freeze { get; init; }

    /// <summary>
    /// How a window's distance from the baseline is minimised. <see cref="Solver.Sinkhorn"/> works in the full space, for
    /// embeddings and other wide records, and is much slower. <see cref="Solver.Marginal"/> has no anchored form.
    /// </summary>
    public Solver Solver { get; init; } = Solver.Sliced;

    /// <summary>Whether <see cref="MaxAlpha"/> was set, and so bounds every rejection.</summary>
    internal bool IsMaxAlphaGiven { get; private init; }

    /// <summary>The most threads that one window is spread over. It changes no verdict.</summary>
    internal int Threads { get; init; } = 1;

    /// <summary>The checks and parts that a benchmark turns off, by name, to show what each is worth.</summary>
    internal IReadOnlyCollection<string> Without { get; init; } = [];

    /// <summary>The most records that a window of this size may lose.</summary>
    internal int Budget(int records) => MaxAlpha > 0 ? Math.Max(1, (int)((MaxAlpha * records) + 1e-9)) : 0;

    internal void Validate()
    {
        if (!(Sensitivity > 0 && double.IsFinite(Sensitivity)))
        {
            throw new ArgumentOutOfRangeException(nameof(Sensitivity), Sensitivity, "The sensitivity must be positive.");
        }

        if (Solver is not (Solver.Sliced or Solver.Sinkhorn))
        {
            throw new ArgumentOutOfRangeException(
                nameof(Solver), Solver, "Only the sliced and Sinkhorn solvers work against a baseline.");
        }

        if (MaxAlpha is not (>= 0 and <= 1))
        {
            throw new ArgumentOutOfRangeException(nameof(MaxAlpha), MaxAlpha, "The largest share must be from 0 to 1.");
        }
    }
}
