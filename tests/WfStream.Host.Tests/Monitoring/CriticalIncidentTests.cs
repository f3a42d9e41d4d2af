using System.Threading.Channels;
using WfStream.Actors.Incidents;
using WfStream.Actors.Sinks;
using WfStream.Actors.Sources;
using WfStream.Actors.Windows;
using WfStream.Host.Monitoring;

namespace WfStream.Host.Tests.Monitoring;

public sealed class CriticalIncidentTests
{
    [Fact]
    public void An_incident_counts_while_it_is_critical_and_its_partition_is_held()
    {
        using var revoking = new CancellationTokenSource();
        var critical = new CriticalIncidents();
        int After(IncidentEvent news, CancellationToken revoked)
        {
            var lease = new PartitionLease { Partition = new("t", 0), Batches = Channel.CreateBounded<RecordBatch>(1).Reader, Revoked = revoked };
            critical.Add(new CleanedWindow(new Window(lease, 1, default, WindowClose.Count, default), default, [news], []));
            return critical.Count;
        }

        Assert.Equal(0, After(new IncidentOpened(Of("a", isCritical: false)), default));
        Assert.Equal(1, After(new IncidentUpdated(Of("a", isCritical: true)), default));
        Assert.Equal(1, After(new IncidentUpdated(Of("a", isCritical: true)), default));
        Assert.Equal(2, After(new IncidentOpened(Of("b", isCritical: true)), revoking.Token));
        Assert.Equal(1, After(new IncidentClosed(Of("a", isCritical: false)), default));
        revoking.Cancel();
        Assert.Equal(0, critical.Count);
    }

    private static Incident Of(string id, bool isCritical) => new()
    {
        Id = id,
        Critical = isCritical,
        Kind = IncidentKinds.Stuck,
        Summary = "",
        Reason = "far",
        Partition = 0,
        FirstOffset = 0,
        LastOffset = 99,
        EarlyOffsets = [],
        FirstSeen = default,
        LastSeen = default,
        Rejected = 100,
        Records = 100,
        Acceptances = [],
    };
}
