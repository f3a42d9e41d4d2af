namespace WfStream.Host.Cluster.Membership;

/// <summary>How this process stands with its cluster, for health checks and metrics. Any thread may use it.</summary>
internal sealed class ClusterStatus
{
    private long bytesSent;
    private long bytesReceived;
    private long sweeps;
    private int borrowedWorkers;
    private volatile bool isMember;

    public bool IsMember { get => isMember; set => isMember = value; }

    /// <summary>The projection workers on other machines that this stage may use now.</summary>
    public int BorrowedWorkers => Volatile.Read(ref borrowedWorkers);

    /// <summary>Of requests and answers, without the transport's own framing.</summary>
    public long BytesSent => Interlocked.Read(ref bytesSent);

    public long BytesReceived => Interlocked.Read(ref bytesReceived);

    /// <summary>Requests answered: each is one round trip.</summary>
    public long Sweeps => Interlocked.Read(ref sweeps);

    public void NoteBorrowed(int workers) => Interlocked.Add(ref borrowedWorkers, workers);

    public void NoteSent(int bytes) => Interlocked.Add(ref bytesSent, bytes);

    public void NoteReceived(int bytes) => Interlocked.Add(ref bytesReceived, bytes);

    public void NoteSweep() => Interlocked.Increment(ref sweeps);
}
