using WfStream.Actors.Solving;
using WfStream.Actors.Windows;

namespace WfStream.Actors.Judging;

/// <summary>All the settings of the pipeline between a source and a sink.</summary>
internal sealed record PipelineOptions
{
    public WindowLimits Windows { get; init; } = new();

    public JudgingOptions Judging { get; init; } = new();

    public SolvingOptions Solving { get; init; } = new();

    /// <summary>Whether the sink publishes every record as clean. Verdicts are the same; events say that they are not enforced.</summary>
    public bool Shadow { get; init; }

    /// <summary>Whether events may quote the values, keys and groups of records.</summary>
    public bool SampleValues { get; init; } = true;

    /// <summary>Whether windows carry their changes of state, for a later lease to go on from.</summary>
    public bool StoresState { get; init; } = true;

    /// <summary>If set, small windows are joined. The sink must then honour a window's postponement.</summary>
    public JoiningOptions? Joining { get; init; }

    /// <summary>Whether the source ends for good, as a file does. Then its last window closes the incidents that are still open.</summary>
    public bool IsFinite { get; init; }
}
