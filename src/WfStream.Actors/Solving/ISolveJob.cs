using WfStream.Solvers.Slicing;

namespace WfStream.Actors.Solving;

/// <summary>One window's work, as a coordinator runs it. Both methods run on the solver's threads.</summary>
internal interface ISolveJob
{
    /// <summary>
    /// The solves that it needs, each finished before the next is drawn. After a failure it is called again, so it
    /// must change nothing that outlives the job.
    /// </summary>
    IEnumerable<SlicedSolve> Solves();

    /// <summary>Called once, also if every attempt failed. What it returns or throws goes to whoever sent the job.</summary>
    object Finish(SolveReport report);
}

/// <summary>How a job's solves went.</summary>
/// <param name="WorkersLost">How many workers died or went silent while they held its shards.</param>
/// <param name="Failure">Why the last attempt failed, or null if one succeeded.</param>
internal sealed record SolveReport(int WorkersLost, Exception? Failure);

/// <summary>
/// Asks a coordinator for a job, which it begins only once the one before has finished. So it can wait in the mailbox,
/// and the coordinator goes from one window to the next without a pause.
/// </summary>
internal sealed record NextJob(Func<ISolveJob> Begin);
