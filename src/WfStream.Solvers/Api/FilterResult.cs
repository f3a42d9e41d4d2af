namespace WfStream.Solvers;

/// <summary>What a filter made of its rows. Each list has one entry for each row, in order.</summary>
public sealed class FilterResult
{
    internal FilterResult(bool[] rejected, double[] scores, double[] weights, double? distance, Convergence convergence)
    {
        (Rejected, Scores, Weights, Distance, Convergence) = (rejected, scores, weights, distance, convergence);
        RejectedCount = rejected.AsSpan().Count(true);
    }

    /// <summary>The verdicts. The rejected rows are those with the highest scores; of rows that tie, the later go first.</summary>
    public IReadOnlyList<bool> Rejected { get; }

    /// <summary>How many rows are rejected: ⌊αn⌋.</summary>
    public int RejectedCount { get; }

    /// <summary>Higher is more suspicious. Scores are finite, and compare only within one result.</summary>
    public IReadOnlyList<double> Scores { get; }

    /// <summary>The probability that the solver left on each row. They sum to 1.</summary>
    public IReadOnlyList<double> Weights { get; }

    /// <summary>
    /// The sliced or entropic distance from the scaled rows to the weighted rows at the last step, or null if there
    /// was none to maximise: for the marginal solver, and when there is nothing to remove.
    /// </summary>
    public double? Distance { get; }

    /// <summary>Whether the solver settled. If it did not, the verdicts are still its best.</summary>
    public Convergence Convergence { get; }
}

/// <summary>How far a solver got.</summary>
/// <param name="Converged">Whether the weights had all but stopped and every final transport problem met the tolerance.</param>
/// <param name="Steps">The Adam steps taken by each restart.</param>
/// <param name="WeightChange">The share of the mass that the last step moved.</param>
/// <param name="Sweeps">The Sinkhorn sweeps taken in all, each of them for sixteen problems.</param>
/// <param name="TransportError">The share of the moved mass that the worst final transport plan left misplaced.</param>
public readonly record struct Convergence(bool Converged, int Steps, double WeightChange, int Sweeps, double TransportError);
