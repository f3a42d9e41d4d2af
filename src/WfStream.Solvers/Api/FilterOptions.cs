namespace WfStream.Solvers;

/// <summary>The settings of a filter. Only <see cref="Alpha"/> needs thought; a null takes the default that suits the solver.</summary>
public sealed record FilterOptions
{
    /// <summary>The algorithm.</summary>
    public Solver Solver { get; init; }

    /// <summary>α, the share to reject, from 0 to below 1: exactly ⌊αn⌋ of n records go. If adaptive, it is the first guess.</summary>
    public double Alpha { get; init; } = 0.1;

    /// <summary>Whether α is estimated from the largest gap between the records' ranks.</summary>
    public bool AdaptiveAlpha { get; init; }

    /// <summary>The most that an adaptive α may be.</summary>
    public double MaxAlpha { get; init; } = 0.4;

    /// <summary>The same rows, options and seed give the same result on one machine.</summary>
    public ulong Seed { get; init; }

    /// <summary>How fields are brought to one scale: robustly, and with ranks if there are more than 128.</summary>
    public Scaling? Scaling { get; init; }

    /// <summary>How the cap on the weights is enforced.</summary>
    public Constraint Constraint { get; init; }

    /// <summary>What a score measures: crowding for the Sinkhorn solver, and otherwise distance.</summary>
    public Scoring? Score { get; init; }

    /// <summary>How the restarts become one set of weights: averaged for the penalty, and the outlying one for the projection.</summary>
    public RestartRule? Combine { get; init; }

    /// <summary>R, the number of Adam steps: 25 for the projection and 100 for the penalty.</summary>
    public int? Steps { get; init; }

    /// <summary>T, the number of restarts. They run sixteen at a time, so fewer cost no less.</summary>
    public int Restarts { get; init; } = 16;

    /// <summary>S, the number of directions of the sliced solver: four for each field, from 128 to 512.</summary>
    public int? Directions { get; init; }

    /// <summary>Whether the sliced solver draws new directions at every step, all of them random, as in the paper.</summary>
    public bool Resample { get; init; }

    /// <summary>γ, Adam's step: 1 for the projection, where it falls to a fifth by the end, and 0.1 for the penalty.</summary>
    public double? LearningRate { get; init; }

    /// <summary>β, the penalty on weight above the cap. If it is too small, weight piles onto the outliers and the ranking reverses.</summary>
    public double Penalty { get; init; } = 10;

    /// <summary>λ, the entropic regularisation of the Sinkhorn solvers, in units of the scaled cost. The default is a twentieth of the usual cost between two rows.</summary>
    public double? Regularisation { get; init; }

    /// <summary>p: the cost of moving mass is the distance (1) or its square (2).</summary>
    public int CostPower { get; init; } = 1;

    /// <summary>The share of the moved mass that a Sinkhorn solve may leave misplaced.</summary>
    public double Tolerance { get; init; } = 0.05;

    /// <summary>The most Sinkhorn sweeps spent on one transport problem: 50, or 300 for the marginal solver.</summary>
    public int? MaxSweeps { get; init; }

    /// <summary>How many threads may score a large window. It changes no result.</summary>
    internal int Threads { get; init; } = 1;

    internal int StepCount => Steps ?? (Constraint == Constraint.Projection ? 25 : 100);

    internal double Rate => LearningRate ?? (Constraint == Constraint.Projection ? 1 : 0.1);

    internal int SweepLimit => MaxSweeps ?? (Solver == Solver.Marginal ? 300 : 50);

    internal Scoring ScoreKind => Score ?? (Solver == Solver.Sinkhorn ? Scoring.Crowding : Scoring.Distance);

    internal RestartRule CombineRule => Combine ?? (Constraint == Constraint.Penalty ? RestartRule.Average : RestartRule.Outlying);

    internal Scaling ScalingOf(int fields) => Scaling ?? (fields > 128 ? Solvers.Scaling.Ranked : Solvers.Scaling.Robust);

    internal int DirectionCount(int fields) => Directions ?? (fields == 1 ? 1 : Math.Clamp(4 * fields, 128, 512));

    internal void Validate()
    {
        Require(Alpha is >= 0 and < 1, nameof(Alpha), "from 0 to below 1");
        Require(MaxAlpha is >= 0 and < 1, nameof(MaxAlpha), "from 0 to below 1");
        RequireNamed<Solver>(Solver, nameof(Solver));
        RequireNamed<Constraint>(Constraint, nameof(Constraint));
        RequireNamed(Scaling, nameof(Scaling));
        RequireNamed(Score, nameof(Score));
        RequireNamed(Combine, nameof(Combine));
        Require(StepCount >= 1, nameof(Steps), "at least 1");
        Require(Restarts >= 1, nameof(Restarts), "at least 1");
        Require(Directions is null or >= 1, nameof(Directions), "at least 1");
        Require(Rate is > 0 and <= 1e3, nameof(LearningRate), "above 0 and at most 1000");
        Require(Penalty is >= 0 and <= 1e9, nameof(Penalty), "from 0 to 1e9");
        Require(Regularisation is null or (>= 1e-6 and <= 1e9), nameof(Regularisation), "from 1e-6 to 1e9");
        Require(CostPower is 1 or 2, nameof(CostPower), "1 or 2");
        Require(Tolerance is >= 0 and <= 1, nameof(Tolerance), "from 0 to 1");
        Require(SweepLimit >= 1, nameof(MaxSweeps), "at least 1");
    }

    private static void RequireNamed<T>(T? choice, string name)
        where T : struct, Enum => Require(choice is not { } given || Enum.IsDefined(given), name, "one of its named values");

    private static void Require(bool holds, string name, string range)
    {
        if (!holds)
        {
            throw new ArgumentOutOfRangeException(name, $"{name} must be {range}.");
        }
    }
}
