using WfStream.Solvers;

namespace WfStream.Host.Settings;

/// <summary>The solvers' own settings: one for each symbol and variant of the paper. Their defaults are the library's.</summary>
internal static class SolverSettings
{
    private static readonly FilterOptions Defaults = new();

    public static readonly Setting<Scaling> Scaling = Setting.Choice<Scaling>(
        "scaling", "How fields are brought to one scale. The default is robust, or ranked for more than 128 fields.", null);

    public static readonly Setting<Constraint> Constraint = Setting.Choice<Constraint>(
        "constraint", "How the weights are capped. The penalty is the paper's main form, and needs tuning.", Defaults.Constraint);

    public static readonly Setting<Scoring> Score = Setting.Choice<Scoring>(
        "score", "What ranks the records. The paper uses the weight. The default is distance, or crowding for --solver sinkhorn.", null);

    public static readonly Setting<RestartRule> Combine = Setting.Choice<RestartRule>(
        "combine", "How restarts become one answer. The default is outlying, or average with the penalty, as in the paper.", null);

    public static readonly Setting<int> Steps = Setting.Integer(
        "steps", "Adam steps (R). The default is 25, or 100 with the penalty.", null, min: 1, max: 100_000);

    public static readonly Setting<int> Restarts = Setting.Integer(
        "restarts", "Restarts (T). They run sixteen at a time.", Defaults.Restarts, min: 1, max: 10_000);

    public static readonly Setting<int> Directions = Setting.Integer(
        "directions",
        "Directions of the sliced solver (S). The default grows with the fields, from 128 to 512.",
        null, min: 1, max: 100_000);

    public static readonly Setting<bool> Resample = Setting.Switch(
        "resample", "Draw new directions at every step, as the paper does. It is several times slower.");

    public static readonly Setting<double> LearningRate = Setting.Number(
        "learning-rate", "Adam's step size (γ). The default is 1, or 0.1 with the penalty.", null, min: 1e-12, max: 1e3);

    public static readonly Setting<double> Penalty = Setting.Number(
        "penalty", "The penalty on weight above the cap (β). Too small a one reverses the ranking.", Defaults.Penalty, min: 0, max: 1e9);

    public static readonly Setting<double> Regularisation = Setting.Number(
        "regularisation",
        "The Sinkhorn solvers' entropic regularisation (λ). Smaller is sharper and slower. The default follows the data.",
        null, min: 1e-6, max: 1e9);

    public static readonly Setting<int> CostPower = Setting.Integer(
        "cost-power", "Moving a record costs its distance (1) or the square of it (2) (p).", Defaults.CostPower, min: 1, max: 2);

    public static readonly Setting<double> Tolerance = Setting.Number(
        "tolerance", "The share of the moved mass that a Sinkhorn solve may leave misplaced.", Defaults.Tolerance, min: 0, max: 1);

    public static readonly Setting<int> MaxSweeps = Setting.Integer(
        "max-sweeps",
        "The most Sinkhorn sweeps spent on one transport problem. The default is 50, or 300 for --solver marginal.",
        null, min: 1);

    public static IReadOnlyList<Setting> All { get; } =
    [
        Scaling, Constraint, Score, Combine, Steps, Restarts, Directions, Resample,
        LearningRate, Penalty, Regularisation, CostPower, Tolerance, MaxSweeps,
    ];

    /// <summary>Adds these settings to options that already hold the solver, and refuses any that it would ignore.</summary>
    public static FilterOptions Apply(SettingValues values, FilterOptions options)
    {
        RefuseIgnored(values, options.Solver);
        return options with
        {
            Scaling = values.Given(Scaling),
            Constraint = values.Get(Constraint),
            Score = values.Given(Score),
            Combine = values.Given(Combine),
            Steps = values.Given(Steps),
            Restarts = values.Get(Restarts),
            Directions = values.Given(Directions),
            Resample = values.Get(Resample),
            LearningRate = values.Given(LearningRate),
            Penalty = values.Get(Penalty),
            Regularisation = values.Given(Regularisation),
            CostPower = values.Get(CostPower),
            Tolerance = values.Get(Tolerance),
            MaxSweeps = values.Given(MaxSweeps),
        };
    }

    private static void RefuseIgnored(SettingValues values, Solver solver)
    {
        if (solver == Solver.Sliced)
        {
            values.Refuse("needs --solver sinkhorn or --solver marginal", Regularisation, Tolerance, MaxSweeps);
        }
        else
        {
            values.Refuse("needs --solver sliced", Directions, Resample);
        }

        if (solver == Solver.Marginal)
        {
            values.Refuse(
                "does not apply to --solver marginal, which optimises no weights",
                Constraint, Score, Combine, Steps, Restarts, LearningRate, Penalty);
        }

        if (values.Get(Constraint) != Solvers.Constraint.Penalty)
        {
            values.Refuse("needs --constraint penalty", Penalty);
        }
    }
}
