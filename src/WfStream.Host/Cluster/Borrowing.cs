using Microsoft.Extensions.Logging;
using WfStream.Host.Cluster.Membership;

namespace WfStream.Host.Cluster;

/// <summary>How a stage borrows workers from other machines.</summary>
/// <param name="Cluster">Where they are.</param>
/// <param name="MinWindow">A solve with fewer records stays in this process.</param>
/// <param name="Log">Hears of workers as they come and go.</param>
internal sealed record Borrowing(ClusterOptions Cluster, int MinWindow, ILogger Log)
{
    /// <summary>The longest that the first window waits for them. A topic need not wait, but a file may be over before they join.</summary>
    public TimeSpan Wait { get; init; }

    public ClusterStatus Status { get; } = new();
}
